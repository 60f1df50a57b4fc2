"""Crediting outages of unmeasured lines, whose monthly charge is that of their assumed minutes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from accesstariff.core.values.money import total
from billing.rating.groups import OfficeUsage
from billing.rating.lines import Line
from billing.rating.outages import Downtime
from billing.rating.split import INTERSTATE, VOIP
from billing.summaries.rules.assumed import ASSUMED, LinesOut
from carriers.orders.rules.calculation import money
from carriers.orders.rules.outages import outage_credit
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import OutageTerms

KEY = "lines-out|"


def line_downtimes(
    outages: Iterable[LinesOut],
    usage: Sequence[OfficeUsage],
    price: Callable[[Iterable[OfficeUsage]], list[Line]],
    book: RateBook,
) -> list[Downtime]:
    """An interstate tariff credits what it charged, by its own rule."""
    downtimes = []
    for outage in outages:
        charges = price(_assumed_for(outage, usage))
        if book.interstate_book:
            theirs = [line for line in charges if line.jurisdiction in (INTERSTATE, VOIP)]
            charges = [line for line in charges if line not in theirs]
            downtimes.append(replace(_downtime(outage, theirs, book.interstate_book), is_interstate=True))
        if book.state_book:
            downtimes.append(_downtime(outage, charges, book))
    return downtimes


def _downtime(outage: LinesOut, charges: list[Line], book: RateBook) -> Downtime:
    terms = book.terms(OutageTerms, outage.reported_date)
    earning = charges if terms and terms.on_assumed_minutes else []
    monthly = Fraction(total(line.amount for line in earning))
    credit = outage_credit(
        book,
        outage.reported_date,
        monthly=monthly,
        minutes=outage.minutes,
        is_dedicated=False,
        cause=outage.cause,
    )
    basis = f"A month's assumed minutes on the lines that were out cost {money(monthly)}."
    return Downtime(
        key=f"{KEY}{outage.origin[1]}",
        origin=outage.origin,
        ticket=outage.ticket,
        circuit=outage.circuit,
        reported_date=outage.reported_date,
        minutes=outage.minutes,
        credit=replace(credit, steps=(basis, *credit.steps)),
        monthly={outage.circuit: monthly / outage.of_circuit},
        is_split=False,  # the minutes have been divided by the PIU
    )


def _assumed_for(outage: LinesOut, usage: Sequence[OfficeUsage]) -> Iterator[OfficeUsage]:
    """A month of the minutes that are assumed for the lines that were out."""
    for office in usage:
        assumed = [each for each in office.totals if each.derived and each.derived.label == ASSUMED]
        of_pool = [each for each in assumed if each.derived and each.derived.origin in outage.pool]
        of_lines_out = tuple(replace(each, peak=each.peak * outage.of_pool) for each in of_pool)
        if of_lines_out:
            yield replace(office, totals=of_lines_out)
