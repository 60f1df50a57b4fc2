"""The services and charges that an order would bring about. Nothing here is saved."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

from accesstariff.core.errors import Missing, Refusal
from accesstariff.core.money import figure
from accesstariff.core.periods import DAY
from carriers.orders.arithmetic.cancellation import expedite_charge
from carriers.orders.arithmetic.daily import capped_days
from carriers.orders.arithmetic.elements import monthly_charge
from carriers.orders.arithmetic.items import Item, item_codes, order_items, trunk_item, units_at
from carriers.orders.arithmetic.leaving import minimum_months
from carriers.orders.arithmetic.prices import PriceList, percentages
from carriers.orders.arithmetic.worked import Worked
from carriers.orders.models import Charge, Order, OrderItem, Service
from carriers.orders.selectors import as_element, as_one_time, price_list
from carriers.tariffs.book import FiledRate, RateBook
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.services import unsaved_copy
from carriers.tariffs.terms.orders import (
    CicTerms,
    ExpediteTerms,
    MoveTerms,
    OrderTerms,
    RearrangementTerms,
    RestorationTerms,
)
from carriers.tariffs.terms.services import DailyCapTerms

Kind = Order.Kind


def formula_fields(result: Worked) -> dict[str, Any]:
    """The fields of a charge that a formula has worked out."""
    assert result.citation
    return {
        "amount": result.amount,
        "steps": list(result.steps),
        "revision": SheetRevision.objects.get(pk=result.citation.revision_id),
        "section": result.citation.section,
    }


@dataclass(frozen=True)
class OrderPricing:
    """An order under the rates and terms of one day."""

    order: Order
    day: date

    @cached_property
    def prices(self) -> PriceList:
        return price_list(self.order.account, self.day)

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
        available, terms = self.order.available_date, self.book.terms(RestorationTerms, self.day)
        return bool(available and terms and self.day <= available + timedelta(terms.days))

    def services(self) -> list[Service]:
        """Those that begin on completion."""
        begun = [
            self._service(
                rate,
                line.quantity,
                miles=line.miles,
                ends=line.ends,
                billing_percent=100 if line.billing_percent is None else line.billing_percent,
            )
            for line, item in self.lines
            if not (line.service or line.days)
            for rate in item.monthly(line.miles)
        ]
        moved = [self._moved(line) for line, _ in self.lines if line.service and self.is_reinstalled]
        return [*begun, *self._surcharges(begun), *moved]

    def charges(self, *, is_company_late: bool = False) -> list[Charge]:
        """Those that completion puts on the next bill."""
        if self.order.is_free or self.is_restoration:
            return []
        expedite = [] if is_company_late else self._expedite()
        return [*self.installation(), *self._daily(), *self.order_charge(), *expedite]

    def installation(self, *, stand_in: bool = False) -> list[Charge]:
        charges, seen = list(self._trunk_charges()), set()
        for line, item in self.lines:
            if not line.service:
                rates = item.one_time(line.miles) or (item.one_time(line.miles, "stand-in") * stand_in)
                charges += self._at(rates, line.quantity, line.miles)
            # The services of one item, such as transport's fixed and per-mile parts, are changed once.
            elif (key := (item.code, line.miles, line.service.start_date)) not in seen:
                seen.add(key)
                charges += self._changed(item, line.quantity, line.miles)
        return charges

    def order_charge(self) -> list[Charge]:
        terms = self.book.terms(OrderTerms, self.day)
        return [self.charge(rate_code=terms.rate)] if terms and terms.rate else []

    def one_time_total(self, *, stand_in: bool = False) -> Fraction:
        charges = [] if self.is_restoration else self.installation(stand_in=stand_in)
        return sum((as_one_time(charge).worked(self.prices).exact for charge in charges), Fraction(0))

    def minimum_period_total(self) -> Fraction:
        elements = [as_element(service) for service in self.services()]
        return sum(
            (
                monthly_charge(self.prices, each, self.day).exact
                * minimum_months(self.prices, each, self.day)
                for each in elements
            ),
            Fraction(0),
        )

    def charge(self, what: str = "", **fields: Any) -> Charge:
        order = self.order
        rates = [rate for _, item in self.lines for rate in item.rates]
        is_special = bool(rates) and not order.trunks and all("special-access" in r.applies for r in rates)
        return Charge(
            account=order.account,
            order=order,
            circuit=order.circuit,
            # An order may come before its account's first period.
            incurred_date=max(self.day, order.account.start_date),
            description=f"{what}, order {order.number}" if what else f"order {order.number}",
            is_intrastate=is_special,
            **fields,
        )

    def _item(self, line: OrderItem, catalog: dict[str, Item]) -> Item:
        code = item_codes(self.book.rate(line.code, self.day))[0] if line.service else line.code
        if code not in catalog:
            reason = f"Tariff {self.book.code} does not offer {code} on {self.day}."
            raise Missing(reason, "tariffs_tariff_change", self.book.tariff_id)
        return catalog[code]

    def _service(self, rate: FiledRate, quantity: Decimal, **fields: Any) -> Service:
        order = self.order
        return Service(
            account=order.account,
            order=order,
            circuit=order.circuit,
            premises=order.premises,
            rate_code=rate.code,
            quantity=quantity,
            start_date=self.day,
            term_months=order.term_months if "term-plan" in rate.applies else None,
            **fields,
        )

    def _moved(self, line: OrderItem) -> Service:
        assert line.service
        afresh = dict.fromkeys(["end_date", "committed_date", "renewal_declined_date", "unrecovered_cost"])
        place = {"order": self.order, "premises": self.order.premises}
        return unsaved_copy(line.service, quantity=line.quantity, start_date=self.day, **place, **afresh)

    def _surcharges(self, begun: list[Service]) -> list[Service]:
        """One unit for each voice-grade channel of each termination but the customer's own."""
        rates = self.book.on(self.day).rates
        if self.order.exemption or any("surcharge" in rates[each.rate_code].applies for each in begun):
            return []
        ends = [each for each in begun if "surcharged" in rates[each.rate_code].applies]
        if not ends:
            return []
        channels = max(rates[each.rate_code].applies.channels for each in ends)
        earlier = self.order.account.services.filter(circuit=self.order.circuit, end_date=None)
        count = sum((each.quantity for each in ends), Decimal(0))
        units = channels * (count if earlier.exists() else max(count - 1, Decimal(1)))
        return [self._service(rate, units) for rate in rates.values() if "surcharge" in rate.applies]

    def _trunk_charges(self) -> Iterator[Charge]:
        order, extra = self.order, self.book.terms(CicTerms, self.day)
        item, trunks = trunk_item(self.book, self.day, order.feature_group), Decimal(order.trunks or 0)
        if (trunks or order.kind == Kind.ADD_CICS) and not item.one_time(None):
            reason = f"Tariff {self.book.code} has no rate for installing lines or trunks on {self.day}."
            raise Missing(reason, "tariffs_tariff_change", self.book.tariff_id)
        if order.kind == Kind.ADD_CICS and extra:
            cite = f"Each added CIC costs a part of a trunk ({self.book.cite(CicTerms, self.day)})."
            percents = percentages(self.book, self.day, extra.rates)
            yield from self._at(item.one_time(None), Decimal(len(order.cic_list)), None, percents, cite)
        elif order.kind == Kind.ADD_CICS:
            yield from self._changed(item, Decimal(1))
        elif trunks and order.kind != Kind.INSTALL:
            yield from self._changed(item, trunks)
        elif trunks:
            yield from self._at(item.one_time(None), trunks)
            if extra:
                cite = f"Each CIC but one costs a part of a trunk ({self.book.cite(CicTerms, self.day)})."
                rates = [rate for rate in item.one_time(None) if "additional" in rate.applies]
                percents = percentages(self.book, self.day, [extra.new_rate])
                yield from self._at(rates, Decimal(len(order.cic_list)), None, percents, cite)

    def _changed(self, item: Item, count: Decimal, miles: int | None = None) -> list[Charge]:
        if (terms := self.change_terms) is None:
            return self._at(item.one_time(miles), count, miles)
        if own := item.one_time(miles, terms.kind):
            return self._at(own, count, miles)
        rates, codes = item.one_time(miles), terms.rates
        if not rates and isinstance(terms, RearrangementTerms) and terms.stand_in_rate:
            rates, codes = item.one_time(miles, "stand-in"), (terms.stand_in_rate,)
        percents = percentages(self.book, self.day, codes, terms.percent)
        citation = self.book.cite(type(terms), self.day)
        why = f"{terms.title}: {figure(percents[0])}% of installation ({citation})."
        return self._at(rates, count, miles, percents, why)

    def _at(
        self,
        rates: Iterable[FiledRate],
        count: Decimal,
        miles: int | None = None,
        percents: tuple[Decimal, Decimal] = (Decimal(100), Decimal(100)),
        *steps: str,
    ) -> list[Charge]:
        return [
            self.charge(
                rate_code=rate.code,
                quantity=units,
                percent=percents["additional" in rate.applies],
                steps=list(steps),
            )
            for rate in rates
            if (units := units_at(rate, count, miles))
        ]

    def _daily(self) -> Iterator[Charge]:
        for line, item in self.lines:
            for rate in item.daily(line.miles) if line.days else ():
                assert line.days
                units, capped = units_at(rate, line.quantity, line.miles), None
                if self.book.terms(DailyCapTerms, self.day) and item.monthly(line.miles):
                    daily, monthly = (
                        self.prices.price(each.code, self.order.circuit, self.day).amount
                        for each in (rate, *item.monthly(line.miles)[:1])
                    )
                    capped = capped_days(
                        self.book, self.day, daily=daily, monthly=monthly, days=line.days, units=units
                    )
                if capped:
                    yield self.charge(rate.name[:140], **formula_fields(capped))
                elif units:
                    step = f"{figure(units)} for {line.days} days."
                    yield self.charge(rate_code=rate.code, quantity=units * line.days, steps=[step])

    def _expedite(self) -> list[Charge]:
        order = self.order
        usual = max(order.standard_date or date.min, order.original_date or date.min)
        if usual <= order.service_date or not self.book.terms(ExpediteTerms, self.day):
            return []
        if order.standard_date is None:
            citation = self.book.cite(ExpediteTerms, self.day)
            raise Refusal(f"An earlier date is priced by the standard interval ({citation}). Give its date.")
        result = expedite_charge(
            self.book,
            self.day,
            one_time=self.one_time_total(),
            gained=(usual - order.service_date).days,
            interval=(order.standard_date - order.received_date).days + 1,
        )
        return [self.charge("Expedited order charge", **formula_fields(result))]
