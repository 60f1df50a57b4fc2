from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_days, check_happened
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.overlaps import overlapping
from accesstariff.core.db.records import PERCENT, Tracked
from accesstariff.core.values.words import counted
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.orders.models.base import AMOUNT, MONTHS, OnCircuit, RatedItem, Trunking
from carriers.orders.rules.elements import waits_for_all
from carriers.orders.rules.line_uses import LINE_USE_CHOICES, LINE_USES, use_fault
from carriers.orders.rules.outages import CAUSES, elapsed_minutes, known_cause
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.terms.services import SharedUseTerms
from carriers.tariffs.rules.words import OrderRole


class Service(RatedItem):
    """Something in service, charged by the month."""

    start_date = models.DateField("start")
    end_date = models.DateField("last day", null=True, blank=True)
    miles = models.PositiveSmallIntegerField(null=True, blank=True, help_text="For transport.")
    ends = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MaxValueValidator(2)],
        help_text="For transport: those the carrier owns.",
    )
    billing_percent = ExactField(
        default=Decimal(100), validators=PERCENT, help_text="For meet-point transport."
    )
    shared_channels = models.PositiveSmallIntegerField(
        "switched channels",
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="Only for a facility that is shared with special access. It pays for these channels.",
    )
    is_joint = models.BooleanField(
        "waits for other companies", default=False, help_text="Nothing is billed until all are ready."
    )
    ready_date = models.DateField("every company ready", null=True, blank=True)
    is_certified_interstate = models.BooleanField(
        "certified interstate",
        default=False,
        help_text="From its start. For a later certificate, use the service record.",
    )
    premises = models.CharField(max_length=400, blank=True)
    term_months = models.PositiveSmallIntegerField(
        "term plan, in months", null=True, blank=True, validators=MONTHS, help_text="For a term discount."
    )
    committed_date = models.DateField(
        "term or minimum period began", null=True, blank=True, help_text="Empty for the start."
    )
    renewal_declined_date = models.DateField(
        "renewal declined in writing", null=True, blank=True, help_text="For a term that renews by itself."
    )
    renewal_notice_date = models.DateField(null=True, editable=False)
    unrecovered_cost = MoneyField(
        null=True, blank=True, validators=AMOUNT, help_text="Less salvage. May limit a minimum period charge."
    )

    class Meta:
        ordering = ["account", "circuit", "pk"]
        indexes = [models.Index(fields=["account", "circuit"], name="services_by_circuit")]

    def clean(self) -> None:
        check_days(self.start_date, self.end_date)
        check_happened(self, "renewal_declined_date", "ready_date")
        if self.ready_date and not self.is_joint:
            raise ValidationError(
                {"ready_date": "This is only for a service that waits for other companies."}
            )
        self._check_quantity()
        if not (self.account_id and self.rate_code):
            return
        self.check_not_doubled("circuit", "Change that one's quantity, or give this one another circuit ID.")
        if not self.has_monthly_rate():
            raise ValidationError({"rate_code": f"“{self.rate_code}” is not a monthly rate."})
        applies = parse_applicability(self.filed_rate().applies)
        if applies.is_counted or applies.basis:
            how = (
                "its count for each month, under Monthly counts"
                if applies.is_counted
                else "nothing: minutes share it"
            )
            raise ValidationError({"rate_code": f"“{self.rate_code}” is no service. Enter {how}."})
        self.check_rates(is_interstate=self.is_certified_interstate)
        if applies.is_special_access and not self.is_certified_interstate and not self.state_rate():
            cause = (
                f"Only the interstate tariff offers “{self.rate_code}”, so it must be certified interstate."
            )
            raise ValidationError({"is_certified_interstate": cause})
        if self.term_months and not applies.has_role(OrderRole.TERM_PLAN):
            raise ValidationError({"term_months": f"“{self.rate_code}” takes no term discount."})
        if self.miles is not None and applies.band is not None and self.miles not in applies.band:
            raise ValidationError({"miles": f"“{self.rate_code}” is not the band for {self.miles} miles."})
        if self.start_date:
            self._check_terms(applies.channels)

    def _check_terms(self, channels: int) -> None:
        if not (self.shared_channels or self.is_joint):
            return
        book = terms_book(self.account, self.start_date)
        day = max(self.start_date, self.account.start_date)
        if self.is_joint and not waits_for_all(book, day):
            raise ValidationError(
                {"is_joint": f"Tariff {book.code} bills without waiting for other companies."}
            )
        if self.shared_channels and not book.terms(SharedUseTerms, day):
            raise ValidationError({"shared_channels": f"Tariff {book.code} has no terms for shared use."})
        if self.shared_channels and self.shared_channels >= channels:
            cause = f"“{self.rate_code}” has {counted(channels, 'channel')}. Sharing needs fewer than all."
            raise ValidationError({"shared_channels": cause})

    @property
    def billed_from(self) -> date | None:
        """None while it waits for other companies, or if it ended before they were ready."""
        if not self.is_joint:
            return self.start_date
        if self.ready_date is None or self.ready_date > (self.end_date or date.max):
            return None
        return max(self.start_date, self.ready_date)

    def twins(self) -> models.QuerySet["Service"]:
        return self.alongside().filter(order=None) if self.start_date else Service.objects.none()

    def alongside(self) -> models.QuerySet["Service"]:
        """Those of its account, circuit and rate that are in service on one of its days."""
        return overlapping(self, "account", "circuit", "rate_code")

    def _check_quantity(self) -> None:
        """Refuses a change of quantity once reductions have taken all of it, or to less than they took."""
        stored = Service.objects.filter(pk=self.pk).exclude(quantity=self.quantity).first()
        if stored and self.quantity and (stored.remaining <= 0 or self.remaining < 0):
            cause = "A certificate or a disconnection rests on this quantity. Take that back first."
            raise ValidationError({"quantity": cause})

    @property
    def remaining(self) -> Decimal:
        return self.quantity - sum(each.quantity for each in self.reductions.all())

    @property
    def switched_channels(self) -> int:
        return sum(each.channels for each in self.reductions.all())


class Reduction(Tracked):
    """Part of a service that is no longer charged after a day."""

    class Reason(models.TextChoices):
        DISCONNECTED = "disconnected"
        EXEMPT = "exempt", "Certified exempt"
        INTERSTATE = "interstate", "Certified interstate"
        MIXED_USE = "mixed use"

    carrier_path = "service__account__carrier"

    service = models.ForeignKey(Service, models.CASCADE, related_name="reductions")
    reason = models.CharField(max_length=12, choices=Reason)
    last_day = models.DateField("last day charged")
    quantity = ExactField(default=Decimal(0))
    channels = models.SmallIntegerField("channels turned to switched access", default=0)
    exempt_date = models.DateField("exempt since", null=True, blank=True)
    unrecovered_cost = MoneyField(null=True, blank=True, validators=AMOUNT)
    note = models.CharField(max_length=400, blank=True)

    class Meta:
        ordering = ["last_day", "pk"]

    def __str__(self) -> str:
        return f"{self.service}: {self.reason} after {self.last_day}"

    def get_absolute_url(self) -> str:
        return self.service.get_absolute_url()


class TrunkGroupQuerySet(models.QuerySet["TrunkGroup"]):
    def told_apart(self) -> "TrunkGroupQuerySet":
        """Those that have `names_in_calls`."""
        return self.filter(models.Q(feature_group="A") | ~models.Q(use="") | ~models.Q(recorded_as=""))


class TrunkGroup(OnCircuit, Trunking):
    """Lines or trunks in service. Their calls are what is billed."""

    use = models.CharField(max_length=10, choices=LINE_USE_CHOICES, blank=True, help_text="Usually empty.")
    recorded_as = models.CharField(
        "trunk in call records",
        max_length=60,
        blank=True,
        help_text="If it is not the circuit ID. Needed for Feature Group A, and for lines that have a use.",
    )
    start_date = models.DateField("start")
    end_date = models.DateField("last day", null=True, blank=True)

    objects = TrunkGroupQuerySet.as_manager()

    class Meta:
        ordering = ["account", "circuit", "pk"]
        indexes = [models.Index(fields=["account", "circuit", "start_date"], name="trunk_groups_by_start")]

    def __str__(self) -> str:
        return f"{self.circuit} {self.trunking}".strip()

    def clean(self) -> None:
        check_days(self.start_date, self.end_date)
        required = ("circuit", "feature_group", "trunks")
        empty = [field for field in required if not getattr(self, field)]
        if empty:
            raise ValidationError(dict.fromkeys(empty, "This field is required."))
        if fault := use_fault(self.use, self.feature_group_code):
            raise ValidationError({"use": fault})
        if self.account_id and self.start_date:
            self._check_name_has_one_use()
        if self._state.adding and self.end_date is None:
            self._check_not_in_service()

    @property
    def names_in_calls(self) -> list[str]:
        """In lower case, as they are compared. Empty if nothing depends on which calls are its own."""
        is_told_apart = self.feature_group == "A" or self.use or self.recorded_as
        return [" ".join((self.recorded_as or self.circuit).lower().split())] if is_told_apart else []

    def _check_not_in_service(self) -> None:
        running = TrunkGroup.objects.filter(account=self.account_id, circuit=self.circuit, end_date=None)
        if twin := running.order_by("start_date", "pk").first():
            raise ValidationError(
                {"circuit": f"{twin} is in service. Change it, or give it a last day first."}
            )

    def _uses(self) -> list[tuple[str, str]]:
        return [(name, self.use) for name in self.names_in_calls]

    def _check_name_has_one_use(self) -> None:
        if not self.names_in_calls:
            return
        otherwise = [(name, use) for name, _ in self._uses() for use in ("", *LINE_USES) if use != self.use]
        others = overlapping(self, "account", marks_of=TrunkGroup._uses, marks=otherwise)
        for other in others.exclude(pk=self.pk):
            if set(other._uses()) & set(otherwise):
                raise ValidationError({"use": f"{other} has the same calls on those days, and another use."})


class Outage(Tracked):
    """Credited on the bill that closes the period of its restoration."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="outages")
    services = models.ManyToManyField(Service, related_name="outages", verbose_name="what failed")
    reported_at = models.DateTimeField("reported")
    restored_at = models.DateTimeField("restored", null=True, blank=True)
    cause = models.CharField(max_length=60, blank=True)
    ticket = models.CharField(
        "trouble ticket", max_length=40, blank=True, help_text="Outages with one ticket have one cause."
    )

    class Meta:
        ordering = ["-reported_at", "-pk"]

    def __str__(self) -> str:
        return f"Outage {self.ticket or self.pk}"

    def clean(self) -> None:
        check_happened(self, "reported_at", "restored_at")
        self.cause = known_cause(self.cause)
        if self.reported_at and self.restored_at and self.restored_at < self.reported_at:
            raise ValidationError({"restored_at": "The restoration is before the report."})

    @property
    def has_unknown_cause(self) -> bool:
        """The API takes any text, and one that no tariff excludes is credited."""
        return self.cause not in CAUSES

    @property
    def minutes(self) -> int | None:
        return elapsed_minutes(self.reported_at, self.restored_at) if self.restored_at else None
