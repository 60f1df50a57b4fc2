"""A tariff as billing reads it: one issuing carrier's rates and terms, found by date."""

from bisect import bisect_right
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeVar, assert_never

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO
from carriers.tariffs.rules.applicability import Applicability
from carriers.tariffs.rules.terms.base import Terms
from carriers.tariffs.rules.terms.billing import LateChargeTerms
from carriers.tariffs.rules.words import Basis

T = TypeVar("T", bound=Terms)


@dataclass(frozen=True)
class Citation:
    revision_id: int
    sheet: str
    section: str

    def __str__(self) -> str:
        return f"{self.sheet}, section {self.section}" if self.section else self.sheet


@dataclass(frozen=True)
class FiledRate:
    id: int
    code: str
    name: str
    kind: str
    unit: str
    applies: Applicability
    cell: str
    amount: Decimal | None
    reference: str
    is_uncertain: bool
    citation: Citation
    usoc: str = ""


@dataclass(frozen=True)
class Price:
    amount: Decimal
    rate: FiledRate  # the rate of the account's own tariff
    source: FiledRate  # where the amount is printed: that rate, or its federal counterpart
    contract: str = ""  # the number of the agreement whose price replaces the tariff's

    @property
    def is_federal(self) -> bool:
        return self.source is not self.rate


@dataclass(frozen=True)
class Edition:
    """Everything in force from one date."""

    effective_date: date
    rates: dict[str, FiledRate] = field(default_factory=dict)
    terms: dict[str, tuple[Terms, Citation]] = field(default_factory=dict)

    @cached_property
    def bases(self) -> set[Basis | None]:
        """What its rates are charged on."""
        return {rate.applies.basis for rate in self.rates.values()}


@dataclass(frozen=True)
class RateBook:
    tariff_id: int
    code: str
    editions: tuple[Edition, ...]  # oldest first
    federal: "RateBook | None" = None
    is_interstate: bool = False
    interstate: "RateBook | None" = None  # the tariff that an account names beside this state tariff

    @property
    def state_book(self) -> "RateBook | None":
        """What prices an account's intrastate charges. It may have an interstate tariff alone."""
        return None if self.is_interstate else self

    @property
    def interstate_book(self) -> "RateBook | None":
        return self if self.is_interstate else self.interstate

    def as_of(self, day: date) -> "RateBook":
        """A book in which the rates and terms of `day` have always been in force."""
        return replace(
            self,
            editions=(replace(self.on(day), effective_date=date.min),),
            federal=self.federal and self.federal.as_of(day),
            interstate=self.interstate and self.interstate.as_of(day),
        )

    def with_terms_of(self, other: "RateBook") -> "RateBook":
        """With the other book's terms, of each kind that this one lacks."""
        editions = []
        for day in sorted({edition.effective_date for edition in (*self.editions, *other.editions)}):
            own = self.on(day)
            editions.append(Edition(day, own.rates, other.on(day).terms | own.terms))
        return replace(self, editions=tuple(editions))

    def on(self, day: date) -> Edition:
        at = bisect_right(self.editions, day, key=lambda edition: edition.effective_date)
        return self.editions[at - 1] if at else Edition(date.min)

    def terms(self, kind: type[T], day: date) -> T | None:
        found, _ = self.on(day).terms.get(kind.kind, (None, None))
        return found if isinstance(found, kind) else None

    def required(self, kind: type[T], day: date) -> T:
        found = self.terms(kind, day)
        if found is None:
            reason = f"Tariff {self.code} has no “{kind.title}” terms in force on {day}."
            raise Missing(reason, wanted.Provision(self.tariff_id, terms=kind.kind, day=day))
        return found

    def cite(self, kind: type[Terms], day: date) -> Citation:
        self.required(kind, day)
        _, citation = self.on(day).terms[kind.kind]
        return citation

    def rate(self, code: str, day: date) -> FiledRate:
        rate = self.on(day).rates.get(code)
        if rate is None:
            reason = f"Tariff {self.code} has no rate {code} in force on {day}."
            raise Missing(reason, wanted.Provision(self.tariff_id, rate=code, day=day))
        return rate

    def price(self, code: str, day: date) -> Price:
        """The filed price, or the federal one where the tariff refers to it."""
        rate = self.rate(code, day)
        if rate.cell == "reference" and not rate.is_uncertain:
            return self.federal_price(code, day)
        return Price(self._amount(rate), rate, rate)

    def federal_price(self, code: str, day: date) -> Price:
        """The price under the same code in the companion, or else in the account's interstate tariff."""
        rate = self.rate(code, day)
        for book in filter(None, (self.federal, self.interstate)):
            if source := book.on(day).rates.get(code):
                return Price(book._amount(source), rate, source)
        if self.federal is None:
            reason = f"Rate {code} needs a federal price, and {self.code} has no federal companion."
            raise Missing(reason, wanted.Companion(self.tariff_id))
        reason = f"Tariff {self.federal.code} has no rate {code} in force on {day}."
        raise Missing(reason, wanted.FederalRate(self.federal.tariff_id, code, day))

    def daily_factor(self, terms: LateChargeTerms, day: date) -> Fraction:
        price = self.price(terms.rate, day)
        if reason := terms.misreading(price.rate.unit, price.amount):
            raise Missing(reason, wanted.Provision(self.tariff_id, day, terms=terms.kind))
        figure = Fraction(price.amount)
        match terms.basis:
            case "fraction a day":
                return figure
            case "percent a year":
                return figure / 100 / 365
            case "percent a month":
                return figure / 100 / 30
            case _:
                assert_never(terms.basis)

    def _amount(self, rate: FiledRate) -> Decimal:
        if rate.is_uncertain:
            cause = "is uncertain and has not been confirmed"
        elif rate.cell == "no-charge":
            return ZERO
        elif rate.amount is not None:
            return rate.amount
        elif rate.cell == "icb":
            cause = "is priced case by case (ICB)"
        else:
            cause = "has no known figure"
        reason = f"Rate {rate.code} of tariff {self.code} ({rate.citation.sheet}) {cause}."
        raise Missing(reason, wanted.RateAmount(rate.citation.revision_id))
