"""What must hold of invoices, whatever their prices."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from django.db import transaction
from django.db.models import Sum

from accesstariff.core.values.money import ZERO, dollars, total
from audits.checks.models.findings import Finding
from billing.invoices.models import Invoice, InvoiceCounter, InvoiceLine
from billing.invoices.printing.layout import SECTION_TITLES
from billing.reports.selectors.dollars import misposted
from carriers.accounts.models import Account
from carriers.directory.models import Carrier


def sum_findings(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    lines = InvoiceLine.objects.filter(invoice__in=invoices).values_list("invoice", "section").order_by()
    sums = {(invoice, section): amount for invoice, section, amount in lines.annotate(Sum("amount"))}
    for invoice in invoices:
        parts = [
            (title, getattr(invoice, section), sums.get((invoice.pk, section), ZERO))
            for section, title in SECTION_TITLES.items()
        ]
        whole = "New charges", invoice.total, total(added for *_, added in parts)
        for title, stated, added in (*parts, whole):
            if stated != added:
                message = f"“{title}” is {dollars(stated)}, and its lines add up to {dollars(added)}."
                yield Finding.on(invoice, "sum", message)
                break


def ledger_findings(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    for invoice in misposted(Invoice.objects.filter(pk__in=[invoice.pk for invoice in invoices])):
        state = f"It is {invoice.status} for {dollars(invoice.total)}"
        yield Finding.on(invoice, "ledger", f"{state}, and the ledger holds {dollars(invoice.posted)}.")


def pdf_findings(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    for invoice in invoices:
        try:
            content = invoice.pdf_path.read_bytes()
        except OSError:
            yield Finding.on(invoice, "pdf", "Its PDF is missing. The next bill run writes it.")
            continue
        if not (content.startswith(b"%PDF") and content.rstrip().endswith(b"%%EOF")):
            advice = "Delete it, and the next bill run writes it again."
            yield Finding.on(invoice, "pdf", f"Its PDF, {invoice.pdf_path.name}, is damaged. {advice}")


def period_findings(account: Account, invoices: Sequence[Invoice]) -> Iterator[Finding]:
    """`invoices` holds all of the account's issued bills, oldest first."""
    expected = account.start_date
    for invoice in invoices:
        if invoice.start_date != expected and not _was_closed_before(account, expected):
            message = (
                f"Its period opens on {invoice.start_date}, but no bill covers the days from {expected}."
            )
            yield Finding.on(invoice, "period", message)
        expected = invoice.bill_date


def balance_findings(invoices: Sequence[Invoice]) -> Iterator[Finding]:
    """`invoices` holds all of the account's issued bills, oldest first."""
    for before, invoice in pairwise(invoices):
        if invoice.previous_balance != before.amount_due:
            message = (
                f"Its previous balance is {dollars(invoice.previous_balance)}, but {before.number} asked for "
                f"{dollars(before.amount_due)}. Void it, and bill its period again."
            )
            yield Finding.on(invoice, "ledger", message)


def _was_closed_before(account: Account, day: date) -> bool:
    """A closed account skips bills. If it was open after all, a later bill's adjustments cover those days."""
    is_closed = account.end_date is not None and account.end_date < day
    return is_closed or account.history.filter(end_date__lt=day).exists()


def number_findings(carrier: Carrier) -> Iterator[Finding]:
    with transaction.atomic():  # so that no bill is numbered between the two readings
        counter = InvoiceCounter.objects.select_for_update().filter(carrier=carrier).first()
        numbers = Invoice.objects.filter(Invoice.final(), account__carrier=carrier)
        serials = [number.rpartition("-")[2] for number in numbers.values_list("number", flat=True)]
    used = sorted(int(serial) for serial in serials if serial.isdecimal())
    following = counter.next_number if counter else 1
    if used and following <= used[-1]:
        yield Finding("number", carrier.code, f"The next number, {following}, is not above {used[-1]}.")
    for before, after in pairwise([*used, following]):
        if after > before + 1:
            first = before + 1
            last = after - 1
            gap = f"number {first}" if first == last else f"a number from {first} to {last}"
            yield Finding("number", carrier.code, f"No invoice has {gap}.")
