from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.bulk import values_insert
from accesstariff.core.files import write_whole
from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice, InvoiceCounter, InvoiceLine
from billing.invoices.printing.documents import pdf_typesetter
from billing.invoices.printing.layout import line_rows
from billing.rating.lines import Line
from carriers.directory.models import Carrier, User

PDF_THREADS = 2
PDFS_AHEAD = 50  # that may wait for those threads


class PdfWriter(Protocol):
    def __call__(self, *invoices: Invoice) -> None: ...


def draft_save(*, invoice: Invoice, lines: Sequence[Line]) -> None:
    """Save a draft. One that has the id of a stored draft replaces it. Refuses to replace a final invoice."""
    if Invoice.objects.filter(Invoice.final(), pk=invoice.pk).exists():
        raise _already_final(invoice)
    drafts_save(drafts=[(invoice, lines)])


@transaction.atomic
def drafts_save(*, drafts: Sequence[tuple[Invoice, Sequence[Line] | None]]) -> None:
    """Save many drafts with their lines, replacing stored drafts by id. For None, the stored lines stay.

    The database refuses to replace a final invoice.
    """
    with_lines = [(invoice, lines) for invoice, lines in drafts if lines is not None]
    if replaced := [invoice.pk for invoice, _ in with_lines if invoice.pk]:
        InvoiceLine.objects.filter(invoice__in=replaced).delete()
    Invoice.objects.bulk_create(
        [invoice for invoice, _ in drafts],
        update_conflicts=True,
        update_fields=[field.name for field in Invoice._meta.concrete_fields if not field.primary_key],
        unique_fields=["id"],
    )
    rows = ({"invoice_id": invoice.pk, **vars(line)} for invoice, lines in with_lines for line in lines)
    values_insert(InvoiceLine, rows)


def invoice_number(*, invoice: Invoice, user: User | None = None) -> None:
    """Give a saved draft its carrier's next number, which makes it final. Refuses one that is final."""
    invoices_number(invoices=[invoice], user=user)


@transaction.atomic
def invoices_number(*, invoices: Sequence[Invoice], user: User | None = None) -> None:
    """Do what `invoice_number` does for each, in order."""
    carriers = {invoice.account.carrier_id: invoice.account.carrier for invoice in invoices}
    # Counters are locked in the order of their ids, so that two runs cannot each wait for the other.
    counters = {carrier_id: _counter_lock(carriers[carrier_id]) for carrier_id in sorted(carriers)}
    for invoice in invoices:
        counter = counters[invoice.account.carrier_id]
        final = {
            "number": str(counter),
            "status": Invoice.Status.ISSUED,
            "issued_at": timezone.now(),
            "issued_by": user,
        }
        if not Invoice.objects.filter(pk=invoice.pk, status=Invoice.Status.DRAFT).update(**final):
            raise _already_final(invoice)
        for name, value in final.items():
            setattr(invoice, name, value)
        counter.next_number += 1
    for counter in counters.values():
        counter.save()


def _counter_lock(carrier: Carrier) -> InvoiceCounter:
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(carrier=carrier)
    counter.carrier = carrier  # or it would be read again
    return counter


def _already_final(invoice: Invoice) -> Refusal:
    return Refusal(f"{invoice} is final. Correct it with a new record.")


def invoice_pdf_write(*, invoice: Invoice, afresh: bool = False) -> Path:
    """The path of the PDF as issued, which is written if it is not there. Refuses if it cannot be written.

    `afresh` replaces any file that is there, such as one from before the database was restored.
    """
    if afresh or not invoice.pdf_path.exists():
        _pdf_save(invoice.pdf_path, pdf_typesetter(invoice), str(invoice))
    return invoice.pdf_path


@contextmanager
def pdf_writer() -> Iterator[PdfWriter]:
    """Gives a function that writes newly issued invoices' PDFs while the caller goes on.

    All are there when the block ends. Refuses if one cannot be written.
    """
    begun: deque[Future[None]] = deque()

    def write(*invoices: Invoice) -> None:
        lines = line_rows(invoices)
        for invoice in invoices:
            typeset = pdf_typesetter(invoice, lines=lines[invoice.pk])
            begun.append(pool.submit(_pdf_save, invoice.pdf_path, typeset, str(invoice)))
            if len(begun) > PDFS_AHEAD:
                begun.popleft().result()

    with ThreadPoolExecutor(PDF_THREADS) as pool:
        yield write
        for pdf in begun:
            pdf.result()


def _pdf_save(path: Path, typeset: Callable[[], bytes], title: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, typeset())
    except OSError as error:
        cause = f"{title} is issued, but its PDF could not be written: {error.strerror}."
        raise Refusal(f"{cause} The next bill run writes it.") from None
