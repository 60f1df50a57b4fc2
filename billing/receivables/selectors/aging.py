"""What many accounts owe, by age."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet, Sum

from accesstariff.core.money import ZERO
from billing.receivables.models import Dispute, Entry, OpenItem
from billing.receivables.selectors.position import AGES, AGING_COLUMNS, position
from carriers.accounts.models import Account


def aging(accounts: QuerySet[Account], day: date) -> dict[int, dict[str, Decimal]]:
    """By the id of each account that owes or is owed anything on `day`. The keys are `AGING_COLUMNS`."""
    later_entries = Entry.objects.filter(entry_date__gt=day)
    later_disputes = Dispute.objects.filter(Q(received_date__gt=day) | Q(decided_date__gt=day))
    moved_since = accounts.filter(
        Q(pk__in=later_entries.values("account")) | Q(pk__in=later_disputes.values("account"))
    )
    items = OpenItem.objects.filter(account__in=accounts).values_list("account")
    found = {
        pk: dict(zip(AGING_COLUMNS, amounts, strict=True))
        for pk, *amounts in items.annotate(**{f"sum_{at}": each for at, each in enumerate(_sums(day))})
    }
    found |= {account.pk: position(account, day).aging for account in moved_since}
    return {pk: amounts for pk, amounts in found.items() if any(amounts.values())}


def past_due(amounts: dict[str, Decimal]) -> Decimal:
    return sum((amounts[age] for age, most in AGES.items() if most), ZERO)


def _sums(day: date) -> Iterator[Any]:
    younger = Q()
    for most in AGES.values():
        earliest = date.fromordinal(max(day.toordinal() - most, 1))
        yield Sum("undisputed", filter=Q(due_date__gte=earliest) & younger, default=0)
        younger = Q(due_date__lt=earliest)
    yield Sum("disputed")
    yield Sum("undisputed", filter=Q(due_date=None), default=0)
    yield Sum(F("undisputed") + F("disputed"), output_field=OpenItem._meta.get_field("disputed"))
