"""What stands in for usage that the switch did not measure."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField
from billing.summaries.models.base import (
    CALENDAR,
    CLASSES,
    ROUTES,
    TRAFFIC,
    DatedRecord,
    UsageRecord,
    check_not_closed,
    feature_groups,
    terms_of,
)
from billing.summaries.rules.assumed import AT_WATS_OFFICE, Lines
from billing.summaries.rules.studies import Study
from billing.usage.rules.totals import CallKind
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.orders.rules.line_uses import LINE_USE_CHOICES, WATS, use_fault
from carriers.tariffs.rules.terms.other_usage import AssumedMinutesTerms, LostRecordsTerms, TrafficStudyTerms

DIRECTIONS = {"originating": "Originating only", "terminating": "Terminating only"}
MAX_LOST_DAYS = 92


class UnmeasuredLine(DatedRecord):
    """Feature Group A lines or B trunks that are billed the tariff's assumed minutes."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    circuit = models.CharField(max_length=60)
    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    feature_group = models.CharField(max_length=3, choices=feature_groups("AB"))
    quantity = models.PositiveSmallIntegerField(
        "lines or trunks", default=1, validators=[MinValueValidator(1)]
    )
    calling = models.CharField(max_length=12, choices={"two-way": "Two-way", **DIRECTIONS}, default="two-way")
    measured = models.CharField(
        max_length=12,
        choices={"neither": "Neither direction", **DIRECTIONS, AT_WATS_OFFICE: "At the WATS serving office"},
        default="neither",
    )
    use = models.CharField(max_length=10, choices=LINE_USE_CHOICES, blank=True, help_text="Usually empty.")
    route = models.CharField(max_length=8, choices=ROUTES, default="direct")
    minute_class = models.CharField("class", max_length=12, choices=CLASSES, default="premium")

    class Meta:
        ordering = ["account", "circuit", "start_date"]
        indexes = [models.Index(fields=ordering, name="unmeasured_by_start")]

    def __str__(self) -> str:
        return self.circuit

    def clean(self) -> None:
        super().clean()
        self.circuit = " ".join(self.circuit.upper().split())
        if self.measured in DIRECTIONS and self.calling != "two-way":
            raise ValidationError({"measured": "A one-way line that is measured needs no assumed minutes."})
        if not (self.account_id and self.start_date and self.feature_group in feature_groups("AB")):
            return
        check_not_closed(self.account, self.start_date, "start_date")
        terms = terms_of(self.account, AssumedMinutesTerms, max(self.start_date, self.account.start_date))
        if not (terms and terms.monthly(self.feature_group)):
            group = self.feature_group.upper()
            raise ValidationError({"feature_group": f"The account's tariff assumes no minutes for {group}."})
        if self.measured == AT_WATS_OFFICE and not (terms.compares_wats and self.use == WATS):
            cause = "Only WATS lines are measured there, and only under a tariff that provides for it."
            raise ValidationError({"measured": cause})
        if fault := use_fault(self.use, self.feature_group):
            raise ValidationError({"use": fault})
        self.check_no_overlap(account=self.account, circuit=self.circuit)

    def as_lines(self) -> Lines:
        kind = CallKind(self.calling, self.route, self.feature_group, self.minute_class, service=self.use)
        measured = "" if self.measured == "neither" else self.measured
        return Lines(self.circuit, self.office_id, kind, measured, self.quantity, self.days, self.origin)


class TrafficStudy(UsageRecord):
    """The ratios that turn an office's recorded originating minutes into chargeable ones."""

    carrier_path = "office__carrier"

    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    account = models.ForeignKey(
        Account, models.PROTECT, null=True, blank=True, related_name="+", help_text="Leave empty for all."
    )
    feature_group = models.CharField(max_length=3, choices=feature_groups("ACD"), default="fgc")
    traffic = models.CharField(
        max_length=12,
        choices={way: TRAFFIC[way] for way in ("originating", "toll-free")},
        default="originating",
    )
    effective_date = models.DateField("from", validators=CALENDAR, help_text="Until the next study.")
    completion_ratio = ExactField(
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(1)],
        help_text="Completed calls over attempts, such as 0.75.",
    )
    minutes_per_attempt = ExactField(
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(10)],
        help_text="Time without conversation, such as 0.4.",
    )
    terminating_ratio = ExactField(
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text="Terminating minutes for each originating one. Only where the switch cannot measure them.",
    )

    class Meta:
        ordering = ["office", "-effective_date", "pk"]
        indexes = [models.Index(fields=["office", "effective_date", "account"], name="studies_by_day")]
        verbose_name_plural = "traffic studies"

    def __str__(self) -> str:
        return f"{self.office} {self.feature_group.upper()} from {self.effective_date}"

    def clean(self) -> None:
        super().clean()
        if (self.completion_ratio is None) != (self.minutes_per_attempt is None):
            raise ValidationError("Give both the completion ratio and the minutes per attempt, or neither.")
        if self.terminating_ratio and self.traffic == "toll-free":
            raise ValidationError({"terminating_ratio": "Nothing is imputed from toll-free minutes."})
        if not (self.office_id and self.effective_date):
            return
        same = TrafficStudy.objects.filter(
            office=self.office,
            account=self.account,
            feature_group=self.feature_group,
            traffic=self.traffic,
            effective_date=self.effective_date,
        )
        if same.exclude(pk=self.pk).exists():
            raise ValidationError({"effective_date": "There is already such a study from this day."})
        self._check_allowed()

    def _check_allowed(self) -> None:
        accounts = [self.account] if self.account else self.office.carrier.accounts.all()
        factored: set[str] = set()
        imputed: set[str] = set()
        for account in accounts:
            if terms := terms_of(account, TrafficStudyTerms, max(self.effective_date, account.start_date)):
                factored.update(terms.factored)
                imputed.update(terms.imputed)
        group = self.feature_group.upper()
        if self.completion_ratio and group not in factored:
            raise ValidationError(
                {"completion_ratio": f"No tariff in use here has factored {group} minutes."}
            )
        if self.terminating_ratio and group not in imputed:
            raise ValidationError(
                {"terminating_ratio": f"No tariff in use here has imputed {group} minutes."}
            )

    def as_study(self) -> Study:
        return Study(
            office_id=self.office_id,
            feature_group=self.feature_group,
            traffic=self.traffic,
            effective_date=self.effective_date,
            is_accounts_own=bool(self.account_id),
            completion_ratio=self.completion_ratio,
            minutes_per_attempt=self.minutes_per_attempt,
            terminating_ratio=self.terminating_ratio,
            origin=self.origin,
        )


class LostRecords(DatedRecord):
    """Days of an office that are billed by estimate until their records turn up."""

    carrier_path = "office__carrier"

    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    end_date = models.DateField("last day", validators=CALENDAR)
    reason = models.CharField(max_length=200)
    is_partial = models.BooleanField(
        "partly recorded",
        default=False,
        help_text="Tops up what was recorded to a usual day. Untick it when the rest turns up.",
    )

    class Meta:
        ordering = ["-start_date", "pk"]
        verbose_name = "loss of records"
        verbose_name_plural = "lost records"

    def __str__(self) -> str:
        return f"{self.office}, {self.days}"

    def clean(self) -> None:
        super().clean()
        check_happened(self, "start_date", "end_date")
        if not (self.office_id and self.start_date and self.end_date):
            return
        if (self.end_date - self.start_date).days >= MAX_LOST_DAYS:
            raise ValidationError({"end_date": f"An estimate covers {MAX_LOST_DAYS} days at most."})
        carrier = self.office.carrier
        if not any(
            terms_of(account, LostRecordsTerms, self.start_date) for account in carrier.accounts.all()
        ):
            raise ValidationError({"office": f"No tariff that {carrier} bills under provides for estimates."})
        self.check_no_overlap(office=self.office)
