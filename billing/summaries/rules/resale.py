"""Which reports of resold minutes a bill uses."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from accesstariff.core.values.periods import add_months
from carriers.tariffs.rules.terms.other_usage import ResaleTerms


@dataclass(frozen=True)
class Resale:
    office_id: int | None  # None for all offices that have no report of their own
    bill_date: date  # of the resold service
    received_date: date
    outward_minutes: Decimal
    inward_minutes: Decimal

    def minutes(self, direction: str) -> Decimal:
        return self.inward_minutes if direction == "terminating" else self.outward_minutes


def in_force(reports: Iterable[Resale], bill_date: date, terms: ResaleTerms) -> tuple[Resale, ...]:
    """A report serves the first bill dated after it came, and a few more if no other comes."""
    oldest = add_months(bill_date, -1 - terms.reuse_months)
    usable = (report for report in reports if oldest <= report.received_date < bill_date)
    oldest_first = sorted(usable, key=lambda report: report.bill_date)
    newest = {report.office_id: report for report in oldest_first}
    return tuple(sorted(newest.values(), key=lambda report: report.office_id or 0))
