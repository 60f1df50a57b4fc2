"""An account's prices: those of its tariff, and its contracts for what the tariff prices case by case."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from carriers.tariffs.rules.book import Price, RateBook


@dataclass(frozen=True)
class Agreement:
    reference: str
    rate_code: str
    circuit: str
    amount: Decimal
    start_date: date
    end_date: date | None
    minimum_months: int | None
    is_dedicated: bool
    is_negotiated: bool = False  # It replaces a price that the tariff states.
    is_interstate: bool = False  # It is for a rate of the interstate tariff.


@dataclass(frozen=True)
class PriceList:
    account_id: int
    book: RateBook
    agreements: tuple[Agreement, ...] = ()

    @property
    def interstate(self) -> "PriceList":
        """The account's prices under its interstate tariff. Raises `Missing` if it has none."""
        book = self.book.interstate_book
        if book is None:
            raise Missing(
                "An interstate charge needs the account's interstate tariff.", wanted.Piu(self.account_id)
            )
        return replace(self, book=book)

    def price(self, code: str, circuit: str, day: date) -> Price:
        rate = self.book.rate(code, day)
        agreement = self.agreement(code, circuit, day)
        if agreement and agreement.is_negotiated:
            return Price(agreement.amount, rate, rate, contract=agreement.reference)
        if rate.cell != "icb" or rate.is_uncertain:
            return self.book.price(code, day)
        if agreement:
            return Price(agreement.amount, rate, rate)
        reason = f"Rate {code} is priced case by case ({rate.citation}), and no contract covers {day}."
        raise Missing(reason, wanted.ContractPrice(self.account_id, code, day))

    def notes(self, code: str, circuit: str, day: date) -> tuple[str, ...]:
        agreement = self.agreement(code, circuit, day)
        return (f"The price is that of contract {agreement.reference}.",) if agreement else ()

    def agreement(self, code: str, circuit: str, day: date) -> Agreement | None:
        """The circuit's own contract, or else one for the whole account. The newest wins."""
        is_icb = self.book.rate(code, day).cell == "icb"
        found = (
            each
            for each in self.agreements
            if each.rate_code == code
            and each.is_interstate == self.book.is_interstate
            and (is_icb or each.is_negotiated)
            and each.circuit in (circuit, "")
            and each.start_date <= day <= (each.end_date or day)
        )
        return max(found, key=lambda each: (each.circuit, each.start_date), default=None)


def percentages(
    book: RateBook, day: date, codes: Sequence[str], otherwise: Decimal = Decimal(100)
) -> tuple[Decimal, Decimal]:
    """The percentages that terms name for a first unit, and for each further one."""
    found = [book.price(code, day).amount for code in codes] or [otherwise]
    return found[0], found[-1]
