"""Who may see invoices."""

from accesstariff.core.db.policies import Policy
from billing.invoices.models import Invoice, InvoiceLine

POLICIES = [
    Policy(Invoice),
    Policy(InvoiceLine, part_of=Invoice),
]
