from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.bulk import values_insert
from accesstariff.core.files import write_whole
from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice, InvoiceCounter, InvoiceLine
from billing.invoices.printing.documents import pdf_typesetter
from billing.rating.lines import Line
from carriers.directory.models import User

PDFS_AHEAD = 8


@transaction.atomic
def draft_save(*, invoice: Invoice, lines: Sequence[Line]) -> None:
    """Save a draft. One that has the id of a stored draft replaces it."""
    if invoice.pk:
        invoice.lines.all().delete()
    invoice.save()
    values_insert(InvoiceLine, ({"invoice_id": invoice.pk, **vars(line)} for line in lines))


@transaction.atomic
def invoice_number(*, invoice: Invoice, user: User | None = None) -> None:
    """Give a draft its carrier's next number, which makes it final."""
    carrier = invoice.account.carrier
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(carrier=carrier)
    counter.carrier = carrier  # or it would be read again
    invoice.number = str(counter)
    invoice.status = Invoice.Status.ISSUED
    invoice.issued_at = timezone.now()
    invoice.issued_by = user
    invoice.save(update_fields=["number", "status", "issued_at", "issued_by"])
    counter.next_number += 1
    counter.save()


def invoice_pdf_write(*, invoice: Invoice, afresh: bool = False) -> Path:
    """The PDF as issued, written if it is not there. `afresh` replaces what an undone issue left."""
    if afresh or not invoice.pdf_path.exists():
        _pdf_save(invoice.pdf_path, pdf_typesetter(invoice), str(invoice))
    return invoice.pdf_path


@contextmanager
def pdf_writer() -> Iterator[Callable[[Invoice], None]]:
    """Writes newly issued invoices' PDFs while the caller goes on. All are there when the block ends."""
    begun: deque[Future[None]] = deque()

    def write(invoice: Invoice) -> None:
        begun.append(pool.submit(_pdf_save, invoice.pdf_path, pdf_typesetter(invoice), str(invoice)))
        if len(begun) > PDFS_AHEAD:
            begun.popleft().result()

    with ThreadPoolExecutor(1) as pool:  # One keeps up, and a second would crowd the caller.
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
