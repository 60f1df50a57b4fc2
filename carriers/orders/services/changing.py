"""Changing a confirmed order, and cancelling one."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure
from carriers.directory.models import User
from carriers.orders.models import Order, OrderEvent
from carriers.orders.models.events import Given
from carriers.orders.rules import deadlines
from carriers.orders.rules.formulas import Cancellation, OrderContents
from carriers.orders.selectors.pricing import OrderPricing
from carriers.orders.services.receiving import refuse_short_notice
from carriers.orders.services.steps import Step, lock_for_step
from carriers.tariffs.rules.terms.orders import CancellationTerms, DateChangeTerms, DesignChangeTerms

Status = Order.Status
Kind = OrderEvent.Kind


@transaction.atomic
def order_reschedule(
    *,
    order: Order,
    day: date,
    service_date: date,
    standard_date: date | None = None,
    user: User | None = None,
) -> None:
    """Move a confirmed order's service date at the customer's request. An earlier one may be an expedite.

    Refuses the same date, one before the request, and one later than the tariff allows.
    """
    lock_for_step(order, Status.CONFIRMED, day=day)
    step = Step(
        order, Kind.RESCHEDULE, Given(day, service_date=service_date, standard_date=standard_date), user
    )
    assert order.original_date
    pricing = OrderPricing(order, day)
    was = order.service_date
    if service_date == was or service_date < max(day, order.account.start_date):
        raise Refusal(f"Give a date other than {was}, and not before the request or the account's start.")
    refuse_short_notice(order, service_date)
    order.service_date = service_date
    order.standard_date = standard_date or order.standard_date
    terms = pricing.book.terms(DateChangeTerms, day)
    if terms and not order.is_free:
        latest = deadlines.latest_changed_date(pricing.book, order.original_date)
        if latest and service_date > latest:
            citation = pricing.book.cite(DateChangeTerms, day)
            raise Refusal(
                f"The service date can move to {latest} at the latest ({citation})."
                " Cancel the order and take a new one, or start billing."
            )
        if terms.rate:
            step.save(pricing.charge(rate_code=terms.rate, steps=[f"Moved from {was} to {service_date}."]))
    if service_date < was:
        OrderPricing(order, service_date).charges()  # refuses an expedite that cannot be priced
    step.finish(day, f"Service date moved from {was} to {service_date}.")


@transaction.atomic
def order_redesign(*, order: Order, day: date, options: str, user: User | None = None) -> None:
    """Change a confirmed order's options, and charge for the engineering review.

    Refuses a disconnection or a free change. New premises or a new office need a new order.
    """
    lock_for_step(order, Status.CONFIRMED, day=day)
    step = Step(order, Kind.REDESIGN, Given(day, options=options), user)
    pricing = OrderPricing(order, day)
    if order.is_free:
        raise Refusal(f"{order} has no design to change.")
    if terms := pricing.book.terms(DesignChangeTerms, day):
        step.save(pricing.charge(rate_code=terms.rate))
    order.options = options
    step.finish(day, f"Design changed: {options}")


@transaction.atomic
def order_reduce(
    *,
    order: Order,
    day: date,
    trunks: int | None = None,
    quantities: Mapping[int, Decimal] | None = None,
    cost: Decimal | None = None,
    user: User | None = None,
) -> None:
    """Cancel part of a confirmed order. `trunks` and `quantities`, by item ID, say how many are still wanted.

    Refuses to add anything, to change nothing, or to leave nothing.
    """
    lock_for_step(order, Status.CONFIRMED, day=day)
    wanted = dict(quantities or {})
    step = Step(order, Kind.REDUCE, Given(day, trunks=trunks, quantities=wanted, cost=cost), user)
    ordered = _contents(order, day)
    dropped = []
    if trunks is not None and trunks != (order.trunks or 0):
        dropped.append(_dropped(order, day, "lines or trunks", Decimal(order.trunks or 0), Decimal(trunks)))
        order.trunks = trunks
        if not trunks:
            order.feature_group = ""
    for item in order.items.all():
        quantity = wanted.get(item.pk, item.quantity)
        if quantity == item.quantity:
            continue
        dropped.append(_dropped(order, day, item.code, item.quantity, quantity))
        item.quantity = quantity
        if quantity:
            step.save(item)
        else:
            step.delete(item)
    if not dropped:
        raise Refusal("Nothing is fewer than before.")
    if not (order.trunks or order.items.exists()):
        raise Refusal("Nothing would be left. Cancel the whole order instead.")
    outcome = _charge(step, day, ordered, kept=_contents(order, day))
    step.finish(day, f"Reduced: {', '.join(dropped)}. {outcome}")


@transaction.atomic
def order_cancel(
    *,
    order: Order,
    day: date,
    cost: Decimal | None = None,
    is_company_late: bool = False,
    is_oral: bool = False,
    user: User | None = None,
) -> None:
    """Cancel an order, and charge for that if it was confirmed. Refuses one that is already closed.

    `cost` is what the company has spent, less salvage, for tariffs that go by it.
    """
    lock_for_step(order, *Order.OPEN, day=day)
    given = Given(day, cost=cost, is_company_late=is_company_late, is_oral=is_oral)
    step = Step(order, Kind.CANCEL, given, user)
    step.finish(day, cancel(step, day))


def cancel(step: Step, day: date) -> str:
    """Cancel the step's order, and say how that came out."""
    order = step.order
    is_oral = step.given.is_oral
    outcome = "It was not confirmed, so nothing is owed."
    if order.status == Status.CONFIRMED:
        outcome = _charge(step, day, _contents(order, day))
    terms = OrderPricing(order, day).book.terms(CancellationTerms, day)
    order.status = Status.CANCELLED
    order.closed_date = day
    order.writing_due = deadlines.writing_due(terms, day) if is_oral else None
    return f"Cancelled, orally. {outcome}" if is_oral else f"Cancelled. {outcome}"


@transaction.atomic
def order_writing_receive(*, order: Order, day: date, user: User | None = None) -> None:
    """Record that an oral notice was confirmed in writing. Refuses an order that awaits no such notice."""
    lock_for_step(order, *Status.values)
    refuse_unless_happened(day, "The date")
    if order.writing_due is None:
        raise Refusal(f"{order} is not waiting for a notice in writing.")
    order.writing_due = None
    Step(order, Kind.WRITING, Given(day), user).finish(day, "The oral notice was confirmed in writing.")


def _dropped(order: Order, day: date, name: str, had: Decimal, wanted: Decimal) -> str:
    if wanted > had:
        citation = OrderPricing(order, day).book.cite(CancellationTerms, day)
        raise Refusal(f"An order can only shrink ({citation}). Take a new one for more {name}.")
    return f"{name} from {figure(had)} to {figure(wanted)}"


def _contents(order: Order, day: date) -> OrderContents:
    return OrderPricing(order, order.service_date, known_on=day).contents()


def _charge(step: Step, day: date, ordered: OrderContents, kept: OrderContents | None = None) -> str:
    """Charge for what is cancelled, and say how that came out."""
    order = step.order
    if order.is_free:
        return "That is free for such an order."
    assert order.confirmed_date
    formula = Cancellation(
        day=day,
        ordered=ordered,
        kept=kept,
        received_date=order.received_date,
        confirmed_date=order.confirmed_date,
        service_date=order.service_date,
        cost=step.given.cost,
        is_company_late=step.given.is_company_late,
    )
    pricing = OrderPricing(order, day)
    charges = pricing.charges_for(formula)
    step.save_all(charges)  # even for nothing, which a corrected rate may turn into something
    return f"{' '.join(charges[0].steps)} ({pricing.book.cite(CancellationTerms, day)})"
