"""What every step in an order's life does."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TypeVar

from django.db import models
from django.utils import timezone

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.services.reports import account_lock, report_mark, report_restate
from carriers.orders.models import Charge, Order, OrderEvent
from carriers.orders.models.events import Given, Write
from carriers.orders.printing import confirmation_draft
from carriers.orders.selectors.history import taken_back, writes_of
from carriers.orders.selectors.writes import model_of, record_of, write_between

M = TypeVar("M", bound=models.Model)

# What tells apart two records of one model that a step makes.
IDENTITY = ("rate_code", "miles", "cic", "service_id")


def checked(record: M) -> M:
    """Return the record, or raise ValidationError. A charge that a formula gave needs no rate."""
    skipped = [field.name for field in record._meta.fields if not field.editable]
    is_formula = isinstance(record, Charge) and record.amount is not None
    record.full_clean([*skipped, "rate_code"] if is_formula else skipped)
    return record


def validate_and_save(record: M) -> M:
    """Return the record once it is saved, or raise ValidationError."""
    checked(record).save()
    return record


def charges_save(charges: Iterable[Charge]) -> list[Charge]:
    """For scripts. Charges that are saved through a `Step` can also be taken back."""
    return [validate_and_save(charge) for charge in charges]


def step_record(order: Order, day: date, text: str, user: User | None) -> None:
    """For scripts: save the order, and add a line to its history. Refuses an order that is not valid."""
    validate_and_save(order)
    order.events.create(day=day, text=text, user=user)


def order_lock(order: Order) -> None:
    """Read the order again under a lock. Its account's comes first: orders share circuits, and bills."""
    account_lock(order.account_id)
    order.refresh_from_db(from_queryset=Order.objects.select_for_update())


def lock_for_step(order: Order, *statuses: str, day: date | None = None) -> None:
    """Lock the order, so that two people cannot take the same step.

    Refuses an order that has none of `statuses`, and a `day` that is still to come or is before the order's
    receipt or confirmation.
    """
    order_lock(order)
    if order.status not in statuses:
        raise Refusal(f"{order} is {order.status}. This step is for one that is {' or '.join(statuses)}.")
    if day is None:
        return
    refuse_unless_happened(day, "The date")
    began = order.confirmed_date or order.received_date
    if day < began:
        raise Refusal(f"{order} was {order.status} on {began}, which is after {day}.")


def refuse_if_blocked(order: Order, day: date) -> None:
    """Refuses any order but a disconnection while the account's orders are blocked."""
    account = order.account
    is_blocked = account.order_block_date is not None and account.order_block_date <= day
    if is_blocked and order.kind != Order.Kind.DISCONNECT:
        since = f"Orders on {account.number} are refused from {account.order_block_date}."
        raise Refusal(f"{since} {account.order_block_reason}".strip())


def note_record(order: Order, text: str, user: User | None, takes_back: OrderEvent | None = None) -> None:
    """Add a note, dated today, to the order's history."""
    order.events.create(
        step=OrderEvent.Kind.NOTE, day=timezone.localdate(), text=text, user=user, takes_back=takes_back
    )


@dataclass
class Step:
    """A step under way. All that it writes goes through here, so that it can be taken back."""

    order: Order
    kind: OrderEvent.Kind
    given: Given
    user: User | None
    writes: list[Write] = field(default_factory=list)

    def save(self, record: models.Model) -> None:
        before = type(record)._default_manager.filter(pk=record.pk).first()
        if before is None:
            record.pk = self._spare_id(record)
        validate_and_save(record)
        self.writes.append(write_between(before, record))

    def save_all(self, records: Iterable[models.Model]) -> None:
        for record in records:
            self.save(record)

    def delete(self, record: models.Model) -> None:
        self.writes.append(write_between(type(record)._default_manager.get(pk=record.pk), None))
        record.delete()

    def report(self, **values: object) -> None:
        """Record a factor report. Bills cite reports, so one that an earlier try left struck is restored."""
        earlier = (record_of(write) for write in self._undone if model_of(write) is FactorReport)
        report = next(earlier, None)
        if isinstance(report, FactorReport) and report.state == FactorReport.State.STRUCK:
            reason = f"{self.order} was completed again."
            report_restate(report, values, reason)
            report_mark(report, FactorReport.State.ACCEPTED, reason, verb="Restored")
        else:
            report = validate_and_save(
                FactorReport(account=self.order.account, source=FactorReport.Source.ORDER, **values)
            )
        self.writes.append(write_between(None, report))

    def finish(self, day: date, text: str) -> None:
        """Save the order, and put the step in its history with any confirmation that it calls for."""
        self.save(self.order)
        letter = None
        if self.kind in OrderEvent.CONFIRMING:
            # What is written after a mistake was mended cannot have gone out on the step's own day.
            is_mended = self.order.events.exclude(takes_back=None).exists()
            letter = confirmation_draft(self.order, timezone.localdate() if is_mended else day)
        self.order.events.create(
            step=self.kind,
            day=day,
            text=text,
            user=self.user,
            given=self.given,
            writes=tuple(self.writes),
            confirmation=letter,
        )

    @cached_property
    def _undone(self) -> list[Write]:
        """What earlier tries at this step made, the latest try first."""
        kinds = OrderEvent.CLOSING if self.kind in OrderEvent.CLOSING else (self.kind,)
        tries = (event for event in reversed(taken_back(self.order)) if event.kind in kinds)
        return [write for event in tries for write in writes_of(event) if write.before is None]

    def _spare_id(self, record: models.Model) -> int | None:
        """The id that this record had in an earlier try, so that bills adjust its lines in place."""
        for write in self._undone:
            made = write.after or {}
            is_same = model_of(write) is type(record) and all(
                str(made.get(name)) == str(getattr(record, name, None)) for name in IDENTITY
            )
            if is_same and record_of(write) is None:
                return write.pk
        return None
