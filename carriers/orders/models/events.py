"""An order's history. Its dataclasses are stored as JSON: give new fields a default."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db import models

from accesstariff.core.db.records import Permanent
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.output.letters import Letter
from carriers.orders.models.orders import Order

Values = dict[str, Any]  # by field, as the field serializes them


@dataclass(frozen=True)
class Given:
    """What a step was told, so that it can be taken again. Each step's service takes some of these."""

    day: date | None = None
    today: date | None = None
    service_date: date | None = None
    standard_date: date | None = None
    options: str = ""
    trunks: int | None = None
    quantities: dict[int, Decimal] = field(default_factory=dict)
    cost: Decimal | None = None
    is_company_late: bool = False
    is_customer_late: bool = False
    is_oral: bool = False
    starts_billing: bool = False


@dataclass(frozen=True)
class Write:
    """A record that a step made (no `before`), removed (no `after`), or overwrote some fields of."""

    model: str
    pk: int
    before: Values | None
    after: Values | None


class OrderEvent(Permanent):
    """One step in an order's history, or a note that says why steps were taken back."""

    class Kind(models.TextChoices):
        RECEIVE = "receive", "receipt"
        CONFIRM = "confirm", "confirmation"
        RESCHEDULE = "reschedule", "change of date"
        REDESIGN = "redesign", "change of design"
        REDUCE = "reduce", "reduction"
        COMPLETE = "complete", "completion"
        CANCEL = "cancel", "cancellation"
        LAPSE = "lapse", "customer's choice"
        WRITING = "writing", "notice in writing"
        NOTE = "note", "note"

    CLOSING = (Kind.COMPLETE, Kind.CANCEL, Kind.LAPSE)
    CONFIRMING = (Kind.CONFIRM, Kind.RESCHEDULE, Kind.REDESIGN, Kind.REDUCE)

    carrier_path = "order__account__carrier"

    order = models.ForeignKey(Order, models.PROTECT, related_name="events")
    day = models.DateField()
    text = models.TextField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    # Releases up to 0.2 recorded none of the following.
    step = models.CharField(max_length=10, choices=Kind, blank=True)
    given = TypedJSONField(holds=Given, null=True)
    writes = TypedJSONField(holds=tuple[Write, ...], null=True)
    confirmation = TypedJSONField(holds=Letter, null=True)
    takes_back = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="That step, and those between it and this note, no longer count.",
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def kind(self) -> "OrderEvent.Kind":
        if self.step:
            return self.Kind(self.step)
        for words, kind in _OPENINGS.items():
            if self.text.startswith(words):
                return kind
        return self.Kind.NOTE

    @property
    def is_mendable(self) -> bool:
        """The receipt is mended on the order itself."""
        return self.kind not in (self.Kind.RECEIVE, self.Kind.NOTE)


# How each step's text begins, for events that have no `step`.
_OPENINGS = {
    "Received": OrderEvent.Kind.RECEIVE,
    "Confirmed": OrderEvent.Kind.CONFIRM,
    "Service date moved": OrderEvent.Kind.RESCHEDULE,
    "Design changed": OrderEvent.Kind.REDESIGN,
    "Reduced": OrderEvent.Kind.REDUCE,
    "Completed": OrderEvent.Kind.COMPLETE,
    "Cancelled": OrderEvent.Kind.CANCEL,
    "The oral notice": OrderEvent.Kind.WRITING,
}
