"""Records as the arithmetic reads them."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from functools import cache, partial
from typing import Any, TypeVar

from django.db.models import Model
from django.utils.timezone import localdate

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.money import dollars
from accesstariff.core.values.periods import add_months
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.accounts.selectors.books import Books
from carriers.orders.models import Charge, Contract, Outage, ScheduleEntry, Service, TrunkGroup
from carriers.orders.rules.calculation import calculated
from carriers.orders.rules.elements import Cut, Element
from carriers.orders.rules.interruptions import Interruption
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import Agreement, PriceList
from carriers.orders.selectors.charge_items import PricesOn, billed_items
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import ConstructionTerms
from carriers.tariffs.selectors import carrier_book

T = TypeVar("T", Agreement, Cut, Element, Interruption)
BookOn = Callable[[date], RateBook]


def agreements(account: Account) -> tuple[Agreement, ...]:
    return tuple(_copy(Agreement, contract) for contract in account.contracts.all())  # they may be prefetched


def agreements_of(accounts: Sequence[Account]) -> dict[int, tuple[Agreement, ...]]:
    """The `agreements` of many accounts, by account id."""
    contracts = grouped(Contract.objects.filter(account__in=accounts))
    return {
        each.pk: tuple(_copy(Agreement, contract) for contract in contracts[each.pk]) for each in accounts
    }


def price_list(account: Account, day: date) -> PriceList:
    return PriceList(account.pk, account_book(account, day), agreements(account))


def price_lists(account: Account, book_on: BookOn | None = None) -> PricesOn:
    """Finds the account's prices for any day, reading its contracts and each of its tariffs once."""
    books = cache(carrier_book)
    contracts = cache(lambda: agreements(account))

    def prices_on(day: date) -> PriceList:
        book = book_on(day) if book_on else books(account.arrangement_on(day).tariff, account.carrier)
        return PriceList(account.pk, book, contracts())

    return prices_on


def billed_elements(account: Account) -> list[Element]:
    """The services that the account's tariff charges for. Closing the account ends them."""
    return billed_elements_of([account])[account.pk]


def billed_elements_of(accounts: Sequence[Account]) -> dict[int, list[Element]]:
    """The `billed_elements` of many accounts, by account id."""
    billed = Service.objects.filter(account__in=accounts, is_certified_interstate=False)
    services = grouped(billed.order_by("circuit", "pk").prefetch_related("reductions"))
    return {account.pk: _until_closing(services[account.pk], account.end_date) for account in accounts}


def _until_closing(services: list[Service], closes: date | None) -> list[Element]:
    services = [service for service in services if service.start_date <= (closes or date.max)]
    rates = defaultdict(list)
    for service in services:
        rates[service.circuit].append(service.rate_code)
    return [
        replace(
            as_element(service),
            end_date=min(filter(None, (service.end_date, closes)), default=None),
            companions=tuple(rates[service.circuit]) if service.circuit else (),
        )
        for service in services
    ]


def interruptions(account: Account) -> list[Interruption]:
    return interruptions_of([account])[account.pk]


def interruptions_of(accounts: Sequence[Account]) -> dict[int, list[Interruption]]:
    """The outages that have ended, by account id."""
    ended = Outage.objects.filter(account__in=accounts).exclude(restored_at=None)
    outages = grouped(ended.order_by("restored_at", "pk").prefetch_related("services"))
    return {account.pk: [as_interruption(outage) for outage in outages[account.pk]] for account in accounts}


def as_interruption(outage: Outage) -> Interruption:
    return _copy(
        Interruption,
        outage,
        reported_date=localdate(outage.reported_at),
        restored_date=localdate(outage.restored_at),
        service_ids=tuple(service.pk for service in outage.services.all()),
    )


def as_element(service: Service) -> Element:
    cuts = tuple(_copy(Cut, each) for each in service.reductions.all()) if service.pk else ()
    return _copy(Element, service, cuts=cuts, companions=(), switched_channels=0, ended_by=None)


def one_time_items(account: Account, book_on: BookOn | None = None) -> list[OneTime]:
    """The account's charges, and the payments in its schedules for special construction.

    Formulas are worked out afresh, under the account's own books unless `book_on` gives others.
    """
    prices_on = price_lists(account, book_on)
    items = [item for charge in _charges([account])[account.pk] for item in billed_items(charge, prices_on)]
    for entry in _scheduled([account])[account.pk]:
        items += _payments(entry, account_book(account, entry.construction.approved_date))
    return items


def one_time_items_of(
    accounts: Sequence[Account], books: Books, contracts: Mapping[int, tuple[Agreement, ...]]
) -> dict[int, list[OneTime]]:
    """The `one_time_items` of many accounts, by account id. `contracts` are their `agreements_of`."""

    def prices_on(account: Account, day: date) -> PriceList:
        return PriceList(account.pk, books(account, day), contracts[account.pk])

    charges = _charges(accounts)
    scheduled = _scheduled(accounts)
    items: dict[int, list[OneTime]] = {account.pk: [] for account in accounts}
    for account in accounts:
        for charge in charges[account.pk]:
            items[account.pk] += billed_items(charge, partial(prices_on, account))
        for entry in scheduled[account.pk]:
            items[account.pk] += _payments(entry, books(account, entry.construction.approved_date))
    return items


def _charges(accounts: Sequence[Account]) -> dict[int, list[Charge]]:
    charges = Charge.objects.filter(account__in=accounts).order_by("incurred_date", "pk")
    return grouped(charges.select_related("revision__sheet__tariff", "construction"))


def _scheduled(accounts: Sequence[Account]) -> dict[int, list[ScheduleEntry]]:
    entries = ScheduleEntry.objects.filter(construction__account__in=accounts, kind=ScheduleEntry.Kind.CHARGE)
    return grouped(entries.select_related("construction"), "construction.account_id")


def _payments(entry: ScheduleEntry, book: RateBook) -> Iterator[OneTime]:
    contract = entry.construction
    citation = book.cite(ConstructionTerms, contract.approved_date)
    for month in range(entry.months):
        day = add_months(entry.day, month)
        if contract.end_date is None or day <= contract.end_date:
            step = f"Payment {month + 1} of {entry.months} in the schedule: {dollars(entry.amount)}"
            yield OneTime(
                key=f"schedule|{entry.pk}|{month}",
                origin=("orders_construction_change", contract.pk),
                day=day,
                description=f"{contract}, {entry.description or contract.description}",
                circuit=contract.circuit,
                is_intrastate=contract.is_intrastate,
                fixed=calculated(entry.amount, citation, step),
            )


def current_services(account: Account, circuit: str) -> list[Service]:
    """What is on the circuit and has no last day."""
    services = account.services.filter(circuit=circuit, end_date=None).prefetch_related("reductions")
    return [service for service in services if service.remaining > 0]


def current_trunks(account: Account, circuit: str) -> TrunkGroup | None:
    return account.trunkgroups.filter(circuit=circuit, end_date=None).first()


def current_circuits(account: Account) -> list[str]:
    services = account.services.filter(end_date=None)
    trunk_groups = account.trunkgroups.filter(end_date=None)
    return sorted({each.circuit for each in (*services, *trunk_groups) if each.circuit})


def _copy(kind: type[T], record: Model, **given: Any) -> T:
    """A `kind` with the `given` fields, and the rest from the record's fields of the same names."""
    copied = {field.name: getattr(record, field.name) for field in fields(kind) if field.name not in given}
    return kind(**copied, **given)
