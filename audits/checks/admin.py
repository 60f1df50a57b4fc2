from audits.checks.journal.admin import JournalAdmin
from audits.checks.received.admin import ReceivedBillAdmin
from audits.checks.reconciliation.admin import ReconciliationAdmin
from audits.checks.revenue.admin import RevenueAdmin
from audits.checks.verifying.admin import VerificationAdmin

__all__ = ["JournalAdmin", "ReceivedBillAdmin", "ReconciliationAdmin", "RevenueAdmin", "VerificationAdmin"]
