"""What has become of an issued bill's factors, and how far that has been adjusted."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet, Sum

from accesstariff.core.values.money import total
from audits.factors.selectors.explanation import Explanation, Ruling
from billing.invoices.models import Invoice
from billing.rating.lines import Section
from billing.runs.models import Variance
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.true_up import TrueUp, limitation_cutoff


@dataclass
class Amendment:
    """An issued bill's factors as they were issued, beside the same factors as they are now known."""

    source: AccountFacts
    invoice: Invoice
    today: date

    @cached_property
    def as_issued(self) -> Explanation:
        invoice = self.invoice
        return Explanation(
            self.source.account, invoice.period, invoice.factors, self.source.book(invoice.start_date)
        )

    @cached_property
    def as_known(self) -> Explanation:
        return replace(self.as_issued, factors=self.source.factors_of(self.invoice), issued=self.as_issued)

    @cached_property
    def changes(self) -> list[tuple[Ruling | None, Ruling | None]]:
        """For each kind of traffic whose figure has changed, the ruling as issued and as now known."""
        if set(self.invoice.factors.factors) == set(self.as_known.factors.factors):
            return []
        return list(_differences(self.as_issued.rulings, self.as_known.rulings))

    @property
    def figures_issued(self) -> list[str]:
        return sorted({issued.figure for issued, _ in self.changes if issued})

    @property
    def figures_known(self) -> list[str]:
        return sorted({known.figure for _, known in self.changes if known})

    @cached_property
    def carried(self) -> list[tuple[Invoice, Decimal]]:
        """The later bills that adjust this one, for whatever cause, and by how much."""
        lines = self.invoice.corrections.filter(section=Section.ADJUSTMENTS)
        amounts = dict(lines.order_by().values_list("invoice").annotate(Sum("amount")))
        return [(bill, amounts[bill.pk]) for bill in self._issued if bill.pk in amounts]

    @property
    def is_time_barred(self) -> bool:
        return self.invoice.start_date < limitation_cutoff(self.source.book(self.today), self.today)

    @property
    def variances(self) -> QuerySet[Variance]:
        """What an earlier release left unadjusted, and staff have not chosen to bill."""
        return self.invoice.variances.exclude(state=Variance.State.ADJUSTED)

    def outstanding(self) -> Decimal:
        """What the next bill adjusts. Raises `Missing` if the period cannot be priced."""
        true_up = TrueUp(self.source, self._issued)
        lines = true_up.corrections(self.invoice, true_up.facts_of(self.invoice))
        return total(line.amount for line in lines if line.section == Section.ADJUSTMENTS)

    @property
    def _issued(self) -> list[Invoice]:
        return [bill for bill in self.source.bills if not bill.is_draft]


def _differences(issued: list[Ruling], known: list[Ruling]) -> Iterator[tuple[Ruling | None, Ruling | None]]:
    """Pairs of rulings on the same traffic that differ. A ruling with no counterpart is paired with None."""
    for new in known:
        counterparts = [old for old in issued if old.overlaps(new)]
        if not counterparts:
            yield None, new
        for old in counterparts:
            if old.figure != new.figure:
                yield old, new
    for old in issued:
        if not any(old.overlaps(new) for new in known):
            yield old, None
