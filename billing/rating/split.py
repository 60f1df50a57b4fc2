"""Dividing minutes, queries and other charges between jurisdictions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO, figure, half_up, share
from billing.rating.lines import Step, product
from billing.usage.rules.totals import LOCAL, TOLL, Seconds
from carriers.jurisdiction.rules.factors import Factor, FactorSet, scopes_of
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms, PvuTerms

INTRASTATE = "intrastate"
VOIP = "voip"
INTERSTATE = "interstate"
JURISDICTIONS = {INTRASTATE: "Intrastate", VOIP: "VoIP", INTERSTATE: "Interstate", LOCAL: "Local"}


@dataclass(frozen=True)
class Split:
    quantities: dict[str, Any]  # Decimals, or Fractions for a share of calls, by jurisdiction
    steps: tuple[Step, ...]
    factors: tuple[Factor, ...]
    is_credited: bool = False  # for resale


@dataclass(frozen=True)
class Splitter:
    """The factors and terms of one account on one day."""

    account_id: int
    book: RateBook
    factors: FactorSet
    day: date
    service: str = ""  # the feature group of the calls, or of the order behind a charge
    own_scope: str = ""  # a service that may have a PIU of its own, such as 900 calls or entrance facilities
    _pius: dict[tuple[str, int | None], Factor] = field(default_factory=dict, init=False, compare=False)

    def minutes(
        self,
        seconds: Seconds,
        traffic: str,
        office_id: int,
        *,
        nearest: bool = False,
        locality: str = "",
        unknown_at: Mapping[int, Fraction] | None = None,
    ) -> Split:
        """Round to whole minutes, and take out the interstate share, the local share and the VoIP share.

        `locality` is what the calls' exchanges say, if anything. `unknown_at` has the seconds of unknown
        place by office, if the calls are those of several.
        """
        exact = seconds.all / 60
        whole = half_up(exact) if nearest else Decimal(ceil(exact))
        rounding = "to the nearest minute" if nearest else "up"
        steps = [
            Step(
                "Minutes",
                f"{figure(seconds.all)} seconds = {figure(exact, 4)}, rounded {rounding}: {whole:,}",
            )
        ]
        if not whole:
            return Split({}, tuple(steps), ())
        if locality == LOCAL:
            steps.append(Step("Local minutes", "All of them, by the exchanges at the calls' two ends."))
            return Split({LOCAL: whole}, tuple(steps), ())
        local_factor = None if locality == TOLL else self.local_factor(traffic, office_id)
        local = ZERO
        # A call within an MTA is local, across states too.
        if local_factor and local_factor.kind == "intermta":
            local = half_up(product(whole, 1 - share(local_factor.percent)), 2)
            steps.append(Step("Local minutes", f"{whole:,} × (1 − {local_factor}) = {local:,}"))
            whole -= local
        unknown_by_piu: dict[Factor, Fraction] = defaultdict(Fraction)
        for office, unknown in (unknown_at or {}).items():
            unknown_by_piu[self.piu(traffic, office)] += unknown
        if len(unknown_by_piu) > 1:
            pius, in_state, arithmetic = _call_by_call(whole, seconds, unknown_by_piu)
        else:
            pius, in_state, arithmetic = self._in_state(
                whole, seconds, traffic, min(unknown_at or [office_id])
            )
        interstate = whole - in_state
        steps.append(Step("In-state minutes", f"{arithmetic} = {in_state:,}"))
        steps.append(Step("Interstate minutes", f"{whole:,} − {in_state:,} = {interstate:,}"))
        if local_factor and local_factor.kind == "plu":
            local = half_up(product(in_state, share(local_factor.percent)), 2)
            steps.append(Step("Local minutes", f"{in_state:,} × {local_factor} = {local:,}"))
            steps.append(Step("In-state toll minutes", f"{in_state:,} − {local:,} = {in_state - local:,}"))
            in_state -= local
        pvu, pvu_factors = self.pvu("terminating" if traffic == "terminating" else "originating", office_id)
        voip = half_up(product(in_state, share(pvu)), 2) if pvu else ZERO
        if len(pvu_factors) == 2:
            customer, carrier = (f"{factor.percent:f}%" for factor in pvu_factors)
            steps.append(Step("PVU", f"{customer} + {carrier} × (1 − {customer}) = {figure(pvu)}%"))
        if pvu:
            steps.append(Step("VoIP minutes", f"{in_state:,} × {figure(pvu)}% = {voip:,}"))
            steps.append(Step("Intrastate minutes", f"{in_state:,} − {voip:,} = {in_state - voip:,}"))
        quantities = {INTRASTATE: in_state - voip, VOIP: voip, INTERSTATE: interstate}
        if local:
            quantities[LOCAL] = local
        factors = tuple(factor for factor in (*pius, local_factor, *pvu_factors) if factor)
        return Split(quantities, tuple(steps), factors)

    def local_factor(self, traffic: str, office_id: int) -> Factor | None:
        if traffic == "toll-free" or not self.factors.has_local:
            return None
        return self.factors.local(traffic, self.day, office_id, self.service)

    def queries(self, count: int, office_id: int) -> Split:
        return _by_piu(Decimal(count), self.piu("toll-free", office_id), "queries")

    def facility(self, quantity: Decimal) -> Split:
        """For monthly and one-time charges."""
        return _by_piu(quantity, self.facility_piu(), "quantity")

    def facility_piu(self) -> Factor:
        """A PIU for facilities comes before one for all traffic, even that of a single feature group."""
        scope = self._terms.facility_scope
        piu = self._single_piu() or self.piu(scope)
        if piu.service and piu.scope not in (scope, self.own_scope) and not self._is_locked(piu):
            for_account = self.factors.governing("piu", (scope,), self.day)
            if for_account and for_account.scope == scope:
                return for_account
        return piu

    def _single_piu(self) -> Factor | None:
        """A customer that gives one PIU for both directions has it on its facilities too."""
        if not self._terms.monthly_originating or self.own_scope:
            return None
        given = FactorSet(tuple(each for each in self.factors.factors if not each.is_developed_monthly))
        one, other = (
            given.governing("piu", (way,), self.day, None, self.service)
            for way in (self._terms.facility_scope, "terminating")
        )
        return one if one and one == other and one.source != "default" else None

    def piu(self, traffic: str, office_id: int | None = None) -> Factor:
        if (traffic, office_id) not in self._pius:
            self._pius[traffic, office_id] = self._find_piu(traffic, office_id)
        return self._pius[traffic, office_id]

    def _find_piu(self, traffic: str, office_id: int | None) -> Factor:
        """A locked PIU comes first, then the service's own, one developed from calls, and a reported one."""
        reported = self.factors.governing("piu", scopes_of(traffic), self.day, office_id, self.service)
        if reported and self._is_locked(reported):
            return reported
        own = self._own_piu(office_id)
        if piu := own or self._developed(traffic) or self._monthly(traffic, office_id) or reported:
            return piu
        reason = (
            f"There is no {traffic} PIU for {self.day}. Enter the PIU on the account's order, or a report."
        )
        raise Missing(reason, wanted.Piu(self.account_id))

    def _own_piu(self, office_id: int | None) -> Factor | None:
        scope = self.own_scope
        if not scope:
            return None
        reported = self.factors.only_for(scope).governing("piu", (scope,), self.day, office_id, self.service)
        if reported is None and scope in self._terms.interstate_unless_reported:
            return Factor("piu", scope, Decimal(100), "default")
        return reported

    def _monthly(self, traffic: str, office_id: int | None) -> Factor | None:
        """Feature Groups A and B have no call detail, and C has none on terminating calls."""
        if self.service in ("fga", "fgb"):
            return None
        if traffic == "originating" or (traffic == "terminating" and self.service == "fgc"):
            return self.factors.developed_this_month(office_id)
        return None

    def _is_locked(self, piu: Factor) -> bool:
        return piu.locked is not None and self.day in piu.locked

    def pvu(self, direction: str, office_id: int | None = None) -> tuple[Fraction, tuple[Factor, ...]]:
        """The percentage, and the factors that it comes from."""
        terms = self.book.terms(PvuTerms, self.day)
        if terms is None or direction not in terms.directions:
            return Fraction(0), ()
        if terms.fixed is not None:
            return Fraction(terms.fixed), (Factor("pvu", "all", terms.fixed, "default"),)
        reports = self.factors.only_for(direction) if direction in terms.only_own_factor else self.factors
        customer = reports.governing("pvu", (direction,), self.day, office_id)
        carrier = self.factors.sourced("carrier") if terms.adds_carrier_factor else None
        used = tuple(factor for factor in (customer, carrier) if factor)
        percent = Fraction(0)
        for factor in used:
            percent += Fraction(factor.percent) * (1 - percent / 100)
        return percent, used

    @property
    def _terms(self) -> PiuTerms:
        return self.book.required(PiuTerms, self.day)

    def _in_state(
        self, minutes: Decimal, seconds: Seconds, traffic: str, office_id: int
    ) -> tuple[tuple[Factor, ...], Decimal, str]:
        """The PIU that was used, if any, the in-state minutes, and their arithmetic."""
        if self._developed(traffic) or self._terms.split == "customer's PIU" or not seconds.identified:
            piu = self.piu(traffic, office_id)
            in_state = product(minutes, 1 - share(piu.percent))
            return (piu,), half_up(in_state, 2), f"{minutes:,} × (1 − {piu})"
        unknown = {self.piu(traffic, office_id): seconds.unknown} if seconds.unknown else {}
        return _call_by_call(minutes, seconds, unknown)

    def _developed(self, traffic: str) -> Factor | None:
        if traffic in ("toll-free", "facility"):
            return None
        return self.factors.sourced("developed", traffic) or self.factors.sourced("developed")


def _call_by_call(
    minutes: Decimal, seconds: Seconds, unknown: Mapping[Factor, Fraction]
) -> tuple[tuple[Factor, ...], Decimal, str]:
    """As `Splitter._in_state`. `unknown` has the seconds of unknown place that each PIU divides."""
    in_seconds = seconds.intrastate + sum(part * (1 - share(piu.percent)) for piu, part in unknown.items())
    parts = [f"{figure(part)} s unknown × (1 − {piu})" for piu, part in unknown.items()]
    words = f"{figure(seconds.intrastate)} s intrastate"
    if parts:
        words = f"({' + '.join([words, *parts])})"
    in_state = Fraction(minutes) * in_seconds / seconds.all
    return tuple(unknown), half_up(in_state, 2), f"{minutes:,} × {words} ÷ {figure(seconds.all)} s"


def _by_piu(quantity: Decimal, piu: Factor, noun: str) -> Split:
    intrastate = quantity * (100 - piu.percent) * Decimal("0.01")
    step = Step(
        f"Intrastate {noun}", f"{quantity:,f} × (1 − {piu}) = {figure(intrastate)}; the rest is interstate"
    )
    return Split({INTRASTATE: intrastate, INTERSTATE: quantity - intrastate}, (step,), (piu,))


def in_proportion(count: int, noun: str, minutes: Split) -> Split:
    """A count of calls, divided as their minutes are, and not rounded."""
    whole = sum(minutes.quantities.values())
    quantities = {name: count * Fraction(part) / Fraction(whole) for name, part in minutes.quantities.items()}
    steps = [
        Step(
            f"{JURISDICTIONS[name]} {noun}",
            f"{count:,} × {minutes.quantities[name]:,} ÷ {whole:,} minutes = {figure(quantity, 8)}",
        )
        for name, quantity in quantities.items()
        if quantity
    ]
    return Split(quantities, (*minutes.steps, *steps), minutes.factors)


def measured_piu(seconds: Iterable[Seconds]) -> Decimal | None:
    """Interstate over identified seconds, to a whole percent."""
    summed = sum(seconds, Seconds())
    return half_up(100 * summed.interstate / summed.identified) if summed.identified else None
