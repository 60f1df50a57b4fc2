"""What an order will cost, for its page and its confirmation. Amounts are before any PIU."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import partial

from accesstariff.core.links import link_to_supply
from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.money import cents, share, total
from carriers.orders.models import Order
from carriers.orders.rules.calculation import Calculation, calculated
from carriers.orders.rules.elements import Element, monthly_charge
from carriers.orders.rules.leaving import leaving_charge
from carriers.orders.rules.one_time import OneTime
from carriers.orders.rules.prices import PriceList
from carriers.orders.selectors.charge_items import billed_items
from carriers.orders.selectors.elements import as_element, elements_of, price_list
from carriers.orders.selectors.pricing import OrderPricing
from carriers.tariffs.rules.terms.orders import FreeChangeTerms, RestorationTerms

Row = tuple[str, Calculation]


@dataclass
class Quote:
    monthly: list[Row] = field(default_factory=list)
    one_time: list[Row] = field(default_factory=list)
    gaps: dict[str, str] = field(default_factory=dict)  # what cannot be priced, and the page that mends it

    @property
    def sections(self) -> list[tuple[str, list[Row], Decimal]]:
        named = (("Each month", self.monthly), ("Once", self.one_time))
        return [(name, rows, total(each.amount for _, each in rows)) for name, rows in named if rows]

    def add(self, rows: list[Row], price: Callable[[], Row | None]) -> None:
        """Add the row that `price` gives, or else note why it has none."""
        try:
            if row := price():
                rows.append(row)
        except Refusal as refusal:
            self.gaps[str(refusal)] = mending_page(refusal)


def mending_page(refusal: Refusal) -> str:
    return link_to_supply(refusal.wanted) if isinstance(refusal, Missing) else ""


def order_quote(order: Order) -> Quote:
    """An open order's estimate, or a closed order's outcome."""
    quote = Quote()
    pricing = OrderPricing(order, order.closed_date or order.service_date)
    is_open = order.status in Order.OPEN
    try:
        prices = pricing.prices
        services = pricing.services() if is_open else order.services.all()
        for service in services:
            quote.add(quote.monthly, partial(monthly_row, prices, as_element(service), pricing.day))
        charges = list(order.charges.order_by("pk"))
        if is_open:
            charges += pricing.charges()
        for charge in charges:
            for item in billed_items(charge, pricing.prices_on):
                quote.add(quote.one_time, partial(_charge_row, pricing.prices_on(item.day), item, order))
        if order.status != Order.Status.CANCELLED:
            for element in _ending(pricing):
                quote.add(quote.one_time, partial(_leaving_row, prices, element, order))
            quote.one_time += _waivers(pricing)
    except Refusal as refusal:
        quote.gaps[str(refusal)] = mending_page(refusal)
    return quote


def order_estimate(order: Order) -> tuple[Decimal, Decimal]:
    """What the account will be billed for an order once, and each month, by the PIU on the order.

    Refuses what cannot be priced.
    """
    quote = order_quote(order)
    if quote.gaps:
        raise Refusal("\n".join(quote.gaps))
    piu = order.account.piu if order.piu is None else order.piu
    is_billed_whole = piu is None or price_list(order.account, order.service_date).book.interstate_book
    billed = 1 if is_billed_whole else 1 - share(piu or 0)
    once, monthly = (sum(each.exact for _, each in rows) for rows in (quote.one_time, quote.monthly))
    return cents(once * billed), cents(monthly * billed)


def monthly_row(prices: PriceList, element: Element, day: date) -> Row:
    monthly = monthly_charge(*element.under(prices), day)
    rate = monthly.price.rate
    return rate.name, calculated(monthly.exact, rate.citation, *monthly.notes, monthly.formula)


def _charge_row(prices: PriceList, item: OneTime, order: Order) -> Row:
    return item.name(prices).removesuffix(f", order {order.number}"), item.calculate(prices)


def _ending(pricing: OrderPricing) -> Iterator[Element]:
    if last_day := pricing.last_day:
        lines = {line.service_id: line for line, _ in pricing.lines}
        order = pricing.order
        for element in elements_of([order.account])[order.account_id]:
            is_billed = pricing.book.is_interstate or not element.is_certified_interstate
            if is_billed and (line := lines.get(element.id)):
                part = replace(element.on(last_day), quantity=line.quantity, end_date=last_day)
                yield replace(part, unrecovered_cost=line.unrecovered_cost)


def _leaving_row(prices: PriceList, element: Element, order: Order) -> Row | None:
    prices, element = element.under(prices)
    assert element.end_date
    owed = leaving_charge(prices, element, order.account.arrangement_on(element.end_date).bill_day)
    if owed is None:
        return None
    name, charge = owed
    rate = prices.book.rate(element.rate_code, element.end_date)
    return f"{rate.name}, {name}", charge


def _waivers(pricing: OrderPricing) -> Iterator[Row]:
    book = pricing.book
    day = pricing.day
    if pricing.order.kind == Order.Kind.FREE_CHANGE:
        yield (
            f"Change: {pricing.order.free_change}",
            calculated(0, book.cite(FreeChangeTerms, day), "Waived." if pricing.order.waiver else "Free."),
        )
    if pricing.is_restoration:
        yield "Installation", calculated(0, book.cite(RestorationTerms, day), "Waived after fire or flood.")
