"""What many accounts owe, by age."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet, Sum

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.values.money import total
from billing.receivables.models import OpenItem, PastItem
from billing.receivables.selectors.position import AGES, AGING_COLUMNS
from carriers.accounts.models import Account
from carriers.accounts.selectors import accounts_matching
from carriers.directory.models import Carrier, User

Aged = dict[str, Decimal]  # by the names in `AGING_COLUMNS`


def accounts_to_age(words: str, carrier: Carrier | None, user: User) -> QuerySet[Account]:
    accounts = accounts_matching(words, user).select_related("customer")
    return accounts.filter(carrier=carrier) if carrier else accounts


def aging(accounts: QuerySet[Account], day: date) -> dict[int, Aged]:
    """By the id of each account that owes or is owed anything on `day`."""
    found: dict[int, list[list[Decimal]]] = defaultdict(list)
    for items in _items(day):
        for pk, *amounts in items.filter(account__in=accounts).values_list("account").annotate(**_sums(day)):
            found[pk].append(amounts)
    return {pk: _added(rows) for pk, rows in found.items()}


def aging_total(accounts: QuerySet[Account], day: date) -> Aged:
    """The sum of the accounts' `aging`."""
    own = [items.filter(account__in=accounts) for items in _items(day)]
    return _added([list(items.aggregate(**_sums(day)).values()) for items in own])


def owing(accounts: QuerySet[Account], day: date, *, is_overdue: bool = False) -> QuerySet[Account]:
    """The accounts that owe or are owed anything on `day`. With `is_overdue`, only those that are behind."""
    which = Q(due_date__lt=day, undisputed__gt=0) if is_overdue else Q()
    current, past = [items.filter(which).values("account") for items in _items(day)]
    return accounts.filter(pk__in=current.union(past, all=True))


def past_due(amounts: Aged) -> Decimal:
    return total(amounts[age] for age, most in AGES.items() if most)


def _items(day: date) -> list[QuerySet[Any]]:
    return [OpenItem.objects.filter(since__lte=day), PastItem.objects.filter(since__lte=day, until__gt=day)]


def _added(rows: list[list[Decimal]]) -> Aged:
    return dict(zip(AGING_COLUMNS, map(total, zip(*rows, strict=True)), strict=True))


def _sums(day: date) -> dict[str, Sum]:
    """A sum for each of `AGING_COLUMNS`, in order."""
    sums = []
    younger = Q()
    for most in AGES.values():
        earliest = date.fromordinal(max(day.toordinal() - most, 1))
        sums.append(Sum("undisputed", filter=Q(due_date__gte=earliest) & younger, default=0))
        younger = Q(due_date__lt=earliest)
    sums += [
        Sum("disputed", default=0),
        Sum("undisputed", filter=Q(due_date=None), default=0),
        Sum(F("undisputed") + F("disputed"), default=0, output_field=MoneyField()),
    ]
    return {f"sum_{at}": each for at, each in enumerate(sums)}
