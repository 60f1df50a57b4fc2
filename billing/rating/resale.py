"""Taking resold minutes off the rates that they have already paid."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from accesstariff.core.values.money import ZERO, figure, half_up
from billing.rating.lines import Step
from billing.rating.split import INTRASTATE, Split
from billing.summaries.rules.resale import Resale
from carriers.tariffs.rules.book import Citation


class Creditable(NamedTuple):
    """The minutes of one line to which a resale credit may apply."""

    office_id: int
    direction: str
    split: Split

    @property
    def minutes(self) -> Decimal:
        return self.split.quantities.get(INTRASTATE, ZERO)


def after_resale(lines: Sequence[Creditable], reports: Sequence[Resale], rule: Citation) -> Iterator[Split]:
    """Each line's split, less its part of what was resold. No line goes below zero."""
    by_office = {report.office_id: report for report in reports}
    with_reports = [(line, by_office.get(line.office_id) or by_office.get(None)) for line in lines]
    covered: dict[tuple[Resale | None, str], Decimal] = defaultdict(lambda: ZERO)  # by report and direction
    for line, report in with_reports:
        covered[report, line.direction] += line.minutes
    for line, report in with_reports:
        if report and line.minutes and report.minutes(line.direction):
            yield _credited(line, covered[report, line.direction], report, rule)
        else:
            yield line.split


def _credited(line: Creditable, whole: Decimal, report: Resale, rule: Citation) -> Split:
    own = line.minutes
    resold = report.minutes(line.direction)
    credit = half_up(Fraction(resold) * Fraction(own) / Fraction(whole), 2)
    left = max(own - credit, ZERO)
    steps = (
        Step(
            "Resold minutes",
            f"{figure(resold)} reported on {report.received_date} × {own:,} ÷ {whole:,} {line.direction} = "
            f"{credit:,} ({rule})",
        ),
        Step("After resale", f"{own:,} − {credit:,}, and not below zero = {left:,}"),
    )
    quantities = line.split.quantities | {INTRASTATE: left}
    return replace(line.split, quantities=quantities, steps=line.split.steps + steps, is_credited=True)
