"""Which of an account's tariffs charge for a service or a one-time charge."""

from datetime import date
from enum import Enum

from carriers.tariffs.rules.book import FiledRate, RateBook


class Coverage(Enum):
    INTRASTATE = "intrastate"
    INTERSTATE = "interstate"
    SPLIT = "split by the PIU"


def rate_coverage(book: RateBook, code: str, interstate_code: str, day: date) -> Coverage:
    """The state tariff's rate says. Without one, an unsplit interstate rate is wholly interstate."""
    if rate := _found(book.state_book, code, day):
        return Coverage.SPLIT if rate.applies.is_split else Coverage.INTRASTATE
    rate = _found(book.interstate_book, interstate_code or code, day)
    return Coverage.INTERSTATE if rate and not rate.applies.is_split else Coverage.SPLIT


def piu_scope(book: RateBook, code: str, interstate_code: str, day: date) -> str:
    """The rate's own PIU, such as that for entrance facilities. Empty if it has none."""
    rate = _found(book.state_book, code, day) or _found(book.interstate_book, interstate_code or code, day)
    return rate.applies.piu_scope if rate else ""


def _found(book: RateBook | None, code: str, day: date) -> FiledRate | None:
    return book.on(day).rates.get(code) if book else None
