"""Releases up to 0.2 taxed a bill's own charges and its adjustments together, in one line."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from accesstariff.core.values.money import cents
from billing.invoices.models import Invoice
from billing.rating.lines import Line, Section
from billing.receivables.models import Tax
from billing.receivables.selectors.taxes import taxable


def taxes_unpooled(invoice: Invoice, taxes: Mapping[str, Tax]) -> Iterator[Line]:
    """Pairs of lines that move each adjustment's share of the tax to the period that it corrects."""
    if not invoice.lines.filter(section=Section.ADJUSTMENTS).exists():
        return
    lines = [line.as_line() for line in invoice.lines.exclude(section=Section.LATE_CHARGES)]
    charges = [line for line in lines if line.section != Section.TAXES]
    for pooled in (line for line in lines if line.section == Section.TAXES):
        tax = taxes.get(pooled.key)
        base = taxable(tax, charges)
        if not base:
            continue
        for corrected in sorted({line.corrects_id for line in charges if line.corrects_id}):
            adjusted = taxable(tax, (line for line in charges if line.corrects_id == corrected))
            share = cents(Fraction(pooled.amount) * Fraction(adjusted) / Fraction(base))
            yield replace(pooled, amount=share, corrects_id=corrected)
            yield replace(pooled, amount=-share, corrects_id=invoice.pk)
