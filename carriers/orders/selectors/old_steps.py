"""Steps taken up to release 0.2 recorded only their text. The change log tells what they wrote."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import AccountCic
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Order, OrderEvent, OrderItem, Reduction, Service, TrunkGroup
from carriers.orders.models.events import Given, Write
from carriers.orders.selectors.writes import model_of, parsed, write_between

Kind = OrderEvent.Kind
LONGEST_STEP = timedelta(minutes=1)


def old_writes(event: OrderEvent) -> tuple[Write, ...]:
    """A step saved its order last, so all that it wrote is logged just before that version of the order."""
    order = event.order
    version = _order_version(event)
    if version is None:
        if event.kind == Kind.WRITING:
            due = event.day.isoformat()
            return (Write("orders.order", order.pk, {"writing_due": due}, {"writing_due": None}),)
        raise Refusal(
            f"The change log does not show what the {event.kind.label} of {order} did. Edit its services, "
            "one-time charges, trunks, CICs and PIU on their own pages."
        )
    since = version.prev_record.history_date
    until = version.history_date
    versions = list(_logged(Charge, since, until).filter(order=order.pk, history_type="+"))
    if event.kind == Kind.REDUCE:
        versions += _logged(OrderItem, since, until).filter(order=order.pk)
    if event.kind == Kind.COMPLETE:
        versions += _completion(event, max(since, until - LONGEST_STEP), until)
    versions.sort(key=lambda each: each.history_date)
    return tuple(_write(each) for each in (*versions, version))


def old_given(event: OrderEvent) -> Given:
    """The step's arguments, as far as its text and its writes show them."""
    writes = old_writes(event)
    changed = parsed(Order, writes[-1].after or {})
    items = (each for each in writes if model_of(each) is OrderItem)
    charged = [(each.after or {})["description"] for each in writes if model_of(each) is Charge]
    cost = re.search(r"The lesser of the cost, \$([\d,]+\.\d\d)", event.text)
    # Whose delay it was mattered only to an expedite, which a late company does not charge.
    is_late = event.day > event.order.service_date
    was_expedited = any(description.startswith("Expedited") for description in charged)
    return Given(
        day=event.day,
        service_date=changed.get("service_date"),
        standard_date=changed.get("standard_date"),
        options=event.text.removeprefix("Design changed: ") if event.kind == Kind.REDESIGN else "",
        trunks=changed.get("trunks"),
        quantities={each.pk: Decimal(each.after["quantity"] if each.after else 0) for each in items},
        cost=Decimal(cost[1].replace(",", "")) if cost else None,
        is_company_late="The company is" in event.text,
        is_customer_late=is_late and was_expedited,
        is_oral=event.text.startswith("Cancelled, orally"),
    )


def _order_version(event: OrderEvent) -> Any:
    """From its confirmation or cancellation on, an order was saved once for each event."""
    events = list(event.order.events.filter(pk__lte=event.pk))
    first = next((at for at, each in enumerate(events) if each.kind in (Kind.CONFIRM, Kind.CANCEL)), None)
    if first is None:
        return None
    versions = event.order.history.exclude(status=Order.Status.RECEIVED).order_by("history_id")
    version = next(iter(versions[len(events) - first - 1 :]), None)
    return version if version and version.prev_record else None


def _completion(event: OrderEvent, since: datetime, until: datetime) -> Iterator[Any]:
    order = event.order
    services = _logged(Service, since, until)
    yield from services.filter(order=order.pk, history_type="+")
    for item in order.items.exclude(service=None):
        yield from services.filter(id=item.service_id)[:1]
    reductions = _logged(Reduction, since, until).filter(service__account=order.account_id)
    yield from reductions.filter(note=str(order), history_type="+")
    yield from _logged(TrunkGroup, since, until).filter(account=order.account_id, circuit=order.circuit)[:1]
    made = {"account": order.account_id, "history_type": "+"}
    yield from _logged(AccountCic, since, until).filter(**made, cic__in=order.cic_list, start_date=event.day)
    reports = _logged(FactorReport, since, until)
    yield from reports.filter(**made, source=FactorReport.Source.ORDER, received_date=event.day)


def _logged(model: Any, since: datetime, until: datetime) -> Any:
    """Newest first."""
    return model.history.filter(history_date__gt=since, history_date__lte=until)


def _write(version: Any) -> Write:
    if version.history_type == "+":
        return write_between(None, version.instance)
    if version.history_type == "-":
        return write_between(version.instance, None)
    if version.prev_record is None:
        raise Refusal(f"The change log does not show {version.instance} as it was. Edit it on its own page.")
    return write_between(version.prev_record.instance, version.instance)
