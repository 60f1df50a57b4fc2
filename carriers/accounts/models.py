from datetime import date
from typing import ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import connection, models
from django.dispatch import Signal

from accesstariff.core.db.dates import check_days
from accesstariff.core.db.fields import ExactField, KeptDateField
from accesstariff.core.db.records import PERCENT, Change, Tracked, WithOverview, change_in_force
from accesstariff.core.values.periods import DAY, Period, add_months, next_monthly
from carriers.directory.fields import identifier_field
from carriers.directory.models import Carrier, Customer, Office
from carriers.tariffs.models import Tariff

account_cleaning = Signal()  # with `instance`, so that the ledger can raise a ValidationError


class Arrangement(models.Model):
    """How an account is billed."""

    class LocalCalls(models.TextChoices):
        BY_FACTOR = "", "By the PLU or interMTA factor, if there is one"
        AREA = "area", "By exchange: within a local calling area"
        MTA = "mta", "By exchange: within an MTA, for wireless"

    tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"is_referenced": False},
        help_text="The state tariff. For interstate charges alone, choose the interstate tariff here.",
    )
    interstate_tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"is_interstate": True},
        help_text="Prices interstate and VoIP usage, and the interstate share of all other charges.",
    )
    bill_day = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1), MaxValueValidator(31)],
        help_text="A shorter month uses its last day.",
    )
    bills_interstate = models.BooleanField(
        "bill interstate usage",
        default=False,
        help_text="Without an interstate tariff: at the federal companion's prices. Otherwise it "
        "is shown and not charged.",
    )
    local_calls = models.CharField("local calls are told", max_length=4, choices=LocalCalls, blank=True)
    wire_center = models.ForeignKey(
        Office,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="serving wire center",
        help_text="Of the customer's premises. Some tariffs measure the miles of toll-free calls to it.",
    )

    class Meta:
        abstract = True

    @property
    def tariff_ids(self) -> set[int]:
        return {self.tariff_id, self.interstate_tariff_id or self.tariff_id}

    def check_tariffs(self) -> None:
        is_another = self.interstate_tariff_id not in (None, self.tariff_id)
        if self.tariff_id and is_another and self.tariff.is_interstate:
            raise ValidationError(
                {"tariff": "With an interstate tariff beside it, this must be a state tariff."}
            )


class Account(WithOverview, Arrangement):
    """What one carrier bills one customer under."""

    carrier_path = "carrier"

    number = models.CharField("account (BAN)", max_length=40, unique=True)
    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="accounts")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="accounts")
    email = models.EmailField(
        blank=True, help_text="Where its bills and reminders go, unless the customer has contacts for them."
    )
    start_date = models.DateField("start", help_text="A bill date. The first bill comes a month later.")
    end_date = models.DateField("last day", null=True, blank=True, help_text="Closes the account.")
    piu = ExactField(
        "PIU on the order",
        null=True,
        blank=True,
        validators=PERCENT,
        help_text="Serves until there is a report.",
    )
    is_automatic = models.BooleanField(
        "issue automatically", default=False, help_text="The schedule issues its bills without review."
    )
    is_sent_automatically = models.BooleanField(
        "email automatically",
        default=False,
        db_default=False,
        help_text="The schedule emails each bill that is issued from now on.",
    )
    is_federal_government = models.BooleanField("Federal Government", default=False)
    order_block_date = models.DateField(
        "orders refused from", null=True, blank=True, help_text="Disconnections are still taken."
    )
    order_block_reason = models.CharField("because", max_length=200, blank=True)
    billed_through = KeptDateField(null=True, editable=False)
    billed_ahead_until = KeptDateField(null=True, editable=False)  # the end of the month billed in advance

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} {self.customer}"

    def clean(self) -> None:
        self.number = " ".join(self.number.upper().split())
        self.check_tariffs()
        if self.billed_through:
            self._check_billed_fields()
        account_cleaning.send(Account, instance=self)
        if not (self.start_date and self.bill_day and 1 <= self.bill_day <= 31):
            return  # the fields' own checks refuse these
        bill_date = add_months(self.start_date, 0, self.bill_day)
        if bill_date != self.start_date:
            raise ValidationError({"start_date": f"The start must be a bill date, such as {bill_date}."})
        check_days(self.start_date, self.end_date)
        self._check_codes()

    def _check_billed_fields(self) -> None:
        stored = Account.objects.get(pk=self.pk)
        for field in ("carrier", "start_date", "bill_day"):
            if getattr(self, field, None) != getattr(stored, field):
                advice = "If it was wrong, void the account's first bill, and then correct it."
                if field == "bill_day":
                    advice = f"Add a change from a date instead. {advice}"
                raise ValidationError({field: f"This cannot change once the account is billed. {advice}"})

    def _check_codes(self) -> None:
        """Its codes follow it to another carrier or to more days, where another account may have them."""
        if not self.pk:
            return
        same = {"carrier_id": self.carrier_id, "start_date": self.start_date, "end_date": self.end_date}
        if Account.objects.filter(pk=self.pk, **same).exists():
            return
        for code in (*self.cics.all(), *self.ocns.all()):
            code.account = self
            if rival := code.rival():
                raise ValidationError(
                    f"{code.title} {code} belongs to {rival.number} on some of those days. "
                    f"First limit the {code.title}'s days on one of the two accounts."
                )

    def codes_on(self, day: date) -> list["AccountCode"]:
        """Its CICs and OCNs, without those that have ended or are yet to begin."""
        codes = (*self.cics.all(), *self.ocns.all())
        return [code for code in codes if (code.start_date or day) <= day <= (code.end_date or day)]

    def arrangement_on(self, day: date) -> Arrangement:
        return change_in_force(self.changes.all(), day) or self

    def period_from(self, start: date) -> Period:
        """The billing period that opens on the bill date `start`. Its end is the next bill date."""
        arrangement = self.arrangement_on(start)
        if self.billed_through == start - DAY and self.billed_ahead_until:
            # The month that was billed in advance is fixed, unless a change is dated its very first day.
            starts_here = isinstance(arrangement, AccountChange) and arrangement.effective_date == start
            if not starts_here:
                return Period(start, self.billed_ahead_until)
        return Period(start, next_monthly(start, arrangement.bill_day))

    def period_of(self, day: date) -> Period:
        """The billing period that holds `day`, or else the first."""
        period = self.period_from(self.start_date)
        while period.end <= day:
            period = self.period_from(period.end)
        return period

    def arrangement_billing(self, day: date) -> Arrangement:
        """What `day` is billed under: the arrangement that was in force when its period opened."""
        return self.arrangement_on(self.period_of(day).start) if self.changes.all() else self


class AccountChange(Change, Arrangement):
    """Governs the billing periods that open on or after its date."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.CASCADE, related_name="changes")

    class Meta(Change.Meta):
        verbose_name = "change from a date"
        verbose_name_plural = "changes from a date"
        constraints = [
            models.UniqueConstraint(fields=["account", "effective_date"], name="one_account_change_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.account.number} from {self.effective_date}"

    def clean(self) -> None:
        self.check_tariffs()
        if self.account_id:
            self.check_not_billed()

    @property
    def billed_through(self) -> date | None:
        return self.account.billed_through

    @property
    def differences(self) -> list[str]:
        return self.differences_from(self.account.arrangement_on(self.effective_date - DAY))

    @property
    def first_period(self) -> Period:
        """The first billing period that opens on or after its date."""
        period = self.account.period_of(self.effective_date)
        return period if period.start >= self.effective_date else self.account.period_from(period.end)

    @property
    def delay_warning(self) -> str:
        """Empty if it governs from its own date."""
        first = self.first_period
        if first.start == self.effective_date:
            return ""
        return (
            f"The change from {self.effective_date} waits for the next billing period, which opens on "
            f"{first.start} and is billed on {first.end}. Days before that are billed as they were."
        )


class AccountCode(Tracked):
    """A code whose calls go to an account."""

    carrier_path = "account__carrier"
    code_field: ClassVar[str]

    account = models.ForeignKey(Account, models.CASCADE)
    start_date = models.DateField("first day", null=True, blank=True)
    end_date = models.DateField("last day", null=True, blank=True)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.code

    @property
    def code(self) -> str:
        return getattr(self, self.code_field)

    @property
    def title(self) -> str:
        return self.code_field.upper()

    @property
    def days(self) -> tuple[date, date]:
        """The first and last day on which calls with this code belong to the account."""
        return self.days_while_open(
            self.start_date, self.end_date, self.account.start_date, self.account.end_date
        )

    @staticmethod
    def days_while_open(
        first: date | None, last: date | None, opened: date | None, closed: date | None
    ) -> tuple[date, date]:
        """A code's first and last day, cut to those of its account. None sets no limit."""
        return max(first or date.min, opened or date.min), min(last or date.max, closed or date.max)

    def clean(self) -> None:
        check_days(self.start_date, self.end_date)
        self.check_unshared()

    def check_unshared(self) -> None:
        if rival := self.rival():
            raise ValidationError(
                {self.code_field: f"{self.title} {self} belongs to {rival.number} on those days."}
            )

    def rival(self) -> Account | None:
        """An account of the same carrier that has this code on one of its days."""
        if connection.in_atomic_block:
            # Whoever else is giving this carrier's codes away finishes first, and is seen below.
            carrier = Carrier.objects.filter(pk=self.account.carrier_id)
            list(carrier.select_for_update(no_key=True).values("pk"))
        first, last = self.days
        others = type(self)._default_manager.filter(
            account__carrier=self.account.carrier_id, **{self.code_field: self.code}
        )
        for other in others.exclude(pk=self.pk).select_related("account"):
            other_first, other_last = other.days
            if max(first, other_first) <= min(last, other_last):
                return other.account
        return None


class AccountCic(AccountCode):
    """A carrier identification code."""

    code_field = "cic"

    cic = models.CharField(
        "CIC", max_length=4, validators=[RegexValidator(r"^[0-9]{4}\Z", "A CIC is four digits.")]
    )

    class Meta:
        ordering = ["cic"]
        indexes = [models.Index(fields=["cic", "account"], name="accounts_by_cic")]
        default_related_name = "cics"
        verbose_name = "CIC"


class AccountOcn(AccountCode):
    """An operating company number. It finds the account of a call that has no CIC."""

    code_field = "ocn"

    ocn = identifier_field("OCN", blank=False)

    class Meta:
        ordering = ["ocn"]
        indexes = [models.Index(fields=["ocn", "account"], name="accounts_by_ocn")]
        default_related_name = "ocns"
        verbose_name = "OCN"
