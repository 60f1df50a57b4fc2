"""Taking over from another billing system."""

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice, InvoiceCounter
from billing.receivables.models import Entry, Kind
from carriers.directory.models import Carrier


@transaction.atomic
def first_number_set(*, carrier: Carrier, number: int) -> InvoiceCounter:
    """Set the number of a carrier's first invoice.

    Refuses once it has issued one, and a number that the old system's opening invoices have reached.
    """
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(carrier=carrier)
    if Invoice.objects.filter(Invoice.final(), account__carrier=carrier).exists():
        raise Refusal(
            f"{carrier} has issued invoices, and their numbers run without gaps. Next is {counter}."
        )
    counter.next_number = number
    old = Entry.objects.filter(kind=Kind.OPENING_INVOICE, account__carrier=carrier)
    numbered_alike = old.filter(reference__istartswith=f"{carrier.code}-")
    for reference in numbered_alike.values_list("reference", flat=True):
        digits = reference.rpartition("-")[2]
        if digits.isdecimal() and int(digits) >= number:
            raise Refusal(f"The old system reached {reference}. Begin above it.")
    counter.save()
    return counter
