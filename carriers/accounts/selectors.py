from datetime import date

from django.db.models import QuerySet

from accesstariff.core.errors import Refusal
from carriers.accounts.models import Account
from carriers.tariffs.book import RateBook
from carriers.tariffs.selectors import carrier_book


def account_book(account: Account, day: date) -> RateBook:
    """The rates and terms of the tariff that the account is under on `day`."""
    return carrier_book(account.arrangement_on(day).tariff, account.carrier)


def accounts_named(number: str | None) -> QuerySet[Account]:
    """The account that a command's `--account` names, or all of them."""
    accounts = Account.objects.filter(number__iexact=number.strip()) if number else Account.objects.all()
    if number and not accounts:
        raise Refusal(f"--account: There is no account “{number}”.")
    return accounts
