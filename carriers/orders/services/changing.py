"""Changing a confirmed order, and cancelling one."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db import transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.money import ZERO, figure
from carriers.orders.arithmetic import deadlines
from carriers.orders.arithmetic.cancellation import cancellation_charge
from carriers.orders.models import Order
from carriers.orders.pricing import OrderPricing, formula_fields
from carriers.orders.services.receiving import refuse_short_notice
from carriers.orders.services.steps import charges_save, lock_for_step, saved, step_record
from carriers.tariffs.terms.orders import CancellationTerms, DateChangeTerms, DesignChangeTerms

Status = Order.Status


@transaction.atomic
def order_reschedule(
    *, order: Order, day: date, service_date: date, standard_date: date | None = None, user: Any = None
) -> None:
    """Move the service date at the customer's request. An earlier one may be an expedite."""
    lock_for_step(order, Status.CONFIRMED, day=day)
    assert order.original_date
    pricing, was = OrderPricing(order, day), order.service_date
    if service_date == was or service_date < max(day, order.account.start_date):
        raise Refusal(f"Give a date other than {was}, and not before the request or the account's start.")
    refuse_short_notice(order, service_date)
    order.service_date, order.standard_date = service_date, standard_date or order.standard_date
    if not order.is_free and (terms := pricing.book.terms(DateChangeTerms, day)):
        latest = deadlines.latest_changed_date(pricing.book, order.original_date)
        if latest and service_date > latest:
            citation = pricing.book.cite(DateChangeTerms, day)
            raise Refusal(
                f"The service date can move to {latest} at the latest ({citation})."
                " Cancel the order and take a new one, or start billing."
            )
        if terms.rate:
            saved(pricing.charge(rate_code=terms.rate, steps=[f"Moved from {was} to {service_date}."]))
    if service_date < was:
        OrderPricing(order, service_date).charges()  # refuses an expedite that cannot be priced
    step_record(order, day, f"Service date moved from {was} to {service_date}.", user)


@transaction.atomic
def order_redesign(*, order: Order, day: date, options: str, user: Any = None) -> None:
    """A change that needs an engineering review. New premises or a new office need a new order."""
    lock_for_step(order, Status.CONFIRMED, day=day)
    pricing = OrderPricing(order, day)
    if order.is_free:
        raise Refusal(f"{order} has no design to change.")
    if terms := pricing.book.terms(DesignChangeTerms, day):
        saved(pricing.charge(rate_code=terms.rate))
    order.options = options
    step_record(order, day, f"Design changed: {options}", user)


@transaction.atomic
def order_reduce(
    *,
    order: Order,
    day: date,
    trunks: int | None = None,
    quantities: Mapping[int, Decimal] | None = None,
    cost: Decimal | None = None,
    user: Any = None,
) -> None:
    """Cancel part of an order. `trunks` and `quantities`, by item ID, say how many are still wanted."""
    lock_for_step(order, Status.CONFIRMED, day=day)
    before, dropped = _at_stake(order), []
    if trunks is not None and trunks != (order.trunks or 0):
        dropped.append(_dropped(order, day, "lines or trunks", Decimal(order.trunks or 0), Decimal(trunks)))
        order.trunks, order.feature_group = trunks, order.feature_group if trunks else ""
    for item in order.items.all():
        if (quantity := (quantities or {}).get(item.pk, item.quantity)) != item.quantity:
            dropped.append(_dropped(order, day, item.code, item.quantity, quantity))
            item.quantity = quantity
            if quantity:
                saved(item)
            else:
                item.delete()
    if not dropped:
        raise Refusal("Nothing is fewer than before.")
    if not (order.trunks or order.items.exists()):
        raise Refusal("Nothing would be left. Cancel the whole order instead.")
    after = _at_stake(order)
    _, outcome = _cancel(
        order, day, (before[0] - after[0], before[1] - after[1]), "Partial cancellation", cost
    )
    step_record(order, day, f"Reduced: {', '.join(dropped)}. {outcome}", user)


@transaction.atomic
def order_cancel(
    *,
    order: Order,
    day: date,
    cost: Decimal | None = None,
    is_company_late: bool = False,
    is_oral: bool = False,
    user: Any = None,
) -> None:
    """`cost` is what the company has spent, less salvage, for tariffs that go by it."""
    lock_for_step(order, *Order.OPEN, day=day)
    outcome = "It was not confirmed, so nothing is owed."
    if order.status == Status.CONFIRMED:
        owed, outcome = _cancel(order, day, _at_stake(order), "Cancellation", cost, is_company_late)
        if owed:
            charges_save(OrderPricing(order, day).order_charge())
    terms = OrderPricing(order, day).book.terms(CancellationTerms, day)
    order.status, order.closed_date = Status.CANCELLED, day
    order.writing_due = deadlines.writing_due(terms, day) if is_oral else None
    step_record(order, day, f"Cancelled{', orally' * is_oral}. {outcome}", user)


@transaction.atomic
def order_writing_receive(*, order: Order, day: date, user: Any = None) -> None:
    lock_for_step(order, *Status.values)
    if order.writing_due is None:
        raise Refusal(f"{order} is not waiting for a notice in writing.")
    order.writing_due = None
    step_record(order, day, "The oral notice was confirmed in writing.", user)


def _dropped(order: Order, day: date, name: str, had: Decimal, wanted: Decimal) -> str:
    if wanted > had:
        citation = OrderPricing(order, day).book.cite(CancellationTerms, day)
        raise Refusal(f"An order can only shrink ({citation}). Take a new one for more {name}.")
    return f"{name} from {figure(had)} to {figure(wanted)}"


def _at_stake(order: Order) -> tuple[Fraction, Fraction]:
    """The order's one-time and minimum period charges."""
    if order.is_free:
        return Fraction(0), Fraction(0)
    pricing = OrderPricing(order, order.service_date)
    return pricing.one_time_total(stand_in=True), pricing.minimum_period_total()


def _cancel(
    order: Order,
    day: date,
    at_stake: tuple[Fraction, Fraction],
    name: str,
    cost: Decimal | None,
    is_company_late: bool = False,
) -> tuple[Decimal, str]:
    """Charge for what is cancelled, and say how that came out."""
    if order.is_free:
        return ZERO, "That is free for such an order."
    pricing = OrderPricing(order, day)
    is_from_receipt = pricing.book.required(CancellationTerms, day).day_one == "receipt"
    assert order.confirmed_date
    result = cancellation_charge(
        pricing.book,
        one_time=at_stake[0],
        minimum_period=at_stake[1],
        ordered=order.received_date if is_from_receipt else order.confirmed_date,
        service_date=order.service_date,
        cancelled=day,
        cost=cost,
        is_company_late=is_company_late,
    )
    if result.amount:
        saved(pricing.charge(f"{name} charge", **formula_fields(result)))
    return result.amount, f"{' '.join(result.steps)} ({result.citation})"
