from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Upper

from accesstariff.core.db.records import Record, Tracked
from accesstariff.core.links import link
from carriers.tariffs.models import Issuer, SheetRevision, Tariff


class Filing(Tracked):
    """Revisions that go to the commission together. Its history is the log of who did each step."""

    class Status(models.TextChoices):
        DRAFT = "draft"
        REVIEW = "review", "In review"
        APPROVED = "approved"
        FILED = "filed"
        SUSPENDED = "suspended"
        DEFERRED = "deferred"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    PENDING = (Status.FILED, Status.SUSPENDED, Status.DEFERRED)
    OPEN = (Status.DRAFT, Status.REVIEW, Status.APPROVED, *PENDING)

    carrier_path = None

    tariff = models.ForeignKey(
        Tariff, models.PROTECT, related_name="filings", limit_choices_to={"is_referenced": False}
    )
    number = models.CharField("advice or transmittal number", max_length=40)
    issuer = models.ForeignKey(
        Issuer, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="on behalf of"
    )
    issued_date = models.DateField("issued")
    effective_date = models.DateField("effective")
    reason = models.TextField(max_length=4000, help_text="The cover letter gives it to the commission.")
    officer = models.CharField(
        "issuing officer", max_length=160, blank=True, help_text="Name and title, for the foot of each sheet."
    )
    address = models.TextField("officer's address", max_length=200, blank=True)
    is_correction = models.BooleanField("it only corrects errors", default=False)
    short_notice = models.TextField(
        "grounds for short notice",
        max_length=1000,
        blank=True,
        help_text="Only if you ask the commission to shorten the notice period.",
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    filed_date = models.DateField("filed", null=True, editable=False)
    version = models.PositiveIntegerField(default=0, editable=False)
    edited_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )
    submitted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, editable=False, related_name="+"
    )

    class Meta:
        ordering = ["-issued_date", "-pk"]
        default_permissions = ["view", "add", "change"]
        permissions = [
            ("approve_filing", "Can approve filings"),
            ("file_filing", "Can file, and record the commission's decisions"),
        ]
        constraints = [
            models.UniqueConstraint(
                "tariff",
                Upper("number"),
                name="one_filing_a_number",
                violation_error_message="This tariff has a filing with that number already.",
            )
        ]

    def __str__(self) -> str:
        return f"Filing {self.number}"

    def clean(self) -> None:
        if self.issued_date and self.effective_date and self.effective_date < self.issued_date:
            raise ValidationError({"effective_date": f"This is before the issue date, {self.issued_date}."})
        if self.issuer and self.issuer.tariff_id != self.tariff_id:
            raise ValidationError({"issuer": f"{self.issuer} does not issue this tariff."})

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def notice_date(self) -> date:
        """The first day of notice."""
        return self.filed_date or self.issued_date

    def contents(self) -> list["FilingSheet"]:
        """Its sheets in order, with the rates and terms of each and of the revision that it cancels.

        Each is as it was filed, except that a correction of its effective date shows.
        """
        sheets = self.sheets.select_related(
            "revision__sheet__tariff", "revision__correction", "cancels__sheet__tariff"
        )
        entries = list(
            sheets.prefetch_related(
                "revision__rates__issuer",
                "revision__terms__issuer",
                "cancels__rates__issuer",
                "cancels__terms__issuer",
            )
        )
        for entry in entries:
            latest = entry.revision
            while hasattr(latest, "correction"):
                latest = latest.correction
            entry.revision.effective_date = latest.effective_date
        return entries


class FilingSheet(Record):
    """A filing's revision of one sheet, and the revision that it cancels."""

    carrier_path = None

    filing = models.ForeignKey(Filing, models.PROTECT, related_name="sheets")
    revision = models.OneToOneField(SheetRevision, models.CASCADE, related_name="filing_sheet")
    cancels = models.ForeignKey(SheetRevision, models.PROTECT, null=True, related_name="+")
    is_check_sheet = models.BooleanField(default=False)
    symbols = models.JSONField(default=dict, help_text="The analyst's choices, by paragraph.")
    version = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["revision__sheet__sort_key", "revision__level"]
        default_permissions = []

    def __str__(self) -> str:
        cancelled = self.cancels.level_name if self.cancels else ""
        return f"{self.revision}, cancels {cancelled}" if cancelled else str(self.revision)

    def get_absolute_url(self) -> str:
        return link("filings_filing_sheet", self.filing_id, self.pk)
