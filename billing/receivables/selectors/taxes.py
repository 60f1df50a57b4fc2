"""The taxes and surcharges on a bill."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.cells import code
from accesstariff.core.values.money import cents, dollars, share, total
from billing.rating.lines import Line, Section, Step, rounded
from billing.rating.split import INTERSTATE
from billing.receivables.models import Tax
from carriers.accounts.models import Account


def taxes_of(accounts: Sequence[Account]) -> dict[int, list[Tax]]:
    """By account id, oldest first."""
    return grouped(Tax.objects.filter(account__in=accounts).order_by("effective_date", "pk"))


def taxes_on(taxes: Iterable[Tax], bill_date: date) -> dict[str, Tax]:
    """Those that a bill of this date carries, by the key of their line."""
    # A name's case and spacing do not make it another tax.
    latest = {f"tax|{code(tax.name)}": tax for tax in taxes if tax.effective_date <= bill_date}
    return dict(sorted(latest.items()))


def taxable(tax: Tax | None, charges: Iterable[Line]) -> Decimal:
    is_intrastate_only = tax is not None and tax.is_intrastate_only
    return total(x.amount for x in charges if not (is_intrastate_only and x.jurisdiction == INTERSTATE))


def tax_lines(taxes: Mapping[str, Tax], charges: Sequence[Line]) -> Iterator[Line]:
    """The taxes on one period's charges. An adjustment is taxed as the bill that it corrects was."""
    for key, tax in taxes.items():
        base = taxable(tax, charges)
        exact = Fraction(base) * share(tax.percent)
        if cents(exact):
            yield Line(
                section=Section.TAXES,
                key=key,
                heading="",
                description=f"{tax} of {dollars(base)}",
                amount=cents(exact),
                steps=(Step("Charge", f"{dollars(base)} × {tax.percent:f}% = {rounded(exact)}"),),
                origin=("receivables_tax_change", tax.pk),
            )
