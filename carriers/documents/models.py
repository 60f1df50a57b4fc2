from collections.abc import Sequence
from typing import Any

from django.conf import settings
from django.db import models

from accesstariff.core.db.records import Tracked
from accesstariff.core.links import link
from carriers.documents.rules.figures import Figure, find_figures
from carriers.tariffs.models import Rate, Tariff, Term
from carriers.tariffs.rules.numbering import revision_name
from carriers.tariffs.rules.tags import without


class Document(Tracked):
    """A filed tariff brought in from a file. Nothing in it counts until it is accepted."""

    class State(models.TextChoices):
        IN_REVIEW = "in-review", "In review"
        ACCEPTED = "accepted"
        DISCARDED = "discarded"

    carrier_path = None

    # A code and not a key, because a new tariff does not exist until its document is accepted.
    code = models.SlugField("tariff", max_length=40)
    name = models.CharField("file", max_length=255)
    digest = models.CharField("SHA-256", max_length=64)
    is_pdf = models.BooleanField(default=False)
    is_text_only = models.BooleanField(
        "only adds text",
        default=False,
        help_text="Its text went straight to the sheets on record that had none.",
    )
    sheet_word = models.CharField(max_length=10, choices=Tariff.SheetWord)
    warnings = models.JSONField(default=list)
    state = models.CharField(max_length=10, choices=State, default=State.IN_REVIEW)
    imported_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    imported_at = models.DateTimeField("imported", auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "imported tariff"
        default_permissions = ["view", "add", "change"]
        permissions = [("accept_document", "Can accept an imported tariff")]
        constraints = [
            models.UniqueConstraint(
                fields=["code", "digest", "is_text_only"],
                condition=~models.Q(state="discarded"),
                name="one_import_a_file",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    @property
    def tariff(self) -> Tariff | None:
        return Tariff.objects.filter(code__iexact=self.code).first()

    @property
    def is_in_review(self) -> bool:
        return self.state == self.State.IN_REVIEW


class DraftSheet(Tracked):
    """A sheet as the reader proposes it and a reviewer mends it. `source` stays as it was read."""

    class Basis(models.TextChoices):
        HEADER = "header"
        INFERRED = "inferred"
        CONTENT = "content"
        NONE = "none"
        REVIEWER = "reviewer"

    class State(models.TextChoices):
        TO_REVIEW = "to-review", "To review"
        REVIEWED = "reviewed"
        LEFT_OUT = "left-out", "Left out"

    carrier_path = None

    document = models.ForeignKey(Document, models.CASCADE, related_name="sheets")
    place = models.PositiveIntegerField()
    number = models.CharField(max_length=64)
    basis = models.CharField("number is from", max_length=10, choices=Basis)
    level = models.PositiveSmallIntegerField(null=True, blank=True)
    title = models.CharField(max_length=200)
    text = models.TextField(blank=True)
    transmittal = models.CharField(max_length=40, blank=True)
    issued_date = models.DateField("issued", null=True, blank=True)
    effective_date = models.DateField("effective", null=True, blank=True)
    is_date_assumed = models.BooleanField("effective date is assumed", default=False)
    rate_values = models.JSONField(default=list)
    term_values = models.JSONField(default=list)
    source = models.TextField()
    pages = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    state = models.CharField(max_length=10, choices=State, default=State.TO_REVIEW)
    reviewed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    version = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["place"]
        default_permissions = ()

    def __str__(self) -> str:
        if self.basis == self.Basis.NONE:
            return self.number
        return f"{self.level_name} {self.document.sheet_word} {self.number}".strip()

    def get_absolute_url(self) -> str:
        return link("documents_document_sheet", self.document_id, self.pk)

    @property
    def level_name(self) -> str:
        return revision_name(self.level)

    @property
    def figures(self) -> list[Figure]:
        return list(find_figures(without(self.text)))

    def is_warned(self, kind: str) -> bool:
        return any(warning["kind"] == kind for warning in self.warnings)

    @property
    def is_recognized(self) -> bool:
        """Whether it was read by OCR, which makes its figures uncertain."""
        return self.is_warned("ocr")

    @property
    def rates(self) -> list[Rate]:
        """The rates that the reviewer entered, unsaved."""
        to_decimal = Rate._meta.get_field("amount").to_python
        return [Rate(**values | {"amount": to_decimal(values["amount"])}) for values in self.rate_values]

    @rates.setter
    def rates(self, rates: Sequence[Rate]) -> None:
        self.rate_values = [
            _values(rate) | {"amount": None if rate.amount is None else f"{rate.amount:f}"} for rate in rates
        ]

    @property
    def terms(self) -> list[Term]:
        """The terms that the reviewer entered, unsaved."""
        return [Term(**values) for values in self.term_values]

    @terms.setter
    def terms(self, terms: Sequence[Term]) -> None:
        self.term_values = [_values(term) for term in terms]


def _values(provision: Rate | Term) -> dict[str, Any]:
    names = (field.attname for field in provision._meta.fields if field.name not in ("id", "revision"))
    return {name: getattr(provision, name) for name in names}
