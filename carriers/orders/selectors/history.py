"""Reading an order's history: which steps count, what each was told, and what it wrote."""

from typing import TypeVar

from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Order, OrderEvent, OrderItem
from carriers.orders.models.events import Given, Write
from carriers.orders.selectors.old_steps import old_given, old_writes
from carriers.orders.selectors.writes import assign, model_of, parsed

Part = TypeVar("Part", Order, OrderItem)


def taken_back(order: Order) -> list[OrderEvent]:
    """The steps that no longer count. A note takes back all from the one that it names up to itself."""
    events = list(order.events.all())
    spans = [range(note.takes_back_id, note.pk) for note in events if note.takes_back_id]
    return [event for event in events if event.is_mendable and any(event.pk in span for span in spans)]


def standing_steps(order: Order) -> list[OrderEvent]:
    """Those after its receipt that have not been taken back, oldest first."""
    gone = taken_back(order)
    return [event for event in order.events.all() if event.is_mendable and event not in gone]


def closing_step(order: Order) -> OrderEvent | None:
    return next((event for event in standing_steps(order) if event.kind in OrderEvent.CLOSING), None)


def given_to(event: OrderEvent) -> Given:
    return event.given or old_given(event)


def writes_of(event: OrderEvent) -> tuple[Write, ...]:
    return old_writes(event) if event.writes is None else event.writes


def as_before(record: Part, steps: list[OrderEvent]) -> Part:
    """A copy of an order or an item, without what those steps did to it. It is not for saving."""
    model = type(record)
    earlier = model.objects.get(pk=record.pk)
    for event in reversed(steps):
        for write in writes_of(event):
            if model_of(write) is model and write.pk == record.pk and write.before:
                assign(earlier, parsed(model, write.before))
    return earlier


def order_report(order: Order) -> FactorReport | None:
    """The report that its completion made of its PIU."""
    closing = closing_step(order)
    if closing is None or not closing.writes:
        return None
    made = [write.pk for write in closing.writes if model_of(write) is FactorReport]
    return FactorReport.objects.filter(pk__in=made).first()
