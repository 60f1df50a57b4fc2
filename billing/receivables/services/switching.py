"""Taking over from another billing system."""

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice, InvoiceCounter
from billing.receivables.models import Entry, Kind
from carriers.directory.models import Carrier


@transaction.atomic
def first_number_set(*, carrier: Carrier, number: int) -> InvoiceCounter:
    counter, _ = InvoiceCounter.objects.select_for_update().get_or_create(carrier=carrier)
    if Invoice.objects.filter(Invoice.final(), account__carrier=carrier).exists():
        raise Refusal(
            f"{carrier} has issued invoices, and their numbers run without gaps. Next is {counter}."
        )
    counter.next_number = number
    old = Entry.objects.filter(kind=Kind.OPENING_INVOICE, account__carrier=carrier)
    for reference in old.filter(reference__istartswith=f"{carrier.code}-").values_list(
        "reference", flat=True
    ):
        if (digits := reference.rpartition("-")[2]).isdecimal() and int(digits) >= number:
            raise Refusal(f"The old system reached {reference}. Begin above it.")
    counter.save()
    return counter
