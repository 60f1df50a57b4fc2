"""Mending one element's lines one kind of fault at a time, so that no dollar is claimed twice."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import ZERO, cents, dollars, figure, half_up, share, total
from audits.received.rules.lines import BilledLine, Transport
from audits.received.rules.results import Fault, Result
from billing.rating.split import INTERSTATE, INTRASTATE, JURISDICTIONS, VOIP, Splitter
from billing.rating.usage_prices import jurisdiction_price, off_peak_discount
from billing.usage.rules.totals import LOCAL
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.multipliers import Multiplier, transport_multipliers
from carriers.tariffs.rules.words import Basis, Times, Treatment

if TYPE_CHECKING:
    from audits.received.rules.checking import Checker


class Mending:
    """One element's lines, as they stand after the faults found so far."""

    def __init__(self, checker: "Checker", lines: list[BilledLine], result: Result) -> None:
        self.checker = checker
        self.book = checker.book_of(lines[0])
        self.lines = lines
        self.result = result
        self.element = lines[0].element
        self.day = self.element.day or checker.day
        self.transport = self.element.transport
        self.code = self.element.rate
        self.months = _exact(self.element.months)

    def run(self) -> None:
        if self.element.is_lump_sum:
            self._note("The line has no quantity and price, so its amount is taken as billed.", self.lines)
            return
        if self.element.multiplier != 1:
            self._note(
                "The line's own multiplier, such as a term's discount, is taken as billed.", self.lines
            )
        for step in (self._arithmetic, self._rates, self._zone, self._mileage, self._jurisdiction):
            with self._noting(self.lines):
                for fault in step():
                    self.result.faults.append(fault)

    @contextmanager
    def _noting(self, lines: list[BilledLine]) -> Iterator[None]:
        try:
            yield
        except Refusal as missing:
            self._note(str(missing), lines)

    def _note(self, missing: str, lines: list[BilledLine]) -> None:
        self.result.unchecked.setdefault(missing, set()).update(line.row for line in lines)

    @property
    def _rate(self) -> FiledRate:
        return self.book.rate(self.code, self.day)

    def _adds_up(self) -> bool:
        multipliers = self._multipliers(self._rate)
        return all(extended(x.quantity, multipliers, x.price) == x.amount for x in self.lines)

    def _arithmetic(self) -> Iterator[Fault]:
        # A bill may print 0.3667 of a month, and charge for 11/30.
        printed = self.months
        in_days = Fraction(round(printed * 30), 30)
        places = -int(self.element.months.as_tuple().exponent)
        if places > 1 and half_up(in_days, places) == self.element.months and not self._adds_up():
            self.months = in_days
            self.months = in_days if self._adds_up() else printed
        multipliers = self._multipliers(self._rate)
        for at, line in enumerate(self.lines):
            amount = extended(line.quantity, multipliers, line.price)
            if amount != line.amount:
                terms = " × ".join(
                    [f"{line.quantity:,f}", *(m.words for m in multipliers), dollars(line.price)]
                )
                message = f"{terms} is {dollars(amount)}, not {dollars(line.amount)}."
                self.lines[at] = replace(line, amount=amount)
                yield Fault("Arithmetic", self._where([line]), message, line.amount - amount)

    def _rates(self) -> Iterator[Fault]:
        if self.element.is_negotiated:
            raise Refusal("A negotiated price is taken as billed.")
        rate = self._rate
        multipliers = self._multipliers(rate)
        for at, line in enumerate(self.lines):
            with self._noting([line]):
                price, citation = self._price(rate, line.jurisdiction)
                if price != line.price:
                    amount = extended(line.quantity, multipliers, price)
                    message = f"{rate.name} is {dollars(price)} ({citation}), not {dollars(line.price)}."
                    self.lines[at] = replace(line, price=price, amount=amount)
                    yield Fault("Rate", self._where([line]), message, line.amount - amount)

    def _zone(self) -> Iterator[Fault]:
        billed_rate = self._rate
        if not billed_rate.applies.zones:
            return
        zone = self.checker.true_zone(self.element, self.day)
        if zone in billed_rate.applies.zones:
            return
        alike = [
            other
            for other in self.book.on(self.day).rates.values()
            if zone in other.applies.zones
            and replace(other.applies, zones=()) == replace(billed_rate.applies, zones=())
        ]
        if len(alike) != 1:
            raise Refusal(
                f"{self.element.office} is in zone {zone}, and no one rate replaces {billed_rate.code} there."
            )
        [rate] = alike
        before = total(line.amount for line in self.lines)
        for at, line in enumerate(self.lines):
            price, _ = self._price(rate, line.jurisdiction)
            self.lines[at] = replace(
                line, price=price, amount=extended(line.quantity, self._multipliers(rate), price)
            )
        self.code = rate.code
        message = f"{self.element.office} is in zone {zone}. The rate is “{rate.name}” ({rate.citation})."
        yield Fault(
            "Rate", self._where(self.lines), message, before - total(line.amount for line in self.lines)
        )

    def _mileage(self) -> Iterator[Fault]:
        billed_rate = self._rate
        if not billed_rate.applies.is_transmission:
            return
        was = self._multipliers(billed_rate)
        true = self.checker.true_transport(self.element, self.day)
        rate = self._in_band(billed_rate, true.miles)
        multipliers = self._multipliers(rate, true)
        if rate is billed_rate and multipliers == was:
            return
        prices = [
            x.price if rate is billed_rate else self._price(rate, x.jurisdiction)[0] for x in self.lines
        ]
        mended = [
            replace(line, price=price, amount=extended(line.quantity, multipliers, price))
            for line, price in zip(self.lines, prices, strict=True)
        ]
        message = f"{self.element.office} is {true.miles} miles from its far end."
        if multipliers != was:
            message += f" The multiplier is {_words(multipliers)}, not {_words(was)}."
        if rate is not billed_rate:
            message += f" The rate is “{rate.name}” ({rate.citation})."
        overcharge = total(line.amount for line in self.lines) - total(line.amount for line in mended)
        self.lines = mended
        self.transport = true
        self.code = rate.code
        yield Fault("Mileage", self._where(self.lines), message, overcharge)

    def _jurisdiction(self) -> Iterator[Fault]:
        rate = self._rate
        if not rate.applies.is_split or rate.applies.basis is Basis.SHARED:
            return
        if rate.applies.tier:
            raise Refusal("A tier holds only part of the minutes, so its jurisdiction is taken as billed.")
        billed = {j: total(x.quantity for x in self.lines if x.jurisdiction == j) for j in JURISDICTIONS}
        due, grounds = self._split(rate, billed)
        # Bills often round each share to a whole minute.
        allowed = Decimal("0.99") if rate.applies.basis else Decimal("0.005")
        allowed *= max(Counter(line.jurisdiction for line in self.lines).values())
        left_off = self._left_off(rate)
        moved = {j: billed[j] - due[j] for j in due if billed[j] != due[j] and j not in left_off}
        if all(abs(quantity) <= allowed for quantity in moved.values()):
            return
        multipliers = self._multipliers(rate)
        overcharge = None
        with self._noting(self.lines):
            agreed = {x.jurisdiction: x.price for x in self.lines if self.element.is_negotiated}
            prices = {j: agreed[j] if j in agreed else self._price(rate, j)[0] for j in moved}
            overcharge = total(
                extended(billed[j], multipliers, price) - extended(due[j], multipliers, price)
                for j, price in prices.items()
            )
        shares = "; ".join(f"{JURISDICTIONS[j]} is {figure(due[j])}, not {figure(billed[j])}" for j in moved)
        yield Fault(
            "Jurisdiction", self._where(self.lines), f"{rate.name}, at {grounds}: {shares}.", overcharge
        )

    def _split(self, rate: FiledRate, billed: dict[str, Decimal]) -> tuple[dict[str, Decimal], str]:
        """The quantity that is due in each jurisdiction that the bill covers, and the factors behind it."""
        splitter = Splitter(0, self.checker.book, self.checker.factors, self.day)
        traffic = self._traffic(rate)
        whole = self.lines[0].whole_quantity
        covered = self._jurisdictions_priced(rate)
        local_factor = splitter.local_factor(traffic, 0) if _is_split_as_minutes(rate.applies.basis) else None
        pvu, _ = splitter.pvu("terminating" if traffic == "terminating" else "originating")
        unseen = self._left_off(rate) - (set() if pvu else {VOIP})
        # Only then do this rate's lines hold all the minutes.
        if whole is None and {INTRASTATE, INTERSTATE} <= covered and not local_factor and not unseen:
            whole = total(billed.values())
        scopes = ("toll-free", "originating") if traffic == "toll-free" else (traffic,)
        piu = self.checker.factors.governing("piu", scopes, self.day)
        if piu and whole is not None:
            in_state = half_up(Fraction(whole) * (1 - share(piu.percent)), 2 if rate.applies.basis else 6)
            due = {INTERSTATE: whole - in_state}
            grounds = [str(piu)]
            if local_factor:
                due[LOCAL] = half_up(Fraction(in_state) * share(local_factor.percent), 2)
                in_state -= due[LOCAL]
                grounds.append(str(local_factor))
            elif rate.applies.is_local:
                raise Refusal("The local share is taken as billed, because no PLU is given.")
        else:
            in_state = billed[INTRASTATE] + billed[VOIP]
            due = {}
            grounds = []
            reason = "the whole quantity is not given" if piu else "no PIU is given"
            self._note(f"The interstate share is taken as billed, because {reason}.", self.lines)
            if not {INTRASTATE, VOIP} <= covered - unseen:
                return {}, ""
        voip = ZERO
        if _is_split_as_minutes(rate.applies.basis):
            voip = half_up(Fraction(in_state) * share(pvu), 2)
            grounds.append(f"PVU {figure(pvu)}%")
        due = {INTRASTATE: in_state - voip, VOIP: voip, **due}
        return {name: due[name] for name in due if name in covered}, " and ".join(grounds) or "no PVU"

    def _left_off(self, rate: FiledRate) -> set[str]:
        """The jurisdictions with no line and a price of zero, which bills do not print."""
        free = set()
        for jurisdiction in self._jurisdictions_priced(rate) - {line.jurisdiction for line in self.lines}:
            with suppress(Refusal):  # an unknown price is not zero
                if not self._price(rate, jurisdiction)[0]:
                    free.add(jurisdiction)
        return free

    def _jurisdictions_priced(self, rate: FiledRate) -> set[str]:
        """Those in which this bill charges the rate."""
        if rate.applies.is_local:
            return {LOCAL}
        if self.book.is_interstate:
            return {VOIP, INTERSTATE}
        if self.book.interstate:
            return {INTRASTATE}
        # A bill that has interstate minutes may still leave a facility's interstate share to another.
        is_left_out = rate.applies.basis is None and all(x.jurisdiction != INTERSTATE for x in self.lines)
        is_intrastate_only = self.checker.is_intrastate_only or is_left_out
        return {INTRASTATE, VOIP} if is_intrastate_only else {INTRASTATE, VOIP, INTERSTATE}

    def _traffic(self, rate: FiledRate) -> str:
        """The scope of the PIU that splits the rate's quantity."""
        if rate.applies.basis is None:
            return "facility"
        return "toll-free" if rate.applies.basis.is_toll_free_query else self._traffic_of_calls(rate)

    def _traffic_of_calls(self, rate: FiledRate) -> str:
        if self.element.traffic:
            return self.element.traffic
        named = [word for word in rate.applies.named(Dimension.TRAFFIC) if word != "toll-free"]
        if len(named) != 1:
            raise Refusal("The line does not say its traffic, so its jurisdiction is taken as billed.")
        return named[0]

    def _price(self, rate: FiledRate, jurisdiction: str) -> tuple[Decimal, str]:
        price = jurisdiction_price(self.book, rate.code, jurisdiction, self.day)
        takes_discount = Treatment.OFF_PEAK in rate.applies.treatments
        if self.element.is_off_peak and takes_discount and not price.is_federal:
            discount = off_peak_discount(self.book, self.day)
            return (price.amount * (100 - discount) / 100).normalize(), f"{rate.citation}, less {discount:f}%"
        return price.amount, str(price.source.citation)

    def _in_band(self, rate: FiledRate, miles: int | None) -> FiledRate:
        if rate.applies.band is None or miles in rate.applies.band:
            return rate
        alike = [
            other
            for other in self.book.on(self.day).rates.values()
            if miles in (other.applies.band or ())
            and (other.kind, replace(other.applies, band=None))
            == (rate.kind, replace(rate.applies, band=None))
        ]
        if len(alike) != 1:
            raise Refusal(f"{miles} miles is outside the band of {rate.code}, and no one rate replaces it.")
        return alike[0]

    def _multipliers(self, rate: FiledRate, transport: Transport | None = None) -> tuple[Multiplier, ...]:
        transport = transport or self.transport
        if Times.MILES in rate.applies.times and transport.miles is None:
            raise Refusal(f"Rate {rate.code} is charged by the mile, and the line gives no miles.")
        if transport.miles == 0 and rate.applies.is_transmission:
            return (Multiplier(Fraction(0), "0 mi"),)
        multipliers = transport_multipliers(
            rate.applies, **vars(replace(transport, ends=transport.ends or 1))
        )
        if self.element.multiplier != 1:
            other = _exact(self.element.multiplier)
            multipliers += (Multiplier(other, figure(other)),)
        if self.months != 1:
            multipliers += (Multiplier(self.months, f"{figure(self.months)} months"),)
        return multipliers

    def _where(self, lines: list[BilledLine]) -> str:
        rows = f"row{'s' if lines[1:] else ''} {', '.join(str(line.row) for line in lines)}"
        named = (self.element.office, self.element.circuit, self.element.rate)
        return f"{' '.join(filter(None, named))}, {rows}"


def _is_split_as_minutes(basis: Basis | None) -> bool:
    """Whether it has a local share and a VoIP share."""
    return basis is not None and basis is not Basis.SHARED and not basis.is_toll_free_query


def _exact(ratio: Decimal) -> Fraction:
    """11/30 again, from the digits that it was stored as."""
    return Fraction(ratio).limit_denominator(10**13)


def extended(quantity: Decimal, multipliers: Iterable[Multiplier], price: Decimal) -> Decimal:
    return cents(Fraction(quantity) * Fraction(price) * prod(each.value for each in multipliers))


def _words(multipliers: Iterable[Multiplier]) -> str:
    return " × ".join(each.words for each in multipliers) or "1"
