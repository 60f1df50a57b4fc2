"""Crediting outages of unmeasured lines, whose monthly charge is that of their assumed minutes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from accesstariff.core.money import total
from billing.rating.groups import OfficeUsage
from billing.rating.lines import Line, Section
from billing.rating.shares import circuit_heading, worked_line
from billing.rating.split import Splitter
from billing.summaries.arithmetic.assumed import LinesOut
from carriers.orders.arithmetic.outages import duration, outage_credit, under_floor
from carriers.orders.arithmetic.worked import money

KEY = "lines-out|"


def price_lines_out(
    outages: Iterable[LinesOut],
    usage: Sequence[OfficeUsage],
    price: Callable[[Iterable[OfficeUsage]], list[Line]],
    now: Splitter,
) -> Iterator[Line]:
    left: dict[str, Fraction] = defaultdict(lambda: Fraction(1))  # of each circuit's month
    for outage in outages:
        monthly = Fraction(total(line.amount for line in price(_assumed_for(outage, usage))))
        credit = outage_credit(
            now.book,
            outage.reported_date,
            monthly=monthly,
            minutes=outage.minutes,
            is_dedicated=False,
            cause=outage.cause,
        )
        if not credit.exact:
            continue
        steps = [
            f"A month's assumed minutes on the lines that were out cost {money(monthly)}.",
            *credit.steps,
        ]
        part = min(credit.exact / monthly * outage.of_circuit, left[outage.circuit])
        if (allowed := part / outage.of_circuit * monthly) < credit.exact:
            steps.append(f"A period's credits are at most a month's charge, which leaves {money(allowed)}.")
        line = worked_line(
            replace(credit, exact=-allowed, steps=tuple(steps)),
            None,  # the minutes have been divided by the PIU
            section=Section.RECURRING,
            key=f"{KEY}{outage.origin[1]}",
            heading=circuit_heading(outage.circuit),
            description=f"Outage credit, switched, {duration(outage.minutes)} from {outage.reported_date}",
            origin=outage.origin,
        )
        if line.amount and not under_floor(now.book, now.day, -line.amount):
            left[outage.circuit] -= part
            yield line


def _assumed_for(outage: LinesOut, usage: Sequence[OfficeUsage]) -> Iterator[OfficeUsage]:
    for office in usage:
        assumed = [each for each in office.totals if each.derived and each.derived.origin in outage.pool]
        if assumed:
            yield replace(office, totals=tuple(replace(t, peak=t.peak * outage.of_pool) for t in assumed))
