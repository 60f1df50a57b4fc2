"""Who may see and change other carriers' bills."""

from accesstariff.core.db.policies import Policy
from audits.received.models import ReceivedBill

POLICIES = [
    Policy(ReceivedBill, has_files=True),
]
