"""Which invoices a credit names, and what it pays on each."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q

from accesstariff.core.values.money import dollars, total
from billing.bank.models import Credit
from billing.bank.rules.names import invoice_numbers
from billing.receivables.models import Entry
from billing.receivables.models.ledger import BILLS
from billing.receivables.selectors.position import Settling, account_books
from billing.receivables.services.ledger import Part
from carriers.accounts.models import Account
from carriers.directory.models import Carrier

MOST_NUMBERS = 400  # that are looked up from one text


class Named(NamedTuple):
    """An invoice or an account that a credit names. `account` is None if we have no such number."""

    number: str
    account: Account | None
    amount: Decimal | None = None
    is_invoice: bool = True

    def part(self, amount: Decimal) -> Part:
        assert self.account
        return Part(self.account, amount, self.number if self.is_invoice else "")


class Spread(NamedTuple):
    parts: list[Part]
    why_not: str = ""  # why some or all of the credit is left


class Owed:
    """What invoices owe while credits are applied. Each account's ledger is read once."""

    def __init__(self) -> None:
        self._settling: dict[int, Settling] = {}

    def on(self, line: Named) -> Decimal:
        assert line.account
        if line.account.pk not in self._settling:
            self._settling[line.account.pk] = Settling(account_books(line.account))
        settling = self._settling[line.account.pk]
        settling.move_to(date.max)
        return settling.unpaid_on(line.number)

    def note(self, payments: Iterable[Entry]) -> None:
        """They have been posted."""
        for payment in payments:
            if payment.account_id in self._settling:
                self._settling[payment.account_id].add(payment)


def named_by(credit: Credit) -> list[Named]:
    """The lines of its advice. If none of those is ours, the invoices in its text."""
    codes = list(Carrier.objects.values_list("code", flat=True))
    advised = [_advised(number, amount, codes) for number, amount in credit.advised]
    if any(line.account for line in advised):
        return advised
    numbers = list(dict.fromkeys(invoice_numbers(f"{credit.reference}; {credit.text}", codes)))
    return _invoices(numbers[:MOST_NUMBERS]) or advised


def spread(amount: Decimal, named: list[Named], owed: Owed | None = None) -> Spread:
    """How the amount is divided, as far as the payer has made that plain."""
    known = [line for line in named if line.account]
    unknown = ", ".join(line.number for line in named if not line.account)
    not_found = f"It names {unknown}, which no single account has as an invoice." if unknown else ""
    if not known:
        return Spread([], not_found or "It names no invoice.")
    amounts = [line.amount for line in named if line.amount is not None]
    if len(amounts) < len(named):
        return Spread([], not_found) if unknown else _by_what_is_owed(amount, known, owed or Owed())
    if min(amounts) < 0:
        return Spread([], "Its advice takes a credit on one invoice to pay another.")
    advised = f"Its advice adds up to {dollars(total(amounts))}."
    if total(amounts) > amount:
        return Spread([known[0].part(amount)]) if len(named) == 1 else Spread([], advised)
    parts = [line.part(line.amount) for line in known if line.amount]
    return Spread(parts, not_found or (advised if total(amounts) < amount else ""))


def _by_what_is_owed(amount: Decimal, named: list[Named], now: Owed) -> Spread:
    """Invoices with no amounts are each paid in full, in turn. That is a guess across accounts."""
    named = list({line.number: line for line in named}.values())
    owed = [now.on(line) for line in named] if len(named) > 1 else [amount]
    if total(owed) != amount and len({line.account for line in named}) > 1:
        return Spread([], f"It names invoices of several accounts, which owe {dollars(total(owed))}.")
    parts = []
    left = amount
    for line, unpaid in zip(named, owed, strict=True):
        share = left if line is named[-1] else min(left, unpaid)
        left -= share
        if share:
            parts.append(line.part(share))
    return Spread(parts)


def _advised(number: str, amount: Decimal | None, codes: list[str]) -> Named:
    found = _invoices([number]) or _invoices(invoice_numbers(number, codes))
    if len(found) == 1:
        return found[0]._replace(amount=amount)
    account = Account.objects.filter(number__iexact=number).first()
    return Named(number, account, amount, is_invoice=account is None)


def _invoices(numbers: Iterable[str]) -> list[Named]:
    """A void invoice counts, since a payment goes on to its replacement. An old system's number may recur."""
    order = list(dict.fromkeys(number.upper() for number in numbers if number))
    spellings = {spelling for number in order for spelling in (number, number.lower(), number.title())}
    bills = Entry.objects.filter(~Q(reference=""), kind__in=BILLS, reverses=None, reference__in=spellings)
    found: dict[str, Named] = {}
    for bill in bills.select_related("account"):
        earlier = found.setdefault(bill.reference.upper(), Named(bill.reference, bill.account))
        if earlier.account != bill.account:
            found[bill.reference.upper()] = Named(bill.reference, None)
    return [found[number] for number in order if number in found]
