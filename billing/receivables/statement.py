"""What the ledger puts on a new bill: the balance forward, payments, late charges and deposits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from accesstariff.core.money import ZERO, dollars, total
from accesstariff.core.periods import Period
from accesstariff.core.prepared import prepared
from billing.invoices.models import Activity, Invoice, InvoiceLine
from billing.rating.lines import Line, Section, Step
from billing.receivables.arithmetic.disputes import DisputeRules
from billing.receivables.arithmetic.interest import daily_interest, lawful_factor
from billing.receivables.arithmetic.late_charges import overdue
from billing.receivables.arithmetic.settlement import Debt
from billing.receivables.models import Entry, Kind
from billing.receivables.selectors.deposits import return_entries
from billing.receivables.selectors.ledger import deposits_held, legal_rate
from billing.receivables.selectors.position import position
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.billing import LateChargeTerms


@dataclass(frozen=True)
class Statement:
    previous_balance: Decimal
    activity: list[Activity]
    late_charges: list[Line]


def statement(account: Account, earlier: Sequence[Invoice], period: Period) -> Statement:
    """`earlier` holds the account's earlier bills, oldest first, and among them any drafts."""
    shown = {each.key for invoice in earlier for each in invoice.activity}
    keyed = [(f"entry|{entry.pk}", entry) for entry in _entries_between_bills(account.pk, period.end)]
    keyed += [(f"deposit|{entry.concerns_id}", entry) for entry in closing_entries(account, period)]
    activity = [
        Activity(key, entry.entry_date, entry.description, entry.owed)
        for key, entry in keyed
        if entry.owed and key not in shown
    ]
    late_charges = list(_late_charges(account, earlier, period.end))
    return Statement(earlier[-1].amount_due if earlier else ZERO, activity, late_charges)


@prepared
def _entries_between_bills(account_id: int, through: date) -> QuerySet[Entry]:
    entries = Entry.objects.filter(account=account_id, entry_date__lte=through, invoice=None)
    return entries.order_by("entry_date", "pk")


def closing_entries(account: Account, period: Period) -> list[Entry]:
    """An account's last bill credits its deposits. These entries are saved when that bill is issued."""
    if account.end_date is None or account.end_date not in period:
        return []
    held = deposits_held().filter(account=account, entry_date__lte=period.end).reverse()
    return [entry for each in held for entry in return_entries(each, period.end, Kind.DEPOSIT_CREDIT)]


def _late_charges(account: Account, earlier: Sequence[Invoice], day: date) -> Iterator[Line]:
    lines = InvoiceLine.objects.filter(invoice__in=earlier, section=Section.LATE_CHARGES)
    billed = list(lines.values_list("key", "amount"))
    invoice_ids = {str(invoice.pk): invoice.pk for invoice in earlier}
    by_bill: dict[str, list[Debt]] = {}
    for debt in position(account, day, earlier).debts:
        if not (debt.is_late_charge or debt.is_refund):
            by_bill.setdefault(debt.key, []).append(debt)
    for bill_key, parts in by_bill.items():
        key, due = f"late|{bill_key}", parts[0].due_date
        already = total(amount for its, amount in billed if its == key)
        if already or not all(part.was_paid_by(due) for part in parts):
            yield from _late_charge(account, parts, day, key, already, invoice_ids.get(bill_key))
    # An opening invoice that has been reversed takes its late charges with it.
    for key in sorted({key for key, _ in billed} - {f"late|{bill_key}" for bill_key in by_bill}):
        if already := total(amount for its, amount in billed if its == key):
            words = "Late charge on a bill that was withdrawn"
            yield Line(Section.LATE_CHARGES, key, "", words, -already, (_difference(ZERO, already),))


def _late_charge(
    account: Account, parts: list[Debt], day: date, key: str, already: Decimal, invoice_id: int | None
) -> Iterator[Line]:
    bill_date, due = parts[0].bill_date, parts[0].due_date
    book = account_book(account, bill_date)
    terms = book.terms(LateChargeTerms, due)
    stretches = list(overdue(parts, DisputeRules(book, due), since=account.start_date, day=day))
    accrued, steps = ZERO, [Step("Due date", str(due))]
    if terms and stretches:
        factor = lawful_factor(book, terms, due, legal_rate(account.carrier.state))
        if factor != book.daily_factor(terms, due):
            steps.append(
                Step("Factor", f"The legal maximum in {account.carrier.state} is below the tariff's.")
            )
        for label, amount, after, through in stretches:
            accrual = daily_interest(amount, factor, after, through)
            accrued += accrual.amount
            steps.append(Step(label, accrual.words))
    if accrued != already:
        citation = book.cite(LateChargeTerms, due) if terms else None
        yield Line(
            section=Section.LATE_CHARGES,
            key=key,
            heading="",
            description=f"Late charge on the bill of {bill_date}, due {due}",
            amount=accrued - already,
            steps=(*steps, _difference(accrued, already)),
            citation=citation.sheet if citation else "",
            revision_id=citation.revision_id if citation else None,
            corrects_id=invoice_id,
        )


def _difference(accrued: Decimal, already: Decimal) -> Step:
    words = f"{dollars(accrued)} accrued − {dollars(already)} already billed = {dollars(accrued - already)}"
    return Step("Late charge", words)
