from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import PERCENT, Tracked
from carriers.accounts.selectors.books import terms_book
from carriers.directory.models import Office
from carriers.orders.models.base import AMOUNT, MONTHS, QUANTITY, OnCircuit, Trunking
from carriers.orders.rules.capacity import MOST_MINUTES, trunks_needed
from carriers.tariffs.rules.terms.capacity import CapacityTerms


class Order(OnCircuit, Trunking):
    """An access service request."""

    class Kind(models.TextChoices):
        INSTALL = "install", "Install or add"
        REARRANGE = "rearrange"
        ADD_CICS = "add-cics", "Add CICs"
        FREE_CHANGE = "free-change", "Administrative or other free change"
        MOVE_INSIDE = "move-inside", "Move within a building"
        MOVE_AWAY = "move-away", "Move to another building"
        DISCONNECT = "disconnect", "Disconnect all or part"

    class Status(models.TextChoices):
        RECEIVED = "received"
        CONFIRMED = "confirmed"
        COMPLETED = "completed"
        CANCELLED = "cancelled"

    OPEN = (Status.RECEIVED, Status.CONFIRMED)

    number = models.CharField("customer's order number", max_length=40)
    kind = models.CharField(max_length=12, choices=Kind, default=Kind.INSTALL)
    status = models.CharField(max_length=10, choices=Status, default=Status.RECEIVED, editable=False)
    is_interstate = models.BooleanField(
        "certified interstate", default=False, help_text="Special access under the interstate tariff."
    )
    contacts = models.TextField(max_length=1000, blank=True, help_text="Names, roles and how to reach them.")
    piu = ExactField(
        "PIU", null=True, blank=True, validators=PERCENT, help_text="Counts as a report on completion."
    )
    received_date = models.DateField("received")
    service_date = models.DateField(help_text="For a disconnection, the last day of service.")
    standard_date = models.DateField(
        "date by the standard interval",
        null=True,
        blank=True,
        help_text="An earlier service date is an expedited order.",
    )
    available_date = models.DateField(
        "available again after fire or flood",
        null=True,
        blank=True,
        help_text="Only where the same service returns to the same place.",
    )
    term_months = models.PositiveSmallIntegerField("term plan", null=True, blank=True, validators=MONTHS)
    exemption = models.CharField("certified exempt from the surcharge", max_length=200, blank=True)
    free_change = models.CharField("what changes", max_length=200, blank=True)
    waiver = models.CharField(
        "why the charge is waived",
        max_length=200,
        blank=True,
        help_text="Only for a change that the company may charge for. To charge, order a rearrangement.",
    )
    busy_hour_minutes = models.PositiveIntegerField(
        "busy hour minutes of capacity",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MOST_MINUTES)],
        help_text="If the trunks are left empty, these give them.",
    )
    is_joint = models.BooleanField(
        "other companies provide a part",
        default=False,
        help_text="Its monthly charges then wait until you record that every company is ready.",
    )
    original_date = models.DateField(null=True, editable=False)
    confirmed_date = models.DateField(null=True, editable=False)
    closed_date = models.DateField(null=True, editable=False)
    writing_due = models.DateField(null=True, editable=False)

    class Meta:
        ordering = ["-received_date", "-pk"]
        constraints = [models.UniqueConstraint(fields=["account", "number"], name="one_order_a_number")]

    def __str__(self) -> str:
        return f"Order {self.number}"

    @property
    def is_free(self) -> bool:
        """Whether it costs nothing to place, change or cancel."""
        return self.kind in (self.Kind.DISCONNECT, self.Kind.FREE_CHANGE)

    @property
    def trunks_for_capacity(self) -> int | None:
        """How many trunks carry its busy hour minutes at the tariff's grade of service."""
        terms = terms_book(self.account, self.received_date).terms(CapacityTerms, self.received_date)
        minutes = self.busy_hour_minutes
        return trunks_needed(minutes, terms.blocking) if terms and minutes else None

    def clean(self) -> None:
        check_happened(self, "received_date")
        for field in ("service_date", "standard_date"):
            day = getattr(self, field)
            if self.received_date and day and day < self.received_date:
                raise ValidationError({field: "This is before the order was received."})
        if self.is_interstate and (self.trunks or self.feature_group):
            raise ValidationError(
                "Lines and trunks are divided by the PIU, and cannot be certified interstate."
            )
        if self.account_id and self.received_date and 0 < (self.busy_hour_minutes or 0) <= MOST_MINUTES:
            self._follow_capacity()
        if self.kind == self.Kind.INSTALL and self.trunks and not self.feature_group:
            raise ValidationError({"feature_group": "Say which Feature Group the lines or trunks are."})
        if self.kind == self.Kind.INSTALL and self.feature_group and not self.trunks:
            raise ValidationError({"trunks": "Say how many lines or trunks."})

    def _follow_capacity(self) -> None:
        """Turn busy hour minutes into trunks, unless an engineer has given those too."""
        assert self.busy_hour_minutes
        terms = terms_book(self.account, self.received_date).terms(CapacityTerms, self.received_date)
        groups = terms.feature_groups if terms and self.kind == self.Kind.INSTALL else ()
        if terms is None or self.feature_group_code.upper() not in groups:
            cause = f"Only new {' or '.join(groups)} is ordered so." if groups else "Order lines or trunks."
            raise ValidationError({"busy_hour_minutes": cause})
        is_stale = Order.objects.filter(pk=self.pk, trunks=self.trunks).exclude(
            busy_hour_minutes=self.busy_hour_minutes
        )
        if not self.trunks or is_stale.exists():
            self.trunks = trunks_needed(self.busy_hour_minutes, terms.blocking)


class OrderItem(Tracked):
    """Something new from the tariff, or else a service that the order moves, rearranges or ends."""

    carrier_path = "order__account__carrier"

    order = models.ForeignKey(Order, models.CASCADE, related_name="items")
    code = models.SlugField("item", max_length=64, db_index=False)
    service = models.ForeignKey("Service", models.PROTECT, null=True, blank=True, related_name="+")
    quantity = ExactField(default=Decimal(1), validators=QUANTITY)
    from_office = models.ForeignKey(Office, models.PROTECT, null=True, blank=True, related_name="+")
    to_office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+", help_text="Empty for its tandem."
    )
    miles = models.PositiveSmallIntegerField(
        null=True, blank=True, validators=[MaxValueValidator(9999)], help_text="Empty to use the offices."
    )
    ends = models.PositiveSmallIntegerField(
        "ends owned", null=True, blank=True, validators=[MaxValueValidator(2)], help_text="Likewise."
    )
    billing_percent = ExactField(null=True, blank=True, validators=PERCENT, help_text="Likewise.")
    days = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(366)],
        help_text="Only for part-time service at daily rates. Part of a day counts as one.",
    )
    unrecovered_cost = MoneyField(
        null=True, blank=True, validators=AMOUNT, help_text="Less salvage. May limit a minimum period charge."
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.order}: {self.code}"

    def get_absolute_url(self) -> str:
        return self.order.get_absolute_url()
