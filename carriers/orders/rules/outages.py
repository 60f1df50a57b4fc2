"""Credit for the time that a service was out."""

from datetime import date, datetime
from fractions import Fraction
from math import ceil
from typing import get_args

from accesstariff.core.values.money import Exact, dollars
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import Exclusion, OutageTerms

MINUTES_IN_MONTH = 30 * 24 * 60
SURRENDER = "given up at the company's request"
CAUSES: tuple[str, ...] = ("", SURRENDER, *get_args(Exclusion))  # the first is a fault of the company's


def known_cause(text: str) -> str:
    """The cause that `text` names in any case and spacing, or else `text` itself."""
    letters = "".join(text.casefold().split())
    return next((cause for cause in CAUSES if cause.replace(" ", "") == letters), text)


def outage_credit(
    book: RateBook, day: date, *, monthly: Exact, minutes: int, is_dedicated: bool, cause: str = ""
) -> Calculation:
    """The credit for one outage, before the floor, which looks at all outages with one cause."""
    terms = book.terms(OutageTerms, day)
    if terms is None:
        return calculated(0, None, f"Tariff {book.code} gives no credit for outages.")
    citation = book.cite(OutageTerms, day)
    if cause in terms.exclusions:
        return calculated(0, citation, f"The tariff gives no credit for this cause: {cause}.")
    if cause == SURRENDER and terms.surrender_minutes:
        length = terms.surrender_minutes
        rest = "any part of one"
        periods = ceil(Fraction(minutes, length))
    else:
        length = terms.dedicated_minutes if is_dedicated else terms.switched_minutes
        rest = "over half of one"
        if minutes < length:
            return calculated(
                0, citation, f"{duration(minutes)} is under the threshold of {duration(length)}."
            )
        periods, minutes_over = divmod(minutes, length)
        if 2 * minutes_over > length:
            periods += 1
    in_month = Fraction(MINUTES_IN_MONTH, length)
    credit = Fraction(monthly) * periods / in_month
    steps = [
        f"{duration(minutes)} counts as {periods} × {duration(length)}, with {rest} counting in full.",
        f"{money(monthly)} a month × {periods} / {in_month} = {money(credit)}",
    ]
    if periods > in_month:
        return calculated(
            monthly, citation, *steps, f"A month's credit is at most its charge, {money(monthly)}."
        )
    return calculated(credit, citation, *steps)


def under_floor(book: RateBook, day: date, credit: Exact) -> str:
    """Why a credit is too small to be given, or "" if it is not."""
    terms = book.terms(OutageTerms, day)
    if terms and 0 < credit < terms.floor:
        return f"The tariff gives no credit under {dollars(terms.floor)}."
    return ""


def elapsed_minutes(reported: datetime, restored: datetime) -> int:
    # Timestamps, because the difference of two local times ignores a change of the clocks.
    return int(restored.timestamp() - reported.timestamp()) // 60


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return f"{hours:,} h {rest} min".removeprefix("0 h ").removesuffix(" 0 min")
