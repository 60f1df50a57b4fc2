"""Reports and received bills keep this app's label, which their tables and permissions store."""

from audits.checks.models.verifications import Verification
from audits.received.models import ReceivedBill, ReceivedLines
from billing.reports.models import AccountCode, Journal, Reconciliation, RevenueReport, RevenueSum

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
