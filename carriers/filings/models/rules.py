"""What commissions require of a filing, as dated data, and how each tariff is filed."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import Tracked
from carriers.directory.fields import state_field
from carriers.tariffs.models import Tariff
from carriers.tariffs.rules.numbering import sheet_number


class Regulation(models.TextChoices):
    PRICE_CAP = "price-cap"
    RATE_OF_RETURN = "rate-of-return"
    COMPETITIVE = "competitive"


class Procedure(Tracked):
    """One way of filing with one commission."""

    carrier_path = None

    name = models.CharField(max_length=120, unique=True)
    state = state_field(blank=True, help_text="Empty for the FCC.")
    is_default = models.BooleanField(
        "default", default=False, help_text="Serves the tariffs of its state that name no procedure."
    )
    regulation = models.CharField(
        "kind of carrier", max_length=20, choices=Regulation, blank=True, help_text="Empty for all carriers."
    )
    minimum_days = models.PositiveSmallIntegerField("days that a change must stay in force", default=0)
    spares_competitive = models.BooleanField("those days bind only dominant carriers", default=False)
    increase_bar_days = models.PositiveSmallIntegerField(
        "days that a reduction on shorter notice bars increases", default=0
    )
    citation = models.CharField(max_length=200, blank=True, help_text="For the two limits above.")

    class Meta:
        ordering = ["name"]
        verbose_name = "filing procedure"
        constraints = [
            models.UniqueConstraint(
                fields=["state"],
                condition=models.Q(is_default=True),
                name="one_default_procedure_a_state",
                violation_error_message="This state has a default procedure already.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def periods_on(self, day: date) -> dict[str, "NoticePeriod"]:
        """For each kind of change, the latest notice period that had started by `day`."""
        started = [period for period in self.periods.all() if (period.start_date or date.min) <= day]
        started.sort(key=lambda period: period.start_date or date.min)
        return {period.change: period for period in started}


class NoticePeriod(Tracked):
    class Change(models.TextChoices):
        INCREASE = "increase", "An increase"
        REDUCTION = "reduction", "A reduction"
        NEW = "new", "A new rate or regulation"
        STRUCTURE = "structure", "A change of rate structure"
        NONRECURRING = "nonrecurring", "A non-recurring charge"
        TEXT = "text", "A change of wording"
        CORRECTION = "correction", "A correction"
        DEFERRAL = "deferral", "A deferral"
        OTHER = "other", "Any other change"

    carrier_path = None

    procedure = models.ForeignKey(Procedure, models.CASCADE, related_name="periods")
    change = models.CharField(max_length=20, choices=Change)
    days = models.PositiveSmallIntegerField()
    is_exact = models.BooleanField("exactly", default=False, help_text="Otherwise, at least.")
    start_date = models.DateField("for filings from", null=True, blank=True)
    citation = models.CharField(max_length=200)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["procedure", "change", "start_date"], name="one_period_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.get_change_display()}: {self.days} days"


class RateCap(Tracked):
    """A federal ceiling on one kind of rate, until a later one replaces it."""

    class Element(models.TextChoices):
        TOLL_FREE_END_OFFICE = "toll-free-end-office", "Toll-free end office"
        TOLL_FREE_TRANSPORT = "toll-free-transport", "Toll-free tandem and transport"
        QUERY = "query", "Toll-free query"
        TERMINATING_END_OFFICE = "terminating-end-office", "Terminating end office"
        TERMINATING_TANDEM = "terminating-tandem", "Terminating through an own tandem"
        COMPOSITE = "composite", "All the charges on a minute"

    class Limit(models.TextChoices):
        AMOUNT = "amount", "This amount"
        INTERSTATE = "interstate", "The interstate rate"
        FROZEN = "frozen", "The rate on the cap's first day"
        HALFWAY = "halfway", "Halfway down to this amount"
        INCUMBENT = "incumbent", "The competing incumbent's rate"

    carrier_path = None

    element = models.CharField(max_length=30, choices=Element)
    regulation = models.CharField(
        "carriers", max_length=20, choices=Regulation, blank=True, help_text="Empty for all carriers."
    )
    start_date = models.DateField("from")
    limit = models.CharField("no more than", max_length=10, choices=Limit, default=Limit.AMOUNT)
    amount = ExactField(null=True, blank=True, validators=[MinValueValidator(0)])
    citation = models.CharField(max_length=200)

    class Meta:
        ordering = ["element", "start_date", "regulation"]
        verbose_name = "federal cap"
        constraints = [
            models.UniqueConstraint(fields=["element", "regulation", "start_date"], name="one_cap_a_day")
        ]

    def __str__(self) -> str:
        return f"{self.get_element_display()} from {self.start_date}"

    def clean(self) -> None:
        needs_amount = self.limit in (self.Limit.AMOUNT, self.Limit.HALFWAY)
        has_amount = self.amount is not None
        if needs_amount != has_amount:
            raise ValidationError({"amount": "Give an amount for a limit that names one, and for no other."})
        if (self.element == self.Element.COMPOSITE) != (self.limit == self.Limit.INCUMBENT):
            raise ValidationError(
                {"limit": "The incumbent's rate limits all the charges on a minute together."}
            )


class FilingProfile(Tracked):
    """How one tariff is filed. A tariff without a profile is filed by these defaults."""

    carrier_path = None

    tariff = models.OneToOneField(Tariff, models.CASCADE, related_name="+")
    procedure = models.ForeignKey(
        Procedure, models.PROTECT, null=True, blank=True, help_text="Empty for its state's default."
    )
    regulation = models.CharField(
        "kind of carrier",
        max_length=20,
        choices=Regulation,
        blank=True,
        help_text="Some federal caps bind only one kind.",
    )
    benchmark = models.ForeignKey(
        Tariff,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="competing incumbent's tariff",
        help_text="A competitive carrier may charge no more for a minute. Add it under Tariffs first.",
    )
    needs_second_person = models.BooleanField(
        "a second person approves", default=True, help_text="A one-person office switches this off."
    )
    check_sheet_number = models.CharField(
        max_length=20,
        blank=True,
        default="CS-1",
        help_text="If the tariff has no check sheet, its next filing starts one here. Empty for none.",
    )
    addressee = models.TextField(
        "letters go to", max_length=400, blank=True, help_text="The commission's secretary and address."
    )
    is_published = models.BooleanField(
        "published",
        default=False,
        help_text="Anyone can read its accepted sheets and filed proposals without a login. Never a draft.",
    )

    class Meta:
        verbose_name = "filing settings"
        verbose_name_plural = "filing settings"

    def __str__(self) -> str:
        return f"Filing settings of {self.tariff.code}"

    def clean(self) -> None:
        if self.benchmark_id and self.benchmark_id == self.tariff_id:
            raise ValidationError({"benchmark": "A tariff cannot be its own benchmark."})
        if not self.check_sheet_number:
            return
        try:
            self.check_sheet_number = sheet_number(self.check_sheet_number).upper()
        except ValueError as error:
            raise ValidationError({"check_sheet_number": str(error)}) from None

    @classmethod
    def of(cls, tariff: Tariff) -> "FilingProfile":
        return cls.objects.filter(tariff=tariff).first() or cls(tariff=tariff)

    def procedure_in_use(self) -> Procedure | None:
        return self.procedure or Procedure.objects.filter(state=self.tariff.state, is_default=True).first()

    @property
    def kind_of_carrier(self) -> str:
        """As the settings say, or else as the procedure that they name implies. Empty if it is not known."""
        return self.regulation or (self.procedure.regulation if self.procedure else "")
