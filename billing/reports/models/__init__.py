from billing.reports.models.journal import AccountCode, Journal
from billing.reports.models.reconciliation import Reconciliation
from billing.reports.models.revenue import RevenueReport, RevenueSum

__all__ = ["AccountCode", "Journal", "Reconciliation", "RevenueReport", "RevenueSum"]
