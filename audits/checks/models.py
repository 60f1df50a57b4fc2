from audits.checks.journal.models import AccountCode, Journal
from audits.checks.received.models import ReceivedBill, ReceivedLines
from audits.checks.reconciliation.models import Reconciliation
from audits.checks.revenue.models import RevenueReport, RevenueSum
from audits.checks.verifying.models import Verification

__all__ = [
    "AccountCode",
    "Journal",
    "ReceivedBill",
    "ReceivedLines",
    "Reconciliation",
    "RevenueReport",
    "RevenueSum",
    "Verification",
]
