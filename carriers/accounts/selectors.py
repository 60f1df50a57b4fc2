from datetime import date

from carriers.accounts.models import Account
from carriers.tariffs.book import RateBook
from carriers.tariffs.selectors import carrier_book


def account_book(account: Account, day: date) -> RateBook:
    """The rates and terms of the tariff that the account is under on `day`."""
    return carrier_book(account.arrangement_on(day).tariff, account.carrier)
