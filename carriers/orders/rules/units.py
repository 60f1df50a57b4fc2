"""Installation charges, and the shares of them that a tariff takes for other work."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Literal

from accesstariff.core.values.money import figure
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import percentages
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.orders import CicTerms, MoveTerms, RearrangementTerms
from carriers.tariffs.rules.words import OrderRole

Share = Literal["whole", "added CIC", "extra CIC", "move", "rearrangement", "stand-in"]


@dataclass(frozen=True)
class Units:
    """A quantity of a one-time rate. `share` names the terms that give its percentage."""

    rate_code: str
    quantity: Decimal
    share: Share = "whole"

    def item(self, blank: OneTime, book: RateBook, day: date) -> OneTime:
        item = replace(blank, rate_code=self.rate_code, quantity=self.quantity)
        if self.share == "whole":
            return item
        (first, further), why = _percentages(self.share, book, day)
        is_further = book.rate(self.rate_code, day).applies.has_role(OrderRole.ADDITIONAL)
        return replace(item, percent=further if is_further else first, steps=(why,))


def _percentages(share: Share, book: RateBook, day: date) -> tuple[tuple[Decimal, Decimal], str]:
    """For a first unit and for each further one, and the reason."""
    if share == "added CIC":
        why = f"Each added CIC costs a part of a trunk ({book.cite(CicTerms, day)})."
        return percentages(book, day, book.required(CicTerms, day).rates), why
    if share == "extra CIC":
        why = f"Each CIC but one costs a part of a trunk ({book.cite(CicTerms, day)})."
        return percentages(book, day, [book.required(CicTerms, day).new_rate]), why
    terms = book.required(MoveTerms, day) if share == "move" else book.required(RearrangementTerms, day)
    codes = terms.rates
    if share == "stand-in":
        codes = (book.required(RearrangementTerms, day).stand_in_rate,)
    first, further = percentages(book, day, codes, terms.percent)
    why = f"{terms.title}: {figure(first)}% of installation ({book.cite(type(terms), day)})."
    return (first, further), why
