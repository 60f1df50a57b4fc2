"""What the database knows of the calls, which themselves lie in the call store."""

from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import timezone

from accesstariff.core.db.records import Record, Tracked
from billing.usage.models.reference import Profile
from carriers.accounts.models import Account
from carriers.directory.models import Carrier, Office


class CallFile(Tracked):
    """A file of call records, kept as it came."""

    carrier_path = "carriers"

    name = models.CharField(max_length=255)
    folder = models.CharField(max_length=40, unique=True, editable=False)
    upload_name = models.CharField(max_length=255, default="", help_text="The archive's, if it came in one.")
    part = models.PositiveIntegerField(default=0, help_text="Its place in an archive or a workbook.")
    profile = models.ForeignKey(Profile, models.PROTECT, null=True, related_name="+")
    size = models.BigIntegerField("bytes")
    notes = models.TextField(default="", help_text="What its workbook hides, and so was passed over.")
    carriers = models.ManyToManyField(Carrier, related_name="+")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name="imported by"
    )
    imported_at = models.DateTimeField("imported", auto_now_add=True)
    backed_out_at = models.DateTimeField("backed out", null=True)
    reason = models.CharField("reason for backing out", max_length=200, blank=True)
    replaced_by = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="replaces", help_text="The same file, read again."
    )

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "add", "back_out"]

    def __str__(self) -> str:
        return self.name

    @property
    def original(self) -> Path:
        return Path(settings.HOME, "calls", self.folder, "original")

    @property
    def imported_on(self) -> date:
        return timezone.localdate(self.imported_at)

    @property
    def status(self) -> str:
        if self.replaced_by_id:
            return "replaced"
        return "backed out" if self.backed_out_at else "imported"


class Batch(Record):
    """One step in a file's life: its import, a new look at some of its rows, or its backing out."""

    carrier_path = "file__carriers"

    file = models.ForeignKey(CallFile, models.PROTECT, related_name="batches")
    folder = models.CharField(max_length=40, unique=True, editable=False)
    first_row = models.PositiveIntegerField(help_text="The number of the file's first row of calls.")
    accepted = models.BigIntegerField(default=0)
    withdrawn_by = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    owners_digest = models.CharField(
        max_length=64, default="", help_text="Of the offices and CICs under which it was last checked."
    )
    # Batches from release 0.2 have neither of these.
    longest = models.BigIntegerField(null=True, help_text="Of its calls, in milliseconds.")
    unread = models.JSONField(null=True, help_text="Text that is no number: shape, count, example and row.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Batch {self.pk}"

    @property
    def path(self) -> Path:
        return Path(settings.HOME, "calls", self.folder)


class Conversion(Record):
    """A batch's starts were written in another time zone, and were put into this one for an office."""

    carrier_path = "office__carrier"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    office = models.ForeignKey(Office, models.CASCADE, related_name="+")
    time_zone = models.CharField(max_length=60)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return (
            f"{self.batch.file} was read when {self.office} was in {self.time_zone}, not "
            f"{self.office.time_zone}, so its calls may be on the wrong hours and days."
        )


class DailyTotal(Record):
    """A batch's accepted calls of one sort on one day. Times are in milliseconds."""

    carrier_path = "account__carrier"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="totals", db_index=False)
    account = models.ForeignKey(Account, models.PROTECT, related_name="+", db_index=False)
    office = models.ForeignKey(Office, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    cic = models.PositiveIntegerField(help_text="Or another code: see billing.usage.rules.codes.")
    trunk_group = models.CharField(max_length=60, db_default="", help_text="If a route names it.")
    marks = models.PositiveSmallIntegerField(help_text="See billing.usage.kinds.")
    basis = models.BigIntegerField(help_text="A checksum of the off-peak hours and places behind the split.")
    calls = models.BigIntegerField()
    # A call with time in both bands counts in both. Totals from version 0.1 have neither count.
    peak_calls = models.BigIntegerField(null=True)
    off_peak_calls = models.BigIntegerField(null=True)
    answered_calls = models.BigIntegerField(null=True)  # Totals from versions 0.1 and 0.2 lack it.
    calls_without_number = models.BigIntegerField()
    without_number = models.BigIntegerField()
    intrastate = models.BigIntegerField()
    interstate = models.BigIntegerField()
    unknown = models.BigIntegerField()
    off_peak_intrastate = models.BigIntegerField()
    off_peak_interstate = models.BigIntegerField()
    off_peak_unknown = models.BigIntegerField()
    # The batch that took these calls to another account, or to suspense. Earlier bills still show them here.
    moved_to = models.ForeignKey(Batch, models.PROTECT, null=True, related_name="+", db_index=False)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["account", "day"], name="totals_of_an_account")]

    def __str__(self) -> str:
        return f"{self.calls} calls on {self.day}"


class HeldOver(Record):
    """Billed calls that release 0.2 left with an account that did not own them.

    They move when staff say so, or when the bill is voided, because an upgrade alone changes no bill.
    """

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.CASCADE, related_name="+", help_text="Billed for that day.")
    office = models.ForeignKey(Office, models.CASCADE, related_name="+")
    cic = models.PositiveSmallIntegerField()
    day = models.DateField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"CIC {self.cic:04d} on {self.day}"


class SetAside(Record):
    """A batch's records of one office and day that were not accepted, for one cause."""

    class Outcome(models.TextChoices):
        SUSPENDED = "suspended"
        WRITTEN_OFF = "written off"
        DUPLICATE = "duplicate"
        REPEATED = "repeated", "Already in suspense"
        EXCLUDED = "excluded"

    carrier_path = "office__carrier"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="set_aside")
    lot = models.PositiveIntegerField(help_text="Its number in the batch's list of rows set aside.")
    outcome = models.CharField(max_length=12, choices=Outcome, db_index=True)
    cause = models.CharField(max_length=120, blank=True)
    subject = models.CharField(max_length=60, blank=True, help_text="The office, CIC or trunk in question.")
    office = models.ForeignKey(Office, models.PROTECT, null=True, related_name="+")
    account = models.ForeignKey(Account, models.SET_NULL, null=True, related_name="+")
    day = models.DateField(null=True)
    records = models.BigIntegerField()
    milliseconds = models.BigIntegerField()
    reason = models.CharField("reason for writing off", max_length=200, blank=True)
    written_off_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    written_off_at = models.DateTimeField(null=True)
    is_held_over = models.BooleanField(
        default=False, help_text="It already had an owner under release 0.2, and waits for a retry."
    )

    class Meta:
        verbose_name = "lot of records set aside"
        verbose_name_plural = "records set aside"
        default_permissions = ["view", "change"]

    def __str__(self) -> str:
        return f"{self.cause} {self.subject}".strip()


class StruckCall(Tracked):
    """An accepted call that staff have set aside. It stays aside in whichever file it comes again."""

    carrier_path = "office__carrier"

    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    account = models.ForeignKey(Account, models.SET_NULL, null=True, related_name="+")
    file = models.ForeignKey(CallFile, models.PROTECT, related_name="+")
    row = models.BigIntegerField()
    day = models.DateField()
    record = models.JSONField(help_text="The call's columns in the store.")
    reason = models.CharField(max_length=200)
    brought_back_at = models.DateTimeField("brought back", null=True)
    reason_back = models.CharField("reason for bringing back", max_length=200, blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "call set aside"
        verbose_name_plural = "calls set aside"
        default_permissions = ["view", "add"]

    def __str__(self) -> str:
        return f"Call of {self.record['start']}"

    def describe(self, record: dict[str, Any]) -> None:
        """Take the call's columns as the store gives them."""
        self.office_id = record["office"]
        self.day = record["start"].date()
        self.record = record | {"start": str(record["start"])}
