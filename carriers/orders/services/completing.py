"""Completing an order: its services begin or end, and its charges go on the next bill."""

from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure
from accesstariff.core.values.periods import DAY
from carriers.directory.models import User
from carriers.orders.models import Order, OrderEvent, OrderItem, Reduction, TrunkGroup
from carriers.orders.models.base import Trunking
from carriers.orders.models.events import Given
from carriers.orders.selectors.elements import current_trunks, order_book
from carriers.orders.selectors.order_piu import piu_reach
from carriers.orders.selectors.pricing import OrderPricing
from carriers.orders.selectors.schedule import acceptance_date
from carriers.orders.selectors.young_trunks import trunks_leaving_early
from carriers.orders.services.changing import cancel
from carriers.orders.services.receiving import new_cics, refuse_short_notice
from carriers.orders.services.steps import Step, lock_for_step, refuse_if_blocked
from carriers.tariffs.rules.terms.orders import AcceptanceTerms

Kind = Order.Kind
Status = Order.Status


@transaction.atomic
def order_complete(
    *, order: Order, day: date, is_customer_late: bool = False, user: User | None = None
) -> None:
    """Complete a confirmed order. `day` is the first day of new service, or the last of what is disconnected.

    Refuses a blocked or closed account, too short a notice, and services that are no longer there.
    """
    lock_for_step(order, Status.CONFIRMED, day=day)
    step = Step(order, OrderEvent.Kind.COMPLETE, Given(day, is_customer_late=is_customer_late), user)
    step.finish(day, _complete(step, day))


@transaction.atomic
def order_lapse(
    *, order: Order, today: date, starts_billing: bool, cost: Decimal | None = None, user: User | None = None
) -> None:
    """Bill or cancel, as a customer who is still not ready chooses, on the day that the tariff sets.

    Refused before that day, and where the tariff sets none.
    """
    lock_for_step(order, Status.CONFIRMED)
    day = acceptance_date(order)
    if day is None:
        raise Refusal("The tariff sets no day on which such an order lapses.")
    if min(today, timezone.localdate()) < day:
        citation = order_book(order, day).cite(AcceptanceTerms, day)
        raise Refusal(f"The customer has until {day} to accept service ({citation}).")
    given = Given(today=today, starts_billing=starts_billing, cost=cost, is_customer_late=True)
    step = Step(order, OrderEvent.Kind.LAPSE, given, user)
    outcome = _complete(step, day) if starts_billing else cancel(step, day)
    step.finish(day, f"The customer did not accept service in time. {outcome}")


def _complete(step: Step, day: date) -> str:
    order = step.order
    is_customer_late = step.given.is_customer_late
    refuse_if_blocked(order, day)
    refuse_short_notice(order, day)
    pricing = OrderPricing(order, day)
    if not order.account.start_date <= day <= (order.account.end_date or day):
        raise Refusal(f"Account {order.account.number} is not open on {day}.")
    limit = acceptance_date(order) if is_customer_late else None
    if limit and day > limit:
        citation = pricing.book.cite(AcceptanceTerms, day)
        raise Refusal(
            f"For a customer who is not ready, billing starts on {limit} at the latest ({citation})."
        )
    services = pricing.services()
    charges = pricing.charges(is_company_late=day > order.service_date and not is_customer_late)
    for line, _ in pricing.lines:
        if line.service:
            _service_change(step, line, pricing)
    step.save_all([*services, *charges])
    _trunks_change(step, day)
    step.save_all(new_cics(order, day))
    if order.piu is not None:
        step.report(percent=order.piu, received_date=day, **piu_reach(order, day))
    order.status = Status.COMPLETED
    order.closed_date = day
    is_late = day > order.service_date and not order.is_free
    whose = "customer" if is_customer_late else "company"
    return f"Completed. The delay was the {whose}'s." if is_late else "Completed."


def _service_change(step: Step, line: OrderItem, pricing: OrderPricing) -> None:
    service = line.service
    last_day = pricing.last_day
    terms = pricing.change_terms
    assert service
    if service.end_date or line.quantity > service.remaining:
        raise Refusal(f"{service} no longer has {figure(line.quantity)} in service.")
    if (last_day or pricing.day) < service.start_date:
        raise Refusal(f"{service} only began on {service.start_date}.")
    later = service.outages.filter(reported_at__date__gt=last_day) if last_day else None
    if later and line.quantity == service.remaining:
        raise Refusal(f"{later[0]} has {service} in service after {last_day}.")
    if last_day is None:
        service.premises = line.order.premises or service.premises
        if terms and terms.new_minimum:
            service.committed_date = pricing.day
    elif line.quantity == service.remaining:
        service.end_date = last_day
        service.unrecovered_cost = line.unrecovered_cost
    else:
        step.save(
            Reduction(
                service=service,
                reason=Reduction.Reason.DISCONNECTED,
                last_day=last_day,
                quantity=line.quantity,
                unrecovered_cost=line.unrecovered_cost,
                note=str(line.order),
            )
        )
    step.save(service)


def _trunks_change(step: Step, day: date) -> None:
    order = step.order
    group = current_trunks(order.account, order.circuit)
    count = order.trunks or 0
    if group is None:
        if count and order.kind != Kind.INSTALL:
            raise Refusal(f"{order.circuit} no longer has lines or trunks.")
        if count:
            described = {field.name: getattr(order, field.name) for field in Trunking._meta.fields}
            step.save(TrunkGroup(account=order.account, circuit=order.circuit, start_date=day, **described))
        return
    if order.kind == Kind.DISCONNECT:
        _trunks_leave(step, group, day)
    elif order.kind == Kind.INSTALL:
        group.trunks = (group.trunks or 0) + count
    for name in ("routing", "direction", "options", "premises"):
        setattr(group, name, getattr(order, name) or getattr(group, name))
    group.cics = " ".join(dict.fromkeys(group.cic_list + order.cic_list))
    step.save(group)


def _trunks_leave(step: Step, group: TrunkGroup, day: date) -> None:
    """Trunks that leave within their minimum period get a record of their own, for the estimate of usage."""
    had = group.trunks or 0
    leaving = min(step.order.trunks or 0, had)
    young = trunks_leaving_early(step.order, group, leaving, day)
    if leaving == had:
        young.pop(group.start_date, None)  # `group` is their record.
    step.save_all(
        unsaved_copy(group, trunks=count, start_date=start, end_date=day) for start, count in young.items()
    )
    older = had - sum(young.values())
    if leaving < had:
        group.trunks = had - leaving
    elif older:
        group.trunks = older
        group.end_date = day
    else:
        group.end_date = min(young) - DAY
