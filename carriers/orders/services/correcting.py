"""Mending an order: its steps are taken back as far as the mistake, and the sound ones are taken again."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, replace
from datetime import date
from decimal import Decimal
from inspect import signature
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction

from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.orders.models import Order, OrderEvent, OrderItem
from carriers.orders.models.events import Given
from carriers.orders.selectors.history import closing_step, given_to, standing_steps
from carriers.orders.selectors.writes import assign
from carriers.orders.services import changing, completing, receiving
from carriers.orders.services.steps import note_record, order_lock
from carriers.orders.services.undoing import hand_edits, step_undo

Kind = OrderEvent.Kind

SERVICES: dict[str, Callable[..., None]] = {
    Kind.CONFIRM: receiving.order_confirm,
    Kind.RESCHEDULE: changing.order_reschedule,
    Kind.REDESIGN: changing.order_redesign,
    Kind.REDUCE: changing.order_reduce,
    Kind.COMPLETE: completing.order_complete,
    Kind.CANCEL: changing.order_cancel,
    Kind.LAPSE: completing.order_lapse,
    Kind.WRITING: changing.order_writing_receive,
}


@transaction.atomic
def order_reopen(*, order: Order, reason: str, user: User | None = None) -> None:
    """Take back a completion or cancellation, with all that it made or overwrote.

    Refused while a later order, an outage or a certificate rests on it.
    """
    step_take_back(event=_closing(order), reason=reason, user=user)


@transaction.atomic
def order_closing_correct(
    *,
    order: Order,
    reason: str,
    day: date | None = None,
    cost: Decimal | None = None,
    is_customer_late: bool | None = None,
    is_company_late: bool | None = None,
    is_oral: bool | None = None,
    user: User | None = None,
) -> None:
    """Complete or cancel it again as it should have been. What is left out stays as it was.

    Refused while a later order, an outage or a certificate rests on it.
    """
    asked = {
        "day": day,
        "cost": cost,
        "is_customer_late": is_customer_late,
        "is_company_late": is_company_late,
        "is_oral": is_oral,
    }
    changes = {name: value for name, value in asked.items() if value is not None}
    step_correct(event=_closing(order), changes=changes, reason=reason, user=user)


@transaction.atomic
def step_take_back(*, event: OrderEvent, reason: str, user: User | None = None) -> None:
    """Take back a step that never happened. Later steps are taken again without it.

    Refused without a reason, or if a later step rests on it or no longer fits.
    """
    steps = _steps_from(event)
    later = [each for each in steps[1:] if each.kind != Kind.WRITING]
    if event.kind == Kind.CONFIRM and later:
        raise Refusal(f"The {later[-1].kind.label} rests on the confirmation. Take that back first.")
    what = "Reopened" if event.kind in OrderEvent.CLOSING else f"The {event.kind.label} was taken back"
    with _rewound(event.order, steps, what, reason, user, again=steps[1:]):
        pass


@transaction.atomic
def step_correct(
    *, event: OrderEvent, changes: Mapping[str, Any], reason: str, user: User | None = None
) -> None:
    """Take a step again with some of its arguments changed, and then the steps after it.

    Refused without a reason, for an argument that the step does not take, or if a step no longer fits.
    """
    steps = _steps_from(event)
    unknown = changes.keys() - signature(SERVICES[event.kind]).parameters.keys()
    if unknown:
        raise Refusal(f"The {event.kind.label} of {event.order} has no “{min(unknown)}”.")
    given = replace(given_to(event), **changes)
    what = f"The {event.kind.label} was corrected"
    with _rewound(event.order, steps, what, reason, user, again=steps[1:], kept=steps):
        _take(event, given, user)


@transaction.atomic
def order_amend(*, order: Order, changes: Mapping[str, Any], reason: str, user: User | None = None) -> None:
    """Correct the order as it was received, such as its PIU or its trunks, and take its steps again.

    Refused without a reason or a change, or if a step no longer fits.
    """
    order_lock(order)
    steps = standing_steps(order)
    with _rewound(order, steps, f"Corrected {_labels(order, changes)}", reason, user, again=steps):
        assign(order, dict(changes))
        receiving.order_correct(order=order)


@transaction.atomic
def order_item_amend(
    *, item: OrderItem, changes: Mapping[str, Any], reason: str, user: User | None = None
) -> None:
    """Correct an item as it was ordered, and take the order's steps again. Refuses as `order_amend` does."""
    order = item.order
    order_lock(order)
    steps = standing_steps(order)
    what = f"Corrected {_labels(item, changes)} of {item.code}"
    with _rewound(order, steps, what, reason, user, again=steps):
        item.refresh_from_db()
        assign(item, dict(changes))
        receiving.order_item_save(item=item)


def _closing(order: Order) -> OrderEvent:
    order_lock(order)
    event = closing_step(order)
    if event is None:
        raise Refusal(f"{order} is {order.status}. This is for one that is completed or cancelled.")
    return event


def _steps_from(event: OrderEvent) -> list[OrderEvent]:
    order_lock(event.order)
    steps = standing_steps(event.order)
    if event not in steps:
        raise Refusal(f"That {event.kind.label} of {event.order} has already been taken back or corrected.")
    return steps[steps.index(event) :]


@contextmanager
def _rewound(
    order: Order,
    steps: list[OrderEvent],
    what: str,
    reason: str,
    user: User | None,
    *,
    again: list[OrderEvent],
    kept: list[OrderEvent] | None = None,
) -> Iterator[None]:
    """Undo `steps`, run the block, and then take the steps in `again` as they were first taken.

    Edits that people made by hand to those steps' records are repeated too. If `kept` is given, it names
    the steps whose edits are repeated.
    """
    if not reason.strip():
        raise Refusal("Give the reason.")
    edits = [edit for event in kept or again for edit in hand_edits(event)]
    repeats = [(event, given_to(event)) for event in again]
    for event in reversed(steps):
        step_undo(event, reason)
        order.refresh_from_db()
    note_record(order, f"{what}: {reason}", user, takes_back=steps[0] if steps else None)
    yield
    for event, given in repeats:
        if event.kind == Kind.WRITING and order.writing_due is None:
            continue  # the notice is no longer an oral one
        with _naming(f"The {event.kind.label} of {event.day} no longer fits"):
            _take(event, given, user)
    for edit in edits:
        with _naming("A change that someone made by hand no longer fits"):
            edit.repeat()


@contextmanager
def _naming(place: str) -> Iterator[None]:
    """Begin any refusal with `place`, which says what was being done."""
    try:
        yield
    except Refusal as refusal:
        raise Refusal(f"{place}: {refusal}") from refusal
    except ValidationError as error:
        raise Refusal(f"{place}: {' '.join(error.messages)}") from error


def _take(event: OrderEvent, given: Given, user: User | None) -> None:
    service = SERVICES[event.kind]
    parameters = signature(service).parameters
    arguments = {name: value for name, value in asdict(given).items() if name in parameters}
    service(order=event.order, user=user, **arguments)


def _labels(record: models.Model, changes: Mapping[str, Any]) -> str:
    if not changes:
        raise Refusal("Nothing is different from before.")
    names = {field.name: str(field.verbose_name) for field in record._meta.fields}
    return ", ".join(f"“{names[name]}”" for name in changes)
