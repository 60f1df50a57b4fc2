"""Deciding what becomes of the differences that an upgrade found."""

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.receivables.services.ledger import account_lock, required_reason
from billing.runs.models import Variance


@transaction.atomic
def variance_decide(*, variance: Variance, adjust: bool, reason: str) -> None:
    """Have the next bill adjust the difference, or leave it as billed. A later decision replaces this one.

    Refuses the decision that already stands, and an empty reason.
    """
    account_lock(variance.invoice.account)
    variance.refresh_from_db()
    state = Variance.State.ADJUSTED if adjust else Variance.State.LEFT
    if variance.state == state:
        raise Refusal(f"{variance} is already {variance.get_state_display().lower()}.")
    variance.state = state
    variance.reason = required_reason(reason)
    variance.save()
