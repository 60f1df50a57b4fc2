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
from accesstariff.core.values.periods import DAY, add_months
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.accounts.selectors.accounts import account_book_finder
from carriers.accounts.selectors.books import Books
from carriers.orders.models import (
    Charge,
    Contract,
    MonthlyCount,
    Order,
    Outage,
    Reduction,
    ScheduleEntry,
    Service,
    TrunkGroup,
)
from carriers.orders.rules.calculation import calculated
from carriers.orders.rules.elements import Cut, Element
from carriers.orders.rules.interruptions import Interruption
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import Agreement, PriceList
from carriers.orders.selectors.charge_items import PricesOn, billed_items, items_of_each_tariff
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.services import ConstructionTerms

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


def order_book(order: Order, day: date) -> RateBook:
    """The rates and terms of the tariff that the order comes under."""
    prices = PriceList(order.account_id, account_book(order.account, day))
    return (prices.interstate if order.is_interstate else prices).book


def price_lists(account: Account, book_on: BookOn | None = None) -> PricesOn:
    """Finds the account's prices for any day, reading its contracts and each of its tariffs once."""
    books = account_book_finder()
    contracts = cache(lambda: agreements(account))

    def prices_on(day: date) -> PriceList:
        book = book_on(day) if book_on else books(account, day)
        return PriceList(account.pk, book, contracts())

    return prices_on


def billed_elements(account: Account) -> list[Element]:
    """The services that the account's state tariff charges for. Closing the account ends them."""
    return billed_elements_of([account])[account.pk]


def billed_elements_of(accounts: Sequence[Account]) -> dict[int, list[Element]]:
    """The `billed_elements` of many accounts, by account id."""
    elements = elements_of(accounts)
    return {pk: [each for each in own if not each.is_certified_interstate] for pk, own in elements.items()}


def elements_of(accounts: Sequence[Account]) -> dict[int, list[Element]]:
    """All services by account id, interstate ones too. One that was certified later goes on as another."""
    found = Service.objects.filter(account__in=accounts).order_by("circuit", "pk")
    services = grouped(found.prefetch_related("reductions"))
    elements = {account.pk: _until_closing(services[account.pk], account.end_date) for account in accounts}
    return {
        pk: [part for each in own for part in (each, *_once_certified(each))] for pk, own in elements.items()
    }


def _once_certified(service: Element) -> Iterator[Element]:
    for cut in service.cuts:
        if cut.reason == Reduction.Reason.INTERSTATE and cut.last_day < (service.end_date or date.max):
            yield replace(
                service,
                quantity=cut.quantity,
                start_date=cut.last_day + DAY,
                committed_date=service.committed,
                cuts=tuple(each for each in service.cuts if each.channels and each.last_day <= cut.last_day),
                is_certified_interstate=True,
            )


def _until_closing(services: list[Service], closes: date | None) -> list[Element]:
    services = [each for each in services if each.billed_from and each.billed_from <= (closes or date.max)]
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
    start = service.billed_from or service.start_date
    return _copy(
        Element, service, start_date=start, cuts=cuts, companions=(), switched_channels=0, ended_by=None
    )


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
            items[account.pk] += _charge_items(account, charge, partial(prices_on, account))
        for entry in scheduled[account.pk]:
            items[account.pk] += _payments(entry, books(account, entry.construction.approved_date))
    return items


def _charge_items(account: Account, charge: Charge, prices_on: PricesOn) -> list[OneTime]:
    arrangement = account.arrangement_billing(charge.incurred_date)
    if not charge.formula or len(arrangement.tariff_ids) == 1:
        return billed_items(charge, prices_on)
    opened = account.period_of(charge.incurred_date).start
    return items_of_each_tariff(charge, prices_on, prices_on(opened).interstate)


def counts_of(accounts: Sequence[Account]) -> dict[int, list[OneTime]]:
    """The monthly counts by account id, oldest first."""
    counts = grouped(MonthlyCount.objects.filter(account__in=accounts).order_by("day", "pk"))
    return {account.pk: [_as_item(count) for count in counts[account.pk]] for account in accounts}


def _as_item(count: MonthlyCount) -> OneTime:
    return OneTime(
        key=f"count|{count.pk}",
        origin=("orders_monthlycount_change", count.pk),
        day=count.day,
        description="as counted",
        rate_code=count.rate_code,
        interstate_rate_code=count.interstate_rate_code,
        quantity=count.quantity,
        is_monthly=True,
    )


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
