"""Whose an unidentified credit may be, by its payer and its amount."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import ExpressionWrapper, F, Q, QuerySet

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import visible
from accesstariff.core.values.money import total
from billing.bank.models import Allocation, Credit
from billing.bank.rules.names import names_customer, words_of
from billing.bank.selectors.invoices import MOST_NUMBERS, named_by
from billing.receivables.models import OpenItem
from billing.receivables.services.ledger import Part
from carriers.accounts.models import Account
from carriers.directory.models import Customer, User

MOST_SUGGESTIONS = 5


class Suggestion(NamedTuple):
    customer: Customer
    parts: list[Part]  # none if only the payer is known
    why: str


def suggestions(credit: Credit, user: User | None = None) -> list[Suggestion]:
    """The best first: payer and amount together, then the payer alone, or else the amount alone."""
    if credit.status != Credit.Status.UNIDENTIFIED:
        return []
    accounts = visible(Account.objects.all(), user)
    items = OpenItem.objects.filter(account__in=accounts, bill_date__lte=credit.received_date)
    items = items.exclude(number="").select_related("account__customer").order_by("bill_date", "pk")
    found = []
    for customer, why in _payers(credit, accounts).items():
        fits = list(_fits(credit, list(items.filter(account__customer=customer))))
        found += [Suggestion(customer, parts, f"{why} {how}") for parts, how in fits]
        if not fits:
            found.append(Suggestion(customer, [], why))
    if not any(each.parts for each in found):
        owing = items.alias(unpaid=ExpressionWrapper(F("undisputed") + F("disputed"), MoneyField()))
        owing = owing.filter(Q(undisputed=credit.unassigned) | Q(unpaid=credit.unassigned))
        for item in owing[:MOST_SUGGESTIONS]:
            part = Part(item.account, credit.unassigned, item.number)
            found.append(Suggestion(item.account.customer, [part], "Only the amount fits this invoice."))
    return found[:MOST_SUGGESTIONS]


def _payers(credit: Credit, accounts: QuerySet[Account]) -> dict[Customer, str]:
    found: dict[Customer, str] = {}

    def note(some: QuerySet[Account], why: str) -> None:
        for customer in Customer.objects.filter(pk__in=some.values("customer")):
            found.setdefault(customer, why)

    named = [line.account.pk for line in named_by(credit) if line.account]
    note(accounts.filter(pk__in=named), "It names their invoice.")
    note(accounts.filter(number__in=words_of(credit.text)[:MOST_NUMBERS]), "It names their account.")
    if credit.payer:
        paid = Allocation.objects.filter(credit__payer__iexact=credit.payer, entry__reversal=None)
        note(accounts.filter(pk__in=paid.values("entry__account")), "This payer has paid for them before.")
    for customer in Customer.objects.filter(pk__in=accounts.values("customer")):
        if names_customer(credit.payer, credit.text, customer.name):
            found.setdefault(customer, "The payer has their name.")
    return found


def _fits(credit: Credit, items: list[OpenItem]) -> Iterator[tuple[list[Part], str]]:
    """One invoice, or else all that is unpaid on an account, on a month's bills, or on all the accounts."""
    amount = credit.unassigned
    for item in items:
        if amount in (item.undisputed, item.undisputed + item.disputed):
            yield [Part(item.account, amount, item.number)], "The amount fits this invoice."
    groups = defaultdict(list)
    for item in items:
        if item.undisputed > 0 and item.bill_date:
            for key in (item.account, item.bill_date.replace(day=1), None):
                groups[key].append(item)
    for group in dict.fromkeys(map(tuple, groups.values())):
        if len(group) > 1 and total(item.undisputed for item in group) == amount:
            parts = [Part(item.account, item.undisputed, item.number) for item in group]
            yield parts, "The amount fits these invoices together."
