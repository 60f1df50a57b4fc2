"""Taking a payment back: a check that the bank returned, or one that was entered wrongly."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.receivables.models import Entry, Kind
from billing.receivables.rules.questions import ask_first
from billing.receivables.selectors.doubts import reference_doubts, repeat_doubts
from billing.receivables.selectors.ledger import payments, same_check
from billing.receivables.services.ledger import (
    accounts_lock,
    check_reversible,
    entries_post_by_account,
    entries_reverse,
    reversal_of,
)
from carriers.accounts.models import Account
from carriers.directory.models import User

CORRECTABLE = ("account", "entry_date", "amount", "reference", "check_number")
OF_THE_CHECK = ("entry_date", "check_number")
COLLEAGUES_NAMED = 3


@transaction.atomic
def check_return(*, payment: Entry, day: date, reason: str, user: User | None = None) -> list[Entry]:
    """Reverse every part of a check that the bank returned. Refuses a user who may not see them all."""
    parts = whole_check(payment, user)
    return entries_reverse(entries=parts, day=day, reason=reason, is_returned=True, user=user)


@transaction.atomic
def payment_correct(
    *,
    payment: Entry,
    reason: str,
    account: Account | None = None,
    day: date | None = None,
    amount: Decimal | None = None,
    reference: str | None = None,
    check_number: str | None = None,
    confirmed: bool = False,
    user: User | None = None,
) -> Entry:
    """Reverse a payment on its own date, and record it with the values given. The others stay.

    The date and number are the check's, so its other parts take them too. Refuses what changes nothing.
    """
    _check_is_payment(payment)
    given = zip(CORRECTABLE, (account, day, amount, reference, check_number), strict=True)
    changes = {name: value for name, value in given if value not in (None, getattr(payment, name))}
    if not changes:
        raise Refusal("Nothing differs from the payment as it was recorded.")
    shared = {name: value for name, value in changes.items() if name in OF_THE_CHECK}
    parts = whole_check(payment, user) if shared else [payment]
    accounts_lock([*(part.account for part in parts), account or payment.account])
    for part in parts:
        check_reversible(part)

    corrected = _replacement(payment, changes, reason, user)
    rest = [_replacement(part, shared, reason, user) for part in parts if part.pk != payment.pk]
    rivals = (
        payments().filter(account=corrected.account, payment_id=corrected.payment_id).exclude(pk=payment.pk)
    )
    if corrected.payment_id and rivals.exists():
        raise Refusal(f"{corrected.account.number} already has a payment with the ID {corrected.payment_id}.")
    own = [part.pk for part in same_check(payment)]
    doubts = [*reference_doubts(corrected), *repeat_doubts(corrected, is_whole=True, ignored=own)]
    ask_first(doubts, confirmed=confirmed)
    entries_post_by_account(
        [*(reversal_of(part, part.entry_date, reason) for part in parts), corrected, *rest], user
    )
    return corrected


def whole_check(payment: Entry, user: User | None) -> list[Entry]:
    """All the parts of a payment's check. Refuses a user who may not see them all, and names some who may."""
    _check_is_payment(payment)
    check_reversible(payment)
    parts = list(same_check(payment).select_related("account"))
    if user and not _sees_all(user, parts):
        staff = User.objects.filter(is_active=True, is_staff=True).order_by("username")
        able = [each for each in staff if _sees_all(each, parts) and each.has_perm("receivables.add_entry")]
        names = ", ".join(each.username for each in able[:COLLEAGUES_NAMED]) or "an administrator"
        raise Refusal(
            "Part of this check paid a carrier that you do not work for, so nothing was changed. "
            f"Someone who works for all its carriers must do it: {names}."
        )
    return parts


def _sees_all(user: User, parts: Sequence[Entry]) -> bool:
    limit = user.carrier_limit
    return limit is None or all(part.account.carrier_id in limit for part in parts)


def _check_is_payment(entry: Entry) -> None:
    if entry.kind != Kind.PAYMENT:
        raise Refusal(f"{entry} is not a payment.")


def _replacement(payment: Entry, changes: Mapping[str, object], reason: str, user: User | None) -> Entry:
    kept = {name: getattr(payment, name) for name in (*CORRECTABLE, "kind", "payment_id", "receipt")}
    return Entry(**{**kept, **changes}, replaces=payment, reason=reason.strip(), recorded_by=user)
