"""The services and charges that an order would bring about. Nothing here is saved."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.periods import DAY
from carriers.orders.models import Charge, Order, OrderItem, Service
from carriers.orders.rules.formulas import AnyFormula, Expedite, Installation, OrderContents, PartTime
from carriers.orders.rules.items import Item, item_codes, order_items, trunk_item, units_at
from carriers.orders.rules.prices import PriceList
from carriers.orders.rules.units import Share, Units
from carriers.orders.selectors.charge_items import PricesOn, formula_charges, interstate_prices
from carriers.orders.selectors.elements import as_element, price_lists
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.terms.orders import (
    CicTerms,
    ExpediteTerms,
    MoveTerms,
    OrderTerms,
    RearrangementTerms,
    RestorationTerms,
)
from carriers.tariffs.rules.words import OrderRole

Kind = Order.Kind


@dataclass(frozen=True)
class OrderPricing:
    """An order under the rates and terms of one day."""

    order: Order
    day: date
    known_on: date = date.max  # services that begin later play no part

    @cached_property
    def prices_on(self) -> PricesOn:
        prices_on = price_lists(self.order.account)
        return interstate_prices(prices_on) if self.order.is_interstate else prices_on

    @cached_property
    def prices(self) -> PriceList:
        return self.prices_on(self.day)

    @property
    def book(self) -> RateBook:
        return self.prices.book

    @cached_property
    def lines(self) -> list[tuple[OrderItem, Item]]:
        catalog = order_items(self.book, self.day)
        return [(line, self._item(line, catalog)) for line in self.order.items.select_related("service")]

    @property
    def change_terms(self) -> MoveTerms | RearrangementTerms | None:
        """How work on what is in service is priced. None means as a new installation."""
        if self.order.kind in (Kind.REARRANGE, Kind.ADD_CICS):
            return self.book.required(RearrangementTerms, self.day)
        return self.book.terms(MoveTerms, self.day) if self.order.kind == Kind.MOVE_INSIDE else None

    @property
    def is_reinstalled(self) -> bool:
        return self.order.kind in (Kind.MOVE_INSIDE, Kind.MOVE_AWAY) and self.change_terms is None

    @property
    def last_day(self) -> date | None:
        """That of the services which the order ends, if it ends any."""
        if self.order.kind == Kind.DISCONNECT:
            return self.day
        return self.day - DAY if self.is_reinstalled else None

    @property
    def is_restoration(self) -> bool:
        available = self.order.available_date
        terms = self.book.terms(RestorationTerms, self.day)
        return bool(available and terms and self.day <= available + timedelta(terms.days))

    def services(self) -> list[Service]:
        """Those that begin on completion."""
        begun = []
        for line, item in self.lines:
            if line.service or line.days:
                continue
            percent = Decimal(100) if line.billing_percent is None else line.billing_percent
            begun += [
                self._service(rate, line.quantity, miles=line.miles, ends=line.ends, billing_percent=percent)
                for rate in item.monthly(line.miles)
            ]
        moved = [self._moved(line) for line, _ in self.lines if line.service and self.is_reinstalled]
        return [*begun, *self._surcharges(begun), *moved]

    def charges(self, *, is_company_late: bool = False) -> list[Charge]:
        """Those that completion puts on the next bill."""
        if self.order.is_free or self.is_restoration:
            return []
        expedite = [] if is_company_late else self._expedite()
        installation = [Installation(day=self.day, units=units) for units in self.installation()]
        formulas: list[AnyFormula] = [*installation, *self._part_time()]
        charges = [charge for formula in formulas for charge in self.charges_for(formula)]
        return [*charges, *self._order_charge(), *expedite]

    def installation(self, *, stand_in: bool = False) -> list[Units]:
        """With `stand_in`, a new item that has no installation charge takes the rate that stands for one."""
        charges = list(self._trunk_charges())
        seen = set()
        for line, item in self.lines:
            if line.service:
                # The services of one item, such as transport's fixed and per-mile parts, are changed once.
                key = (item.code, line.miles, line.service.start_date)
                if key not in seen:
                    seen.add(key)
                    charges += self._changed(item, line.quantity, line.miles)
            else:
                rates = item.one_time(line.miles)
                if stand_in and not rates:
                    rates = item.one_time(line.miles, OrderRole.STAND_IN)
                charges += _at(rates, line.quantity, line.miles)
        return charges

    def contents(self) -> OrderContents:
        """What a cancellation is measured by."""
        if self.order.is_free:
            return OrderContents()
        installation = [] if self.is_restoration else self.installation(stand_in=True)
        services = (replace(as_element(service), id=0) for service in self.services())
        return OrderContents(tuple(installation), tuple(services))

    def charges_for(self, formula: AnyFormula) -> list[Charge]:
        blank = self.charge()
        return formula_charges(replace(formula, note=blank.description), blank, self.prices_on)

    def charge(self, **fields: Any) -> Charge:
        order = self.order
        rates = [rate for _, item in self.lines for rate in item.rates]
        are_all_special = bool(rates) and all(rate.applies.is_special_access for rate in rates)
        is_whole = are_all_special and not order.trunks
        return Charge(
            account=order.account,
            order=order,
            circuit=order.circuit,
            # An order may come before its account's first period.
            incurred_date=max(self.day, order.account.start_date),
            description=f"order {order.number}",
            is_intrastate=is_whole and not self.book.is_interstate,
            is_interstate=order.is_interstate or (is_whole and self.book.is_interstate),
            feature_group=order.feature_group_code,
            **fields,
        )

    def _order_charge(self) -> list[Charge]:
        terms = self.book.terms(OrderTerms, self.day)
        if not (terms and terms.rate):
            return []
        theirs = self.book.interstate and self.book.interstate.terms(OrderTerms, self.day)
        other_code = theirs.rate if theirs and theirs.rate != terms.rate else ""
        return [self.charge(rate_code=terms.rate, interstate_rate_code=other_code)]

    def _item(self, line: OrderItem, catalog: dict[str, Item]) -> Item:
        code = line.code
        if line.service:
            named = line.service.interstate_code if self.book.is_interstate else line.code
            code = item_codes(self.book.rate(named, self.day))[0]
        if code not in catalog:
            reason = f"Tariff {self.book.code} does not offer {code} on {self.day}."
            raise Missing(reason, wanted.Provision(self.book.tariff_id))
        return catalog[code]

    def _service(self, rate: FiledRate, quantity: Decimal, **fields: Any) -> Service:
        order = self.order
        return Service(
            account=order.account,
            order=order,
            circuit=order.circuit,
            feature_group=order.feature_group_code,
            premises=order.premises,
            rate_code=rate.code,
            is_certified_interstate=order.is_interstate
            or (self.book.is_interstate and rate.applies.is_special_access),
            quantity=quantity,
            is_joint=order.is_joint,
            start_date=self.day,
            term_months=order.term_months if rate.applies.has_role(OrderRole.TERM_PLAN) else None,
            **fields,
        )

    def _moved(self, line: OrderItem) -> Service:
        assert line.service
        return unsaved_copy(
            line.service,
            order=self.order,
            premises=self.order.premises,
            quantity=line.quantity,
            start_date=self.day,
            end_date=None,
            committed_date=None,
            renewal_declined_date=None,
            unrecovered_cost=None,
        )

    def _surcharges(self, begun: list[Service]) -> list[Service]:
        """One unit for each voice-grade channel of each termination but the customer's own."""
        rates = self.book.on(self.day).rates
        is_ordered = any(rates[each.rate_code].applies.has_role(OrderRole.SURCHARGE) for each in begun)
        if self.order.exemption or is_ordered:
            return []
        ends = [each for each in begun if rates[each.rate_code].applies.has_role(OrderRole.SURCHARGED)]
        if not ends:
            return []
        channels = max(rates[each.rate_code].applies.channels for each in ends)
        earlier = self.order.account.services.filter(
            circuit=self.order.circuit, end_date=None, start_date__lte=self.known_on
        )
        count = sum((each.quantity for each in ends), Decimal(0))
        if not earlier.exists():  # A new circuit's terminations include the customer's own.
            count = max(count - 1, Decimal(1))
        surcharges = [rate for rate in rates.values() if rate.applies.has_role(OrderRole.SURCHARGE)]
        return [self._service(rate, channels * count) for rate in surcharges]

    def _trunk_charges(self) -> Iterator[Units]:
        order = self.order
        extra = self.book.terms(CicTerms, self.day)
        item = trunk_item(self.book, self.day, order.feature_group)
        trunks = Decimal(order.trunks or 0)
        if (trunks or order.kind == Kind.ADD_CICS) and not item.one_time(None):
            reason = f"Tariff {self.book.code} has no rate for installing lines or trunks on {self.day}."
            raise Missing(reason, wanted.Provision(self.book.tariff_id))
        cics = Decimal(len(order.cic_list))
        if order.kind == Kind.ADD_CICS and extra:
            yield from _at(item.one_time(None), cics, share="added CIC")
        elif order.kind == Kind.ADD_CICS:
            yield from self._changed(item, Decimal(1))
        elif trunks and order.kind != Kind.INSTALL:
            yield from self._changed(item, trunks)
        elif trunks:
            yield from _at(item.one_time(None), trunks)
            if extra:
                rates = [rate for rate in item.one_time(None) if rate.applies.has_role(OrderRole.ADDITIONAL)]
                yield from _at(rates, cics, share="extra CIC")

    def _changed(self, item: Item, count: Decimal, miles: int | None = None) -> list[Units]:
        rates = item.one_time(miles)
        terms = self.change_terms
        if terms is None:
            return _at(rates, count, miles)
        role = OrderRole.MOVE if isinstance(terms, MoveTerms) else OrderRole.REARRANGEMENT
        if own := item.one_time(miles, role):
            return _at(own, count, miles)
        if isinstance(terms, MoveTerms):
            return _at(rates, count, miles, "move")
        if not rates and terms.stand_in_rate:
            return _at(item.one_time(miles, OrderRole.STAND_IN), count, miles, "stand-in")
        return _at(rates, count, miles, "rearrangement")

    def _part_time(self) -> Iterator[PartTime]:
        for line, item in self.lines:
            monthly = item.monthly(line.miles)
            for rate in item.daily(line.miles):
                units = units_at(rate, line.quantity, line.miles)
                if line.days and units:
                    yield PartTime(
                        day=self.day,
                        daily_code=rate.code,
                        monthly_code=monthly[0].code if monthly else "",
                        units=units,
                        days=line.days,
                    )

    def _expedite(self) -> list[Charge]:
        order = self.order
        usual = max(order.standard_date or date.min, order.original_date or date.min)
        if usual <= order.service_date or not self.book.terms(ExpediteTerms, self.day):
            return []
        if order.standard_date is None:
            citation = self.book.cite(ExpediteTerms, self.day)
            raise Refusal(f"An earlier date is priced by the standard interval ({citation}). Give its date.")
        return self.charges_for(
            Expedite(
                day=self.day,
                installation=tuple(self.installation()),
                gained=(usual - order.service_date).days,
                interval=(order.standard_date - order.received_date).days + 1,
            )
        )


def _at(
    rates: Iterable[FiledRate], count: Decimal, miles: int | None = None, share: Share = "whole"
) -> list[Units]:
    """The units that each rate takes of `count`, for the rates that take any."""
    taken = [Units(rate.code, units_at(rate, count, miles), share) for rate in rates]
    return [units for units in taken if units.quantity]
