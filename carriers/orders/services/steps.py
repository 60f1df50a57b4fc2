"""What every step in an order's life does."""

from collections.abc import Iterable
from datetime import date
from typing import Any, TypeVar

from django.db import models

from accesstariff.core.errors import Refusal
from carriers.orders.models import Charge, Order, OrderEvent

M = TypeVar("M", bound=models.Model)


def checked(record: M) -> M:
    skipped = [field.name for field in record._meta.fields if not field.editable]
    is_formula = isinstance(record, Charge) and record.amount is not None
    record.full_clean([*skipped, "rate_code"] if is_formula else skipped)
    return record


def saved(record: M) -> M:
    checked(record).save()
    return record


def charges_save(charges: Iterable[Charge]) -> list[Charge]:
    return [saved(charge) for charge in charges]


def lock_for_step(order: Order, *statuses: str, day: date | None = None) -> None:
    """Read the order again under a lock, so that two people cannot take the same step."""
    order.refresh_from_db(from_queryset=Order.objects.select_for_update())
    if order.status not in statuses:
        raise Refusal(f"{order} is {order.status}. This step is for one that is {' or '.join(statuses)}.")
    began = order.confirmed_date or order.received_date
    if day and day < began:
        raise Refusal(f"{order} was {order.status} on {began}, which is after {day}.")


def refuse_if_blocked(order: Order, day: date) -> None:
    account = order.account
    if order.kind != Order.Kind.DISCONNECT and (account.order_block_date or date.max) <= day:
        since = f"Orders on {account.number} are refused from {account.order_block_date}."
        raise Refusal(f"{since} {account.order_block_reason}".strip())


def step_record(order: Order, day: date, text: str, user: Any) -> None:
    saved(order)
    OrderEvent.objects.create(order=order, day=day, text=text, user=user)
