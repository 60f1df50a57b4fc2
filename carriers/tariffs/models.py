import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

import pydantic
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import Permanent, Tracked
from accesstariff.core.links import link
from accesstariff.core.values.money import dollars
from carriers.directory.fields import identifier_field, state_field
from carriers.directory.models import Carrier
from carriers.tariffs.rules import tags
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.faults import StatedRate
from carriers.tariffs.rules.linking import Priced, linked
from carriers.tariffs.rules.numbering import revision_name, sheet_name, sheet_sort_key
from carriers.tariffs.rules.prose import HEADING, plain_bullets
from carriers.tariffs.rules.terms import Terms, term_kinds


class Tariff(Tracked):
    class SheetWord(models.TextChoices):
        SHEET = "Sheet"
        PAGE = "Page"

    carrier_path = None

    code = models.SlugField(
        max_length=40,
        unique=True,
        help_text="A short name for tables and commands, with no spaces, such as pa-3.",
    )
    name = models.CharField(max_length=160, help_text="As printed on its sheets.")
    company = models.CharField(max_length=160, blank=True)
    state = state_field(blank=True)
    commission = models.CharField(max_length=160, blank=True)
    sheet_word = models.CharField(
        "sheets are called", max_length=10, choices=SheetWord, default=SheetWord.SHEET
    )
    is_interstate = models.BooleanField(
        "interstate", default=False, help_text="Filed with the FCC. It prices interstate and VoIP charges."
    )
    is_referenced = models.BooleanField(
        "filed by others",
        default=False,
        help_text="Such as NECA's tariff, if you concur in it. You keep only its rates, without filings.",
    )
    rate_band = models.CharField(
        max_length=20, blank=True, help_text="Your band in a tariff that you concur in, such as 3."
    )
    federal = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="referrers",
        verbose_name="federal companion",
        help_text="Prices rates by reference, under the same rate codes. For an account with no interstate "
        "tariff, it also prices interstate and VoIP minutes.",
    )
    carriers = models.ManyToManyField(
        Carrier,
        blank=True,
        related_name="tariffs",
        verbose_name="issued by",
        help_text="Staff who are limited to some carriers can change only what those carriers issue.",
    )
    # Of its starter, as that was last installed or reviewed.
    starter_digest = models.CharField(max_length=64, blank=True, editable=False)
    _history_m2m_fields = ["carriers"]

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    def clean(self) -> None:
        if self.pk and self.federal_id == self.pk:
            raise ValidationError({"federal": "A tariff cannot be its own companion."})
        if self.rate_band and not self.is_interstate:
            raise ValidationError(
                {"rate_band": "A rate band is for an interstate tariff. Tick “Interstate” too."}
            )
        if self.is_interstate and self.state:
            raise ValidationError({"state": "An interstate tariff has no state. Leave this empty."})

    @property
    def is_concurrence(self) -> bool:
        """Whether it is another's interstate tariff, of which only the rates are kept."""
        return self.is_interstate and self.is_referenced

    @property
    def is_companion(self) -> bool:
        """Whether it is only a list of prices, under the codes of the tariffs that refer to it."""
        return self.is_referenced and not self.is_interstate


class Issuer(Tracked):
    """One of several carriers that share a tariff, each with rates and terms of its own."""

    carrier_path = None

    tariff = models.ForeignKey(Tariff, models.CASCADE, related_name="issuers")
    code = models.SlugField()
    name = models.CharField(max_length=160)

    class Meta:
        ordering = ["code"]
        verbose_name = "issuing carrier"
        constraints = [models.UniqueConstraint(fields=["tariff", "code"], name="one_issuer_a_code")]

    def __str__(self) -> str:
        return self.name


class Sheet(Tracked):
    carrier_path = None

    tariff = models.ForeignKey(Tariff, models.PROTECT, related_name="sheets")
    number = models.CharField(max_length=64)
    sort_key = models.CharField(max_length=260, editable=False)

    class Meta:
        ordering = ["tariff", "sort_key"]
        constraints = [models.UniqueConstraint(fields=["tariff", "number"], name="one_sheet_a_number")]

    def __str__(self) -> str:
        return sheet_name(self.tariff.sheet_word, self.number)

    def save(self, **kwargs: Any) -> None:
        self.sort_key = sheet_sort_key(self.number)
        super().save(**kwargs)


class RevisionQuerySet(models.QuerySet["SheetRevision"]):
    def official(self) -> "RevisionQuerySet":
        """Accepted, and neither replaced by a better transcription nor annulled."""
        return self.filter(accepted_at__isnull=False, correction__isnull=True, is_annulled=False)


class SheetRevision(Permanent):
    """One issue of a sheet. Once accepted it bills from its effective date, and never changes."""

    carrier_path = None

    sheet = models.ForeignKey(Sheet, models.PROTECT, related_name="revisions")
    level = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="0 for Original; empty if unknown."
    )
    title = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    is_withdrawn = models.BooleanField("withdrawn", default=False)
    transmittal = models.CharField(max_length=40, blank=True)
    issued_date = models.DateField("issued", null=True, blank=True)
    effective_date = models.DateField("effective")
    is_date_assumed = models.BooleanField("effective date is assumed", default=False)
    note = models.TextField(
        blank=True, help_text="A warning to readers, such as a later revision being lost."
    )
    accepted_at = models.DateTimeField(null=True, editable=False)
    corrects = models.OneToOneField(
        "self", models.PROTECT, null=True, editable=False, related_name="correction"
    )
    is_annulled = models.BooleanField(
        "annulled",
        default=False,
        editable=False,
        help_text="The revision that it corrects never took effect.",
    )
    reason = models.TextField(blank=True)
    source = models.CharField(max_length=300, blank=True, help_text="Where the figures were read.")
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )

    objects = RevisionQuerySet.as_manager()

    class Meta:
        ordering = ["sheet", "effective_date", "pk"]
        indexes = [models.Index(fields=["sheet", "effective_date"], name="revisions_by_day")]

    def __str__(self) -> str:
        return f"{self.level_name} {self.sheet}".strip()

    @classmethod
    def final(cls) -> models.Q:
        return models.Q(accepted_at__isnull=False)

    @property
    def level_name(self) -> str:
        return revision_name(self.level)

    @property
    def cancels(self) -> str:
        return f"Cancels {revision_name(self.level - 1)} {self.sheet}" if self.level else ""

    def provisions(self) -> list["Provision"]:
        return [*self.rates.all(), *self.terms.all()]

    @property
    def prose(self) -> str:
        """The text as a reader sees it: with its figures, and without its tags."""
        figures = figures_of(self.rates.all()) if tags.placed(self.text) else {}
        text = re.sub(rf"(?m)^( *){HEADING}", r"\1", plain_bullets(self.text))
        return tags.filled(text, figures).strip("\n")

    @property
    def linked_text(self) -> str:
        """A text that came on record with no tags is given them, so that a figure is edited once."""
        if self.accepted_at is None or not self.text or tags.has_tags(self.text):
            return self.text
        return text_linked(self.text, self.rates.all(), self.terms.all())

    @property
    def text_to_revise(self) -> str:
        """What the next revision starts from: the text with its figures linked, and no margin symbols."""
        return tags.without(self.linked_text, "margin") if self.accepted_at else self.text

    @property
    def citation(self) -> str:
        tariff = self.sheet.tariff
        if tariff.is_referenced:
            return f"{tariff.name}, from {self.effective_date}"
        return f"Interstate {self}" if tariff.is_interstate else str(self)


class Provision(Permanent):
    """Something that a sheet revision says about money."""

    carrier_path = None

    revision = models.ForeignKey(SheetRevision, models.CASCADE, related_name="%(class)ss")
    issuer = models.ForeignKey(Issuer, models.PROTECT, null=True, blank=True, related_name="+")
    section = models.CharField(max_length=60, blank=True)

    class Meta:
        abstract = True
        ordering = ["pk"]

    @classmethod
    def final(cls) -> models.Q:
        return models.Q(revision__accepted_at__isnull=False)


def validate_applicability(text: str) -> None:
    try:
        parse_applicability(text)
    except ValueError as error:
        raise ValidationError(str(error)) from None


class Rate(Provision):
    class Kind(models.TextChoices):
        USAGE = "usage"
        MONTHLY = "monthly"
        NONRECURRING = "nonrecurring"
        LABOR = "labor"
        PERCENT = "percent"

    class Cell(models.TextChoices):
        AMOUNT = "amount"
        REFERENCE = "reference"
        ICB = "icb", "ICB"
        NO_CHARGE = "no-charge"
        UNKNOWN = "unknown"

    code = models.SlugField(max_length=64)
    name = models.CharField(max_length=160)
    qualifier = models.CharField(max_length=160, blank=True)
    usoc = identifier_field("USOC")
    kind = models.CharField(max_length=12, choices=Kind)
    unit = models.CharField(max_length=40, blank=True)
    applies = models.CharField("applies to", max_length=200, blank=True, validators=[validate_applicability])
    cell = models.CharField(max_length=10, choices=Cell, default=Cell.AMOUNT)
    amount = ExactField(null=True, blank=True, validators=[MinValueValidator(0)])
    reference = models.CharField("refers to", max_length=200, blank=True)
    is_uncertain = models.BooleanField(
        "uncertain", default=False, help_text="Not billed until it is confirmed."
    )
    note = models.TextField(blank=True)

    class Meta(Provision.Meta):
        constraints = [
            models.CheckConstraint(
                condition=models.Q(cell="amount", amount__isnull=False)
                | (~models.Q(cell="amount") & models.Q(amount__isnull=True)),
                name="amount_in_amount_cells",
                violation_error_message="A rate has either an amount, or a reason for having none.",
            ),
            models.CheckConstraint(
                condition=models.Q(
                    kind__in=["usage", "monthly", "nonrecurring", "labor", "percent"],
                    cell__in=["amount", "reference", "icb", "no-charge", "unknown"],
                ),
                name="rate_kind_and_cell_are_known",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name}, {self.qualifier}" if self.qualifier else self.name

    def get_absolute_url(self) -> str:
        return f"{link('tariffs_sheetrevision_change', self.revision_id)}#rate-{self.code}"

    @property
    def is_open(self) -> bool:
        """Whether someone must confirm or enter its figure before it can be billed."""
        return self.is_uncertain or self.cell == self.Cell.UNKNOWN

    def stated_on(self, sheet: str) -> StatedRate:
        issuer = self.issuer.code if self.issuer else ""
        applies = parse_applicability(self.applies)
        return StatedRate(sheet, issuer, self.code, self.name, self.kind, self.unit, applies)

    @property
    def applies_in_words(self) -> str:
        return str(parse_applicability(self.applies))

    @property
    def shown_with_doubt(self) -> str:
        return f"{self.shown} (uncertain)" if self.is_uncertain else self.shown

    @property
    def shown(self) -> str:
        """The cell as a sheet prints it."""
        if self.amount is not None and self.kind == self.Kind.PERCENT:
            # Tariffs print a daily interest factor as a fraction.
            return f"{self.amount:f}" if self.unit == "day" else f"{self.amount:f}%"
        if self.amount is not None:
            return dollars(self.amount)
        return f"See {self.reference}" if self.cell == self.Cell.REFERENCE else self.get_cell_display()

    @property
    def figure(self) -> str:
        """What its tag prints. The text supplies the sign for dollars or percent."""
        figure = self.shown if self.amount is None else f"{self.amount:,f}"
        return f"{figure} (uncertain)" if self.is_uncertain else figure

    def priced(self, name: str = "") -> Priced:
        words: dict[str, str] = {self.Cell.ICB: "ICB", self.Cell.NO_CHARGE: "N/C", self.Cell.REFERENCE: "see"}
        cell = words.get(self.cell, "") if self.amount is None else f"{self.amount:f}"
        return Priced(name, str(self), self.section, cell, self.kind == self.Kind.PERCENT)


def rates_by_tag(rates: Iterable[Rate]) -> dict[str, Rate]:
    """A tag names a rate by its code, followed by its carrier's if others on the sheet have that code."""
    rates = list(rates)
    uses = Counter(rate.code for rate in rates)
    by_tag = {f"{rate.code}/{rate.issuer.code}": rate for rate in rates if rate.issuer}
    return by_tag | {rate.code: rate for rate in rates if uses[rate.code] == 1 or not rate.issuer}


def figures_of(rates: Iterable[Rate]) -> dict[str, str]:
    return {name: rate.figure for name, rate in rates_by_tag(rates).items()}


def text_linked(
    text: str, rates: Iterable[Rate], terms: Iterable["Term"], *, others: Iterable[Rate] = ()
) -> str:
    """The text with a tag for each of these that is found in it. `others` are the sheet's other rates."""
    rates = list(rates)
    shortest = {id(rate): name for name, rate in rates_by_tag([*rates, *others]).items()}
    priced = [rate.priced(shortest.get(id(rate), rate.code)) for rate in rates]
    return linked(text, priced, {term.kind: term.section for term in terms})


def term_choices() -> list[tuple[str, str]]:
    return [(kind, terms.title) for kind, terms in term_kinds().items()]


class Term(Provision):
    kind = models.CharField(max_length=40, choices=term_choices)
    values = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return self.get_kind_display()

    def clean(self) -> None:
        if self.kind not in term_kinds():
            return
        try:
            self.values = self.typed().model_dump(mode="json")
        except pydantic.ValidationError as error:
            causes = [": ".join([*map(str, found["loc"]), found["msg"]]) for found in error.errors()]
            raise ValidationError({"values": causes}) from None

    def typed(self) -> Terms:
        return term_kinds()[self.kind].model_validate(self.values)
