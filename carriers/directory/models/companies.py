from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Upper
from django.utils import timezone
from simple_history.models import HistoricalRecords

from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import PERCENT, Change, Record, WithOverview, change_in_force
from accesstariff.core.db.waiting import unless_busy
from carriers.directory.fields import identifier_field, state_field

CODE = RegexValidator(r"^[A-Za-z0-9][A-Za-z0-9_-]*\Z", "Use letters, digits, hyphens and underscores.")


class Carrier(WithOverview):
    """A local telephone company: one that issues bills, or the owner of a tandem that it connects to."""

    carrier_path = "pk"

    code = models.CharField(
        max_length=20, unique=True, validators=[CODE], help_text="Begins its invoice numbers."
    )
    name = models.CharField(max_length=120)
    state = state_field()
    ocn = identifier_field("OCN", help_text="Operating company number.")
    study_area = identifier_field("study area", help_text="Its study area code.")
    frn = identifier_field("FRN", help_text="FCC registration number.")
    remit_to = models.TextField("remit to", max_length=400, blank=True, help_text="Where payments are sent.")
    phone = models.CharField("billing phone", max_length=30, blank=True)
    email = models.EmailField("billing email", blank=True)
    pvu = ExactField(
        "own PVU",
        null=True,
        blank=True,
        validators=PERCENT,
        help_text="Its own percent VoIP usage, for tariffs that add it to the customer's.",
    )
    issuer = models.SlugField(
        "files as",
        blank=True,
        db_index=False,
        help_text="Its code in a tariff that several carriers share, if that is not the code above.",
    )

    class Meta:
        ordering = ["code"]
        constraints = [models.UniqueConstraint(Upper("code"), name="carrier_code_in_any_case")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.code = self.code.upper()

    @property
    def issuer_code(self) -> str:
        return (self.issuer or self.code).lower()

    def pvu_on(self, day: date) -> Decimal | None:
        """Its own PVU for the billing period that opens on `day`."""
        change = change_in_force(self.changes.all(), day)
        return change.pvu if change else self.pvu

    def check_files_as_before(self, user: "User | None", changes: Mapping[str, Any]) -> None:
        """Filing as another issuer would open that one's sheets to a user who is limited to this carrier."""
        after = Carrier(code=changes.get("code", self.code), issuer=changes.get("issuer", self.issuer))
        is_limited = user is not None and user.carrier_limit is not None
        if is_limited and after.issuer_code != self.issuer_code:
            raise ValidationError({"issuer": "Only a user who works for all carriers can change this."})


class CarrierChange(Change):
    """Governs the billing periods that open on or after its date."""

    carrier_path = "carrier"

    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="changes")
    pvu = ExactField("own PVU", null=True, blank=True, validators=PERCENT)

    class Meta(Change.Meta):
        verbose_name = "change from a date"
        verbose_name_plural = "changes from a date"
        constraints = [
            models.UniqueConstraint(fields=["carrier", "effective_date"], name="one_carrier_change_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.carrier} from {self.effective_date}"

    def clean(self) -> None:
        if self.carrier_id:
            self.check_not_billed()

    @property
    def billed_through(self) -> date | None:
        return self.carrier.offices.aggregate(day=models.Max("billed_through"))["day"]


class UserVersion(models.Model):
    """What a user's history keeps beside the fields."""

    deed = models.CharField(max_length=40, blank=True)  # what no field shows, such as "Password reset"

    class Meta:
        abstract = True


class User(AbstractUser, Record):
    carrier_path = None
    carrier_pick: int | None = None  # set only for a page that follows the user's pick: core/web/picking.py
    deed = ""  # for the next version in the history
    gave_old_password = False  # if so, a new one is a change and not a reset

    carriers = models.ManyToManyField(
        Carrier, blank=True, verbose_name="only these carriers", help_text="Leave empty for all carriers."
    )
    needs_second_factor = models.BooleanField(
        "must use a second factor",
        default=False,
        help_text="Until they set one up, they can do nothing else.",
    )
    has_second_factor = models.BooleanField("has a second factor", default=False, editable=False)
    history = HistoricalRecords(
        bases=[UserVersion],
        excluded_fields=["password", "last_login"],
        m2m_fields=[carriers, "groups", "user_permissions"],
    )

    def save(self, **kwargs: Any) -> None:
        fields = list(kwargs.get("update_fields") or ())
        is_stronger_hash = fields == ["password"] and self._password is None  # type: ignore[attr-defined]
        if fields == ["last_login"] or is_stronger_hash:  # logging in is no change for the history
            with unless_busy():
                User.objects.filter(pk=self.pk).update(**{name: getattr(self, name) for name in fields})
        else:
            super().save(**kwargs)

    def get_session_auth_hash(self) -> str:
        """Gaining or losing a second factor ends a user's sessions, as a new password does."""
        return super().get_session_auth_hash() + ("+2" if self.has_second_factor else "")

    @property
    def is_second_factor_required(self) -> bool:
        return self.needs_second_factor or settings.SECOND_FACTOR_FOR_ALL

    @property
    def owes_second_factor(self) -> bool:
        return self.is_second_factor_required and not self.has_second_factor

    @cached_property
    def carrier_limit(self) -> list[int] | None:
        """The ids of the only carriers that the user works for. None if they work for all."""
        if self.is_superuser:
            return None
        return list(self.carriers.values_list("pk", flat=True)) or None


class ApiToken(Record):
    carrier_path = None

    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens")
    name = models.CharField(max_length=80, help_text="What will use it.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField("created", auto_now_add=True)
    end_date = models.DateField(
        "last day", null=True, blank=True, help_text="Leave empty for a token that does not expire."
    )
    may_manage = models.BooleanField(
        "may manage users and tokens",
        default=False,
        help_text="As far as you may yourself. Guard such a token as you do your password.",
    )
    made_by = models.ForeignKey(
        "self",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="The token that made it through the API. Revoking that one revokes this one too.",
    )
    history = HistoricalRecords(excluded_fields=["digest"])

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.has_expired:
            raise ValidationError({"end_date": "This day has passed."})

    @property
    def has_expired(self) -> bool:
        return self.end_date is not None and self.end_date < timezone.localdate()


class Customer(WithOverview):
    """A long-distance carrier, or another buyer of access."""

    carrier_path = None

    name = models.CharField(max_length=120, unique=True)
    acna = identifier_field("ACNA", help_text="Access customer name abbreviation.")
    address = models.TextField("billing address", max_length=400, blank=True)

    class Meta:
        ordering = ["name"]
        indexes = [models.Index(Upper("name"), name="customers_in_any_case")]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def named(cls, name: str) -> models.QuerySet["Customer"]:
        """In any case, as the index has it."""
        return cls.objects.alias(capitals=Upper("name")).filter(capitals=Upper(models.Value(name)))

    def clean(self) -> None:
        """Refuse a name that differs from another only in case, since a table could not tell them apart."""
        if Customer.objects.filter(name=self.name).exists():
            return  # either this is that customer, or the unique constraint refuses it
        if twin := Customer.named(self.name).exclude(pk=self.pk).first():
            raise ValidationError({"name": f"There is already a customer “{twin}”."})
