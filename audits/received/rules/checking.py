"""Checking a whole bill: how its lines make up charges, its tiers, its repeats and its total."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import ZERO, dollars, figure, total
from audits.received.rules.lines import BilledLine, Element, Transport
from audits.received.rules.mending import Mending, extended
from audits.received.rules.results import Fault, Repeat, Result
from billing.rating.split import INTERSTATE, VOIP
from billing.rating.usage_prices import jurisdiction_price
from carriers.jurisdiction.rules.factors import FactorSet
from carriers.tariffs.rules.applicability import Tier
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.multipliers import unit_multipliers


@dataclass(frozen=True)
class Checker:
    book: RateBook
    factors: FactorSet
    day: date  # of the lines that give none
    is_intrastate_only: bool
    true_transport: Callable[[Element, date], Transport]  # raises Refusal
    true_zone: Callable[[Element, date], str]  # likewise

    def book_of(self, line: BilledLine) -> RateBook:
        """The sender's interstate tariff, if it is given, has rates of its own for its jurisdictions."""
        is_interstate = line.jurisdiction in (INTERSTATE, VOIP)
        return self.book.interstate if is_interstate and self.book.interstate else self.book

    def check(self, lines: list[BilledLine], stated_total: Decimal | None) -> Result:
        added = total(line.amount for line in lines)
        result = Result(added if stated_total is None else stated_total)
        groups: dict[tuple[Element, Decimal | None, int], list[BilledLine]] = defaultdict(list)
        for line in lines:
            groups[line.element, line.whole_quantity, self.book_of(line).tariff_id].append(line)
        for group in groups.values():
            # The reading that asks least of the sender is the one that we can defend.
            readings = map(self._mended, _readings(group))
            result.add(min(readings, key=lambda each: (abs(each.overcharge), len(each.faults))))
        self._check_tiers([line for line in lines if not line.element.is_lump_sum], result)
        result.repeats = _repeats(lines)
        if result.billed != added:
            message = f"The lines add up to {dollars(added)}, not {dollars(result.billed)}."
            result.faults.append(Fault("Arithmetic", "Total", message, result.billed - added))
        return result

    def _mended(self, charges: list[list[BilledLine]]) -> Result:
        result = Result(ZERO)
        for lines in charges:
            Mending(self, list(lines), result).run()
        return result

    def _check_tiers(self, lines: list[BilledLine], result: Result) -> None:
        """A tier that holds more than its width has taken units from the next."""
        by_tier: dict[tuple[str, str], list[BilledLine]] = defaultdict(list)
        for line in lines:
            by_tier[line.element.rate, line.jurisdiction].append(line)
        for own in by_tier.values():
            rate = self.book_of(own[0]).on(own[0].element.day or self.day).rates.get(own[0].element.rate)
            tier = rate.applies.tier if rate else None
            billed = total(line.quantity for line in own)
            if rate and tier and tier.up_to is not None and billed > tier.up_to - tier.over:
                message = (
                    f"{rate.name} is for {tier}, and {figure(billed)} are billed at it ({rate.citation})."
                )
                rows = ", ".join(str(line.row) for line in own)
                excess = billed - (tier.up_to - tier.over)
                result.faults.append(
                    Fault("Rate", f"{rate.code}, row {rows}", message, self._overflow(rate, own[0], excess))
                )

    def _overflow(self, rate: FiledRate, line: BilledLine, excess: Decimal) -> Decimal | None:
        """What the excess costs over the next tier's price. None unless one open tier surely takes it."""
        assert rate.applies.tier
        day = line.element.day or self.day
        book = self.book_of(line)
        following = replace(rate.applies, tier=Tier(rate.applies.tier.up_to or 0, None))
        others = [other for other in book.on(day).rates.values() if other.applies == following]
        if len(others) != 1 or rate.applies.is_transmission:
            return None
        try:
            prices = [
                jurisdiction_price(book, each.code, line.jurisdiction, day).amount for each in (rate, *others)
            ]
        except Refusal:
            return None
        return extended(excess, unit_multipliers(rate.applies), prices[0] - prices[1])


def _readings(group: list[BilledLine]) -> Iterator[list[list[BilledLine]]]:
    """The ways in which an element's lines may make up charges, each with a whole quantity of its own.

    Two lines of one jurisdiction may be two equal circuits, or two parts of the same minutes.
    """
    charges: dict[int, list[BilledLine]] = defaultdict(list)
    seen: Counter[str] = Counter()
    for line in group:
        charges[seen[line.jurisdiction]].append(line)
        seen[line.jurisdiction] += 1
    whole = group[0].whole_quantity
    if whole is not None and len(charges) > 1:
        yield list(charges.values())
        if abs(total(line.quantity for line in group)) > abs(whole):
            return  # Parts cannot come to more than their whole.
    yield [group]


def _repeats(lines: list[BilledLine]) -> list[Repeat]:
    rows: dict[BilledLine, list[int]] = defaultdict(list)
    for line in lines:
        rows[replace(line, row=0)].append(line.row)
    return [
        Repeat(line.element.rate, own, line.amount) for line, own in rows.items() if own[1:] and line.amount
    ]
