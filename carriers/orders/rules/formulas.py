"""What a charge is worked out from. A charge stores its formula, so each pricing uses today's tariff.

Formulas are stored as JSON: keep their names, and give new fields a default.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure
from carriers.orders.rules.calculation import Calculation, calculated
from carriers.orders.rules.cancellation import cancellation_charge, expedite_charge
from carriers.orders.rules.construction import ContractState, termination_charge, underuse_charge
from carriers.orders.rules.daily import capped_days
from carriers.orders.rules.elements import Element, monthly_charge
from carriers.orders.rules.items import labor_items
from carriers.orders.rules.labor import estimate_cap, half_hours, is_engineering
from carriers.orders.rules.leaving import minimum_months
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import PriceList
from carriers.orders.rules.units import Units
from carriers.tariffs.rules.terms.orders import CancellationTerms, OrderTerms
from carriers.tariffs.rules.terms.services import DailyCapTerms

DESCRIPTION_LENGTH = 200


@dataclass(frozen=True)
class FormulaInputs:
    """What a formula reads besides its own fields."""

    prices_on: Callable[[date], PriceList]
    blank: OneTime  # what all of the charge's items share
    contract: ContractState | None = None


@dataclass(frozen=True, kw_only=True)
class Formula:
    day: date  # whose rates and terms apply
    note: str = ""  # ends the description of each item

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        """One for each line of the bill. No two have the same rate."""
        raise NotImplementedError

    def _at_rate(self, inputs: FormulaInputs, rate_code: str, **fields: Any) -> OneTime:
        return replace(inputs.blank, description=self.note, rate_code=rate_code, **fields)

    def _fixed(self, inputs: FormulaInputs, name: str, result: Calculation) -> OneTime:
        description = ", ".join(filter(None, [name, self.note]))[:DESCRIPTION_LENGTH]
        return replace(inputs.blank, description=description, steps=result.steps, fixed=result)


@dataclass(frozen=True, kw_only=True)
class Installation(Formula):
    """An installation charge, or the share of it that the tariff takes for other work."""

    kind: Literal["installation"] = "installation"
    units: Units

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        item = self.units.item(inputs.blank, inputs.prices_on(self.day).book, self.day)
        return [replace(item, description=self.note)]


@dataclass(frozen=True, kw_only=True)
class PartTime(Formula):
    kind: Literal["part time"] = "part time"
    daily_code: str
    monthly_code: str
    units: Decimal
    days: int

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        prices = inputs.prices_on(self.day)
        circuit = inputs.blank.circuit
        if self.monthly_code and prices.book.terms(DailyCapTerms, self.day):
            daily = prices.price(self.daily_code, circuit, self.day)
            monthly = prices.price(self.monthly_code, circuit, self.day)
            capped = capped_days(
                prices.book,
                self.day,
                daily=daily.amount,
                monthly=monthly.amount,
                days=self.days,
                units=self.units,
            )
            if capped:
                return [self._fixed(inputs, daily.rate.name[:140], capped)]
        step = f"{figure(self.units)} for {self.days} days."
        return [self._at_rate(inputs, self.daily_code, quantity=self.units * self.days, steps=(step,))]


@dataclass(frozen=True, kw_only=True)
class Expedite(Formula):
    kind: Literal["expedite"] = "expedite"
    installation: tuple[Units, ...]
    gained: int
    interval: int

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        one_time = _one_time_total(self.installation, inputs, self.day)
        book = inputs.prices_on(self.day).book
        result = expedite_charge(
            book, self.day, one_time=one_time, gained=self.gained, interval=self.interval
        )
        return [self._fixed(inputs, "Expedited order charge", result)]


@dataclass(frozen=True)
class OrderContents:
    """What an order would install, and what it would put in service."""

    installation: tuple[Units, ...] = ()
    services: tuple[Element, ...] = ()

    def one_time(self, inputs: FormulaInputs, day: date) -> Fraction:
        return _one_time_total(self.installation, inputs, day)

    def minimum_period(self, inputs: FormulaInputs, day: date) -> Fraction:
        prices = inputs.prices_on(day)
        each_owes = (
            monthly_charge(prices, each, day).exact * minimum_months(prices, each, day)
            for each in self.services
        )
        return sum(each_owes, Fraction(0))


@dataclass(frozen=True, kw_only=True)
class Cancellation(Formula):
    """Cancelling all but the part `kept`. If nothing is kept, the order charge is owed too."""

    kind: Literal["cancellation"] = "cancellation"
    ordered: OrderContents
    kept: OrderContents | None = None
    received_date: date
    confirmed_date: date
    service_date: date
    cost: Decimal | None = None
    is_company_late: bool = False

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        book = inputs.prices_on(self.day).book
        kept = self.kept or OrderContents()
        due = self.service_date
        is_from_receipt = book.required(CancellationTerms, self.day).day_one == "receipt"
        result = cancellation_charge(
            book,
            one_time=self.ordered.one_time(inputs, due) - kept.one_time(inputs, due),
            minimum_period=self.ordered.minimum_period(inputs, due) - kept.minimum_period(inputs, due),
            ordered=self.received_date if is_from_receipt else self.confirmed_date,
            service_date=due,
            cancelled=self.day,
            cost=self.cost,
            is_company_late=self.is_company_late,
        )
        if self.kept:
            return [self._fixed(inputs, "Partial cancellation charge", result)]
        items = [self._fixed(inputs, "Cancellation charge", result)]
        terms = book.terms(OrderTerms, self.day)
        if result.amount and terms and terms.rate:
            items.append(self._at_rate(inputs, terms.rate))
        return items


@dataclass(frozen=True, kw_only=True)
class Labor(Formula):
    """`work` is a labor item's code. `minutes` are each person's, by "basic-time" and the like."""

    kind: Literal["labor"] = "labor"
    work: str
    minutes: dict[str, int]
    people: int = 1
    is_call_out: bool = False
    is_stand_by: bool = False
    estimate: Decimal | None = None

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        prices = inputs.prices_on(self.day)
        work = labor_items(prices.book, self.day).get(self.work)
        if work is None:
            raise Refusal(f"Tariff {prices.book.code} has no labor rate {self.work} on {self.day}.")
        times = half_hours(
            prices.book,
            self.day,
            work,
            self.minutes,
            is_call_out=self.is_call_out,
            is_stand_by=self.is_stand_by,
        )
        items = [
            self._at_rate(
                inputs,
                time.rate.code,
                quantity=Decimal(self.people * time.count),
                steps=(*time.steps, f"{self.people} working × {time.count} half hours at this rate."),
            )
            for time in times
        ]
        if self.estimate is None or not is_engineering(work):
            return items
        cap = estimate_cap(prices.book, self.day, self.estimate)
        if cap is None:
            return items
        full = [item.calculate(prices) for item in items]
        if sum(each.amount for each in full) <= cap.amount:
            return items
        distinct_steps = dict.fromkeys(step for each in full for step in each.steps)
        held = calculated(cap.exact, cap.citation, *distinct_steps, *cap.steps)
        return [self._fixed(inputs, "Engineering held to its estimate", held)]


@dataclass(frozen=True, kw_only=True)
class Termination(Formula):
    """Giving up some units of special construction. `cost` is what is still unrecovered on the whole."""

    kind: Literal["termination"] = "termination"
    units: int
    cost: Decimal
    end_date_before: date | None = None  # the contract's, to put back if this is taken back

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        contract = inputs.contract
        book = inputs.prices_on(self.day).book
        assert contract
        result = termination_charge(
            book,
            self.day,
            cost=self.cost,
            liability=contract.liability,
            ended=self.units,
            units=contract.units,
        )
        return [self._fixed(inputs, f"{contract.name}, termination", result)]


@dataclass(frozen=True, kw_only=True)
class Underuse(Formula):
    kind: Literal["underuse"] = "underuse"
    used: int
    years: int

    def items(self, inputs: FormulaInputs) -> list[OneTime]:
        contract = inputs.contract
        book = inputs.prices_on(self.day).book
        assert contract
        if contract.yearly is None:
            raise Refusal(f"{contract.name} has no underuse charge.")
        result = underuse_charge(
            book,
            self.day,
            units=contract.units_left,
            used=self.used,
            yearly=contract.yearly,
            years=self.years,
        )
        return [self._fixed(inputs, f"{contract.name}, underuse", result)]


AnyFormula = Installation | PartTime | Expedite | Cancellation | Labor | Termination | Underuse


def _one_time_total(installation: Iterable[Units], inputs: FormulaInputs, day: date) -> Fraction:
    prices = inputs.prices_on(day)
    items = (units.item(replace(inputs.blank, day=day), prices.book, day) for units in installation)
    return sum((item.calculate(prices).exact for item in items), Fraction(0))
