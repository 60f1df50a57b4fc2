"""Minutes assumed for lines and trunks that the switch does not measure."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction
from itertools import product

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import Period
from billing.summaries.rules.minimum import days_short
from billing.usage.rules.totals import CallKind, Derivation, Origin, Seconds, UsageTotal
from carriers.orders.rules.line_uses import WATS, applies_to
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import MonthlyTerms
from carriers.tariffs.rules.terms.other_usage import AssumedMinutesTerms

MONTH = 30
SHORTEST_MONTH = 28  # Only a new bill day makes a shorter period.
ASSUMED = "Assumed"
AT_WATS_OFFICE = "wats-office"


@dataclass(frozen=True)
class Lines:
    circuit: str
    office_id: int
    kind: CallKind  # its traffic is the direction of calling, or "two-way"
    measured: str  # the direction that the switch does measure, if any; or AT_WATS_OFFICE
    quantity: int
    in_service: Period
    origin: Origin

    @property
    def pool(self) -> object:
        """Like lines at one office count together, because its records do not tell them apart."""
        return self.office_id, self.kind, self.measured


@dataclass(frozen=True)
class LinesOut:
    """An outage of unmeasured lines."""

    origin: Origin
    circuit: str
    reported_date: date
    minutes: int
    cause: str
    ticket: str
    of_circuit: Fraction  # the part of the circuit's lines that were out
    pool: tuple[Origin, ...]
    of_pool: Fraction  # a month of those lines, as a part of what their pool is assumed in the period


def assumed(
    every: Sequence[Lines],
    recorded: Sequence[UsageTotal],
    *,
    period: Period,
    spans: Sequence[Period],
    book: RateBook,
) -> Iterator[UsageTotal]:
    """The totals that the tariff assumes for these lines, with each span's share of the period's."""
    pools: dict[object, list[Lines]] = {}
    for lines in every:
        if any(lines.in_service.days_in(span) for span in spans):
            pools.setdefault(lines.pool, []).append(lines)
    for pool in pools.values():
        first = pool[0]
        terms = book.terms(AssumedMinutesTerms, period.last)
        if not (terms and terms.monthly(first.kind.feature_group)):
            group = first.kind.feature_group.upper()
            reason = f"Tariff {book.code} assumes no {group} minutes, as for {first.circuit}."
            _, line_id = first.origin
            raise Missing(reason, wanted.AssumedMinutes(line_id))
        rule = book.cite(AssumedMinutesTerms, period.last)
        for direction, minutes, working in _minutes(pool, recorded, period, terms):
            for span in spans:
                part = Fraction(_line_days(pool, span), _line_days(pool, period))
                words = working if part == 1 else f"{working}, of which {figure(minutes * part, 4)} in {span}"
                if minutes * part:
                    yield UsageTotal(
                        span.start,
                        first.office_id,
                        _one_way(first.kind, direction),
                        peak=Seconds(unknown=60 * minutes * part),
                        derived=Derivation(ASSUMED, f"{words} ({rule})", first.origin),
                    )
        for lines, span in product(pool, spans):
            if lines.in_service.last in span and days_short(lines.in_service, book):
                yield from _rest_of_the_minimum(lines, terms, span.start, book)


def _one_way(kind: CallKind, direction: str) -> CallKind:
    has_use = applies_to(kind.service, direction, kind.feature_group)
    return replace(kind, traffic=direction, service=kind.service if has_use else "")


def _rest_of_the_minimum(
    lines: Lines, terms: AssumedMinutesTerms, day: date, book: RateBook
) -> Iterator[UsageTotal]:
    """Lines that leave early are assumed to go on as they began."""
    minimum = book.required(MonthlyTerms, lines.in_service.last).minimum_months
    days = max(minimum * MONTH - lines.in_service.days, 0)
    rule = book.cite(MonthlyTerms, lines.in_service.last)
    for direction, each in terms.monthly(lines.kind.feature_group).items():
        if days and lines.kind.traffic in (direction, "two-way"):
            minutes = Fraction(lines.quantity * each * days, MONTH)
            working = (
                f"{lines.circuit} ended on {lines.in_service.last}, before its minimum period did. "
                f"{lines.quantity:,} × {each:,} × {days}/{MONTH} = {figure(minutes, 4)} minutes ({rule})"
            )
            yield UsageTotal(
                day,
                lines.office_id,
                _one_way(lines.kind, direction),
                peak=Seconds(unknown=60 * minutes),
                derived=Derivation("Minimum period", working, lines.origin),
            )


def line_months(pool: Sequence[Lines], period: Period) -> Fraction:
    return sum((_line_months(lines, period)[0] for lines in pool), Fraction())


def _minutes(
    pool: list[Lines], recorded: Sequence[UsageTotal], period: Period, terms: AssumedMinutesTerms
) -> Iterator[tuple[str, Fraction, str]]:
    """Each direction that is assumed, with its minutes for the period and their arithmetic."""
    first = pool[0]
    monthly = terms.monthly(first.kind.feature_group)
    count = line_months(pool, period)
    words = " + ".join(_line_months(lines, period)[1] for lines in pool)
    if len(pool) > 1:
        words = f"({words})"
    if not first.measured:
        for direction, each in monthly.items():
            if first.kind.traffic in (direction, "two-way"):
                yield direction, count * each, f"{words} × {each:,} = {figure(count * each, 4)} minutes"
        return
    if first.measured == AT_WATS_OFFICE:
        for direction, each in monthly.items():
            if first.kind.traffic in (direction, "two-way"):
                on_wats = [total for total in recorded if total.kind.service == WATS]
                measured = _measured(first, direction, on_wats)
                minutes = max(count * each - measured, Fraction())
                working = f"{words} × {each:,} − {figure(measured, 4)} measured on WATS"
                yield direction, minutes, f"{working} = {figure(minutes, 4)} minutes"
        return
    measured = _measured(first, first.measured, recorded)
    two_way = sum(monthly.values())
    minutes = max(count * two_way - measured, Fraction())
    working = f"{words} × {two_way:,} − {figure(measured, 4)} measured {first.measured}"
    (direction,) = monthly.keys() - {first.measured}
    if terms.shortfall == "the measured direction":
        direction = first.measured
    elif terms.shortfall == "the other direction, up to its own figure":
        minutes = min(minutes, count * monthly[direction])
        working += f", and at most {figure(count, 4)} × {monthly[direction]:,}"
    yield direction, minutes, f"{working} = {figure(minutes, 4)} minutes"


def _line_months(lines: Lines, period: Period) -> tuple[Fraction, str]:
    """The lines times the part of a month that they were in service, as a number and in words."""
    days = lines.in_service.days_in(period)
    words = f"{lines.quantity:,} on {lines.circuit}"
    days_in_whole_month = max(min(period.days, MONTH), SHORTEST_MONTH)
    if days >= days_in_whole_month:
        return Fraction(lines.quantity), words
    return Fraction(lines.quantity * days, MONTH), f"{words} × {days}/{MONTH}"


def _line_days(pool: list[Lines], period: Period) -> int:
    return sum(lines.quantity * lines.in_service.days_in(period) for lines in pool)


def _measured(lines: Lines, direction: str, recorded: Sequence[UsageTotal]) -> Fraction:
    own = lines.office_id, lines.kind.feature_group, direction
    minutes = Fraction()
    for total in recorded:
        if (total.office_id, total.kind.feature_group, total.kind.direction) == own:
            minutes += total.minutes
    return minutes
