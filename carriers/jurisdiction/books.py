from collections.abc import Callable
from datetime import date
from functools import cache

from carriers.accounts.models import Account
from carriers.tariffs.book import RateBook
from carriers.tariffs.selectors import rate_book

Books = Callable[[Account, date], RateBook]


def book_finder() -> Books:
    """Finds the books of many accounts, reading each tariff once.

    Unlike a bill, a report does not wait for its carrier to be matched with an issuer of a shared tariff.
    """
    read = cache(rate_book)
    return lambda account, day: read(account.arrangement_on(day).tariff, account.carrier.issuer_code)


def terms_book(account: Account, day: date) -> RateBook:
    return book_finder()(account, day)
