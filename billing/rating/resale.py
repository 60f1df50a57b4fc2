"""Taking resold minutes off the rates that they have already paid."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from accesstariff.core.values.money import ZERO, figure, half_up, total
from billing.rating.lines import Step
from billing.rating.split import INTRASTATE, Split
from billing.summaries.rules.resale import Resale
from carriers.tariffs.rules.book import Citation


class Creditable(NamedTuple):
    """The minutes of one line to which a resale credit may apply."""

    office_id: int
    direction: str
    split: Split


def after_resale(lines: Sequence[Creditable], reports: Sequence[Resale], rule: Citation) -> Iterator[Split]:
    """Each line's split, less its part of what was resold. No line goes below zero."""
    by_office = {report.office_id: report for report in reports}
    pools = [(by_office.get(line.office_id) or by_office.get(None), line.direction) for line in lines]
    minutes = [line.split.quantities.get(INTRASTATE, ZERO) for line in lines]
    for line, own, (report, direction) in zip(lines, minutes, pools, strict=True):
        if report and own and report.minutes(direction):
            whole = total(
                each for each, pool in zip(minutes, pools, strict=True) if pool == (report, direction)
            )
            yield _credited(line, whole, report, rule)
        else:
            yield line.split


def _credited(line: Creditable, whole: Decimal, report: Resale, rule: Citation) -> Split:
    own = line.split.quantities[INTRASTATE]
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
