"""The taxes and surcharges on a bill."""

from collections.abc import Iterator, Sequence
from datetime import date
from fractions import Fraction

from django.db.models import QuerySet

from accesstariff.core.money import cents, dollars, share, total
from accesstariff.core.prepared import prepared
from accesstariff.core.tables.cells import code
from billing.rating.lines import Line, Section, Step, rounded
from billing.rating.split import INTERSTATE
from billing.receivables.models import Tax
from carriers.accounts.models import Account


def tax_lines(account: Account, bill_date: date, charges: Sequence[Line]) -> Iterator[Line]:
    started = _taxes(account.pk, bill_date)
    latest = {code(tax.name): tax for tax in started}  # whatever a name's case and spacing
    for name, tax in sorted(latest.items()):
        base = total(
            x.amount for x in charges if not (tax.is_intrastate_only and x.jurisdiction == INTERSTATE)
        )
        exact = Fraction(base) * share(tax.percent)
        if cents(exact):
            yield Line(
                section=Section.TAXES,
                key=f"tax|{name}",
                heading="",
                description=f"{tax} of {dollars(base)}",
                amount=cents(exact),
                steps=(Step("Charge", f"{dollars(base)} × {tax.percent:f}% = {rounded(exact)}"),),
                origin=("receivables_tax_change", tax.pk),
            )


@prepared
def _taxes(account_id: int, day: date) -> QuerySet[Tax]:
    return Tax.objects.filter(account=account_id, effective_date__lte=day).order_by("effective_date")
