"""What the ledger puts on a new bill: the balance forward, payments and late charges."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.money import ZERO, cents, dollars, figure, total
from billing.invoices.models import Activity, Invoice, InvoiceLine
from billing.rating.lines import Line, Section, Step, rounded
from billing.receivables.interest import interest
from billing.receivables.settlement import Credit, Debt, settle
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.terms.billing import LateChargeTerms


@dataclass(frozen=True)
class Statement:
    previous_balance: Decimal
    activity: list[Activity]
    late_charges: list[Line]


def statement(account: Account, earlier: Sequence[Invoice], bill_date: date) -> Statement:
    """`earlier` holds the account's earlier bills, oldest first, and among them any drafts."""
    payments = list(account.payments.filter(received_date__lte=bill_date).order_by("received_date", "pk"))
    shown = {entry.key for invoice in earlier for entry in invoice.activity}
    activity = [
        Activity(key, payment.received_date, f"Payment {payment.reference}".strip(), -payment.amount)
        for payment in payments
        if (key := f"payment|{payment.pk}") not in shown
    ]
    credits = [Credit(payment.received_date, payment.amount, payment.reference) for payment in payments]
    debts = []
    for invoice in earlier:
        for amount, is_late in ((invoice.total - invoice.late_charges, False), (invoice.late_charges, True)):
            if amount < 0:
                credits.append(Credit(invoice.bill_date, -amount))
            else:
                debts.append(
                    Debt(invoice.pk, invoice.number, invoice.bill_date, invoice.due_date, amount, is_late)
                )
    settle(debts, credits)
    late = _late_charges(account, earlier, [debt for debt in debts if not debt.is_late_charge], bill_date)
    return Statement(earlier[-1].amount_due if earlier else ZERO, activity, list(late))


def _late_charges(
    account: Account, earlier: Sequence[Invoice], debts: list[Debt], day: date
) -> Iterator[Line]:
    billed = list(
        InvoiceLine.objects.filter(invoice__in=earlier, section=Section.LATE_CHARGES).values_list(
            "corrects", "amount"
        )
    )
    for debt in debts:
        already = total(amount for invoice_id, amount in billed if invoice_id == debt.invoice_id)
        parts = [(paid.amount, paid.day, "Paid") for paid in debt.paid] + [(debt.unpaid, day, "Unpaid")]
        parts = [part for part in parts if part[0] and part[1] > debt.due_date]
        if not (parts or already):
            continue
        book = account_book(account, debt.bill_date)
        terms = book.terms(LateChargeTerms, debt.due_date)
        factor = book.daily_factor(terms, debt.due_date) if terms else Fraction(0)
        accrued, steps = ZERO, [Step("Due date", str(debt.due_date))]
        for amount, through, state in parts:
            days = (through - debt.due_date).days
            exact = interest(amount, factor, days)
            accrued += cents(exact)
            formula = f"{dollars(amount)} × ((1 + {figure(factor)})^{days} − 1)"
            steps.append(Step(f"{state} on {through}", f"{formula} = {rounded(exact)}"))
        if accrued == already:
            continue
        owed = (
            f"{dollars(accrued)} accrued − {dollars(already)} already billed = {dollars(accrued - already)}"
        )
        citation = book.cite(LateChargeTerms, debt.due_date) if terms else None
        yield Line(
            section=Section.LATE_CHARGES,
            key=f"late|{debt.invoice_id}",
            heading="",
            description=f"Late charge on the bill of {debt.bill_date}, due {debt.due_date}",
            amount=accrued - already,
            steps=(*steps, Step("Late charge", owed)),
            citation=citation.sheet if citation else "",
            revision_id=citation.revision_id if citation else None,
            corrects_id=debt.invoice_id,
        )
