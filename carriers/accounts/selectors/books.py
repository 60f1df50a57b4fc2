from collections.abc import Callable, Iterator
from datetime import date
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet

from carriers.accounts.models import Account
from carriers.accounts.selectors.accounts import with_tariff_on
from carriers.directory.models import Carrier
from carriers.tariffs.models import Tariff
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.selectors import rate_book

Books = Callable[[Account, date], RateBook]


def book_finder() -> Books:
    """Finds the books of many accounts, reading each tariff once.

    Unlike a bill, a report does not wait for its carrier to be matched with an issuer of a shared tariff.
    """
    read = cache(rate_book)
    return lambda account, day: read(account.arrangement_on(day).tariff, account.carrier.issuer_code)


class Group(NamedTuple):
    """The accounts of one carrier under one tariff."""

    carrier: Carrier
    tariff: Tariff
    book: RateBook
    accounts: QuerySet[Account]


def groups_on(accounts: QuerySet[Account], day: date) -> Iterator[Group]:
    """Divides thousands of accounts by their book on `day`, without reading them."""
    placed = with_tariff_on(accounts, day)
    pairs = sorted(placed.values_list("carrier", "tariff_then").order_by().distinct())
    carriers = Carrier.objects.in_bulk()
    tariffs = Tariff.objects.select_related("federal").in_bulk()
    for carrier_id, tariff_id in pairs:
        carrier = carriers[carrier_id]
        tariff = tariffs[tariff_id]
        own = placed.filter(carrier=carrier, tariff_then=tariff.pk)
        yield Group(carrier, tariff, rate_book(tariff, carrier.issuer_code), own)


def terms_book(account: Account, day: date) -> RateBook:
    return book_finder()(account, day)
