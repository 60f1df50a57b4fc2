"""Records as the arithmetic reads them."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import fields, replace
from datetime import date
from functools import cache
from typing import Any, TypeVar

from django.db.models import Q
from django.utils.timezone import localdate

from accesstariff.core.values.money import dollars
from accesstariff.core.values.periods import add_months
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.orders.models import Outage, ScheduleEntry, Service, TrunkGroup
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
    return tuple(_copy(Agreement, contract) for contract in account.contracts.all())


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
    closes = account.end_date
    billed = account.services.filter(start_date__lte=closes or date.max, is_certified_interstate=False)
    services = billed.order_by("circuit", "pk").prefetch_related("reductions")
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
    ended = account.outages.exclude(restored_at=None).order_by("restored_at", "pk")
    return [as_interruption(outage) for outage in ended.prefetch_related("services")]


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
    charges = account.charges.select_related("revision__sheet__tariff", "construction")
    entries = ScheduleEntry.objects.filter(construction__account=account, kind=ScheduleEntry.Kind.CHARGE)
    prices_on = price_lists(account, book_on)
    return [
        *(item for each in charges.order_by("incurred_date", "pk") for item in billed_items(each, prices_on)),
        *(item for entry in entries for item in _payments(account, entry)),
    ]


def _payments(account: Account, entry: ScheduleEntry) -> Iterator[OneTime]:
    contract = entry.construction
    citation = account_book(account, contract.approved_date).cite(ConstructionTerms, contract.approved_date)
    for month in range(entry.months):
        if (day := add_months(entry.day, month)) <= (contract.end_date or day):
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
    rows = (account.services, account.trunkgroups)
    return sorted({row.circuit for own in rows for row in own.filter(~Q(circuit=""), end_date=None)})


def _copy(kind: type[T], record: Any, **given: Any) -> T:
    return kind(**{f.name: getattr(record, f.name) for f in fields(kind) if f.name not in given}, **given)
