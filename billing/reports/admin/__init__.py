from billing.reports.admin.journal import JournalAdmin
from billing.reports.admin.reconciliation import ReconciliationAdmin
from billing.reports.admin.revenue import RevenueAdmin

__all__ = ["JournalAdmin", "ReconciliationAdmin", "RevenueAdmin"]
