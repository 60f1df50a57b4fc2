"""Completing an order: its services begin or end, and its charges go on the next bill."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from accesstariff.core.errors import Refusal
from accesstariff.core.money import figure
from carriers.accounts.selectors import account_book
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Order, OrderItem, Reduction, TrunkGroup
from carriers.orders.models.base import Trunking
from carriers.orders.pricing import OrderPricing
from carriers.orders.schedule import acceptance_date
from carriers.orders.selectors import current_trunks
from carriers.orders.services.changing import order_cancel
from carriers.orders.services.receiving import new_cics, refuse_short_notice
from carriers.orders.services.steps import charges_save, lock_for_step, refuse_if_blocked, saved, step_record
from carriers.tariffs.terms.factors import PiuTerms
from carriers.tariffs.terms.orders import AcceptanceTerms

Kind, Status = Order.Kind, Order.Status


@transaction.atomic
def order_complete(*, order: Order, day: date, is_customer_late: bool = False, user: Any = None) -> None:
    """`day` is the first day of new service, or the last of what is disconnected."""
    lock_for_step(order, Status.CONFIRMED, day=day)
    refuse_if_blocked(order, day)
    refuse_short_notice(order, day)
    pricing = OrderPricing(order, day)
    if not order.account.start_date <= day <= (order.account.end_date or day):
        raise Refusal(f"Account {order.account.number} is not open on {day}.")
    if is_customer_late and (limit := acceptance_date(order)) and day > limit:
        citation = pricing.book.cite(AcceptanceTerms, day)
        raise Refusal(
            f"For a customer who is not ready, billing starts on {limit} at the latest ({citation})."
        )
    services = pricing.services()
    charges = pricing.charges(is_company_late=day > order.service_date and not is_customer_late)
    for line, _ in pricing.lines:
        if line.service:
            _service_change(line, pricing)
    for service in services:
        saved(service)
    charges_save(charges)
    _trunks_change(order, day)
    _account_change(order, day)
    order.status, order.closed_date = Status.COMPLETED, day
    step_record(order, day, "Completed.", user)


@transaction.atomic
def order_lapse(
    *, order: Order, today: date, starts_billing: bool, cost: Decimal | None = None, user: Any = None
) -> None:
    """Bill or cancel, as a customer who is still not ready chooses, on the day that the tariff sets."""
    lock_for_step(order, Status.CONFIRMED)
    if (day := acceptance_date(order)) is None:
        raise Refusal("The tariff sets no day on which such an order lapses.")
    if today < day:
        citation = account_book(order.account, day).cite(AcceptanceTerms, day)
        raise Refusal(f"The customer has until {day} to accept service ({citation}).")
    step_record(order, day, "The customer did not accept service in time.", user)
    if starts_billing:
        order_complete(order=order, day=day, is_customer_late=True, user=user)
    else:
        order_cancel(order=order, day=day, cost=cost, user=user)


def _service_change(line: OrderItem, pricing: OrderPricing) -> None:
    service, last_day, terms = line.service, pricing.last_day, pricing.change_terms
    assert service
    if service.end_date or line.quantity > service.remaining:
        raise Refusal(f"{service} no longer has {figure(line.quantity)} in service.")
    if (last_day or pricing.day) < service.start_date:
        raise Refusal(f"{service} only began on {service.start_date}.")
    if last_day is None:
        service.premises = line.order.premises or service.premises
        service.committed_date = pricing.day if terms and terms.new_minimum else service.committed_date
    elif line.quantity == service.remaining:
        service.end_date, service.unrecovered_cost = last_day, line.unrecovered_cost
    else:
        saved(
            Reduction(
                service=service,
                reason=Reduction.Reason.DISCONNECTED,
                last_day=last_day,
                quantity=line.quantity,
                unrecovered_cost=line.unrecovered_cost,
                note=str(line.order),
            )
        )
    saved(service)


def _trunks_change(order: Order, day: date) -> None:
    group, count = current_trunks(order.account, order.circuit), order.trunks or 0
    if group is None:
        if count and order.kind != Kind.INSTALL:
            raise Refusal(f"{order.circuit} no longer has lines or trunks.")
        if count:
            described = {field.name: getattr(order, field.name) for field in Trunking._meta.fields}
            saved(TrunkGroup(account=order.account, circuit=order.circuit, start_date=day, **described))
        return
    had = group.trunks or 0
    if order.kind == Kind.DISCONNECT and count >= had:
        group.end_date = day
    elif order.kind in (Kind.INSTALL, Kind.DISCONNECT):
        group.trunks = had + (count if order.kind == Kind.INSTALL else -count)
    for name in ("routing", "direction", "options", "premises"):
        setattr(group, name, getattr(order, name) or getattr(group, name))
    group.cics = " ".join(dict.fromkeys(group.cic_list + order.cic_list))
    saved(group)


def _account_change(order: Order, day: date) -> None:
    account = order.account
    for cic in new_cics(order, day):
        saved(cic)
    if order.piu is not None:
        has_own = account_book(account, day).required(PiuTerms, day).facility_scope == "facility"
        scope = FactorReport.Scope.FACILITY if has_own and not order.trunks else FactorReport.Scope.ALL
        source = FactorReport.Source.ORDER
        saved(
            FactorReport(
                account=account, applies_to=scope, percent=order.piu, received_date=day, source=source
            )
        )
