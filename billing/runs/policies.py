"""Who may see draft bills, holds and the differences that an upgrade found."""

from django.db.models import Q

from accesstariff.core.db.policies import Policy
from billing.invoices.models import Invoice
from billing.runs.models import Draft, Hold, Variance

POLICIES = [
    Policy(Draft, only=Q(status=Invoice.Status.DRAFT)),
    Policy(Hold, part_of=Draft),
    Policy(Variance, only=~Q(invoice__status=Invoice.Status.VOID)),
]
