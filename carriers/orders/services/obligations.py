"""Notices that many customers are owed at once."""

from django.core.exceptions import ValidationError
from django.db import transaction

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import Account
from carriers.orders.models import Obligation


@transaction.atomic
def notice_extend(*, notice: Obligation) -> tuple[list[Obligation], list[str]]:
    """Copy a notice, unsent, to its carrier's other open accounts.

    Returns the copies, and for each account that got none, why.
    """
    if not notice.is_notice:
        raise Refusal("A request comes from one customer.")
    others = Account.objects.filter(carrier=notice.account.carrier_id).exclude(pk=notice.account_id)
    copies = []
    passed_over = []
    for account in others.exclude(end_date__lt=notice.day).select_for_update(no_key=True):
        copy = unsaved_copy(notice, account=account, done_date=None, tracking="")
        try:
            copy.full_clean()
        except ValidationError as error:
            passed_over.append(f"{account.number}: {' '.join(error.messages)}")
        else:
            copy.save()
            copies.append(copy)
    return copies, passed_over
