from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from accesstariff.core.db.records import Record, Tracked
from accesstariff.core.models import Job
from billing.collection.rules.keys import pinned
from billing.usage.models import Profile
from billing.usage.services.inbox import UNFINISHED_SUFFIXES
from carriers.directory.models import Carrier

HOST = RegexValidator(r"^[A-Za-z0-9:][A-Za-z0-9.:_-]*\Z", "Give a name or an address alone, with no sftp://.")


class Source(Tracked):
    """A folder on an SFTP server, from which the schedule fetches files."""

    class Kind(models.TextChoices):
        CALLS = "calls", "Call files"
        BANK = "bank", "Bank files"

    carrier_path = "carrier"

    name = models.CharField(max_length=80, unique=True)
    kind = models.CharField("holds", max_length=10, choices=Kind)
    host = models.CharField(max_length=253, validators=[HOST], help_text="Such as sftp.bank.example.")
    port = models.PositiveIntegerField(
        default=22, validators=[MinValueValidator(1), MaxValueValidator(65535)]
    )
    host_key = models.CharField(
        max_length=2000,
        help_text="The server's SHA256 fingerprint or public key. Ask its owner. Nothing is sent to a server "
        "that has another key.",
    )
    username = models.CharField(max_length=100)
    folder = models.CharField(max_length=500, blank=True, help_text="Leave it empty for the login's own.")
    pattern = models.CharField(
        "file names", max_length=100, default="*", help_text="Such as *.csv, in any case."
    )
    start_date = models.DateField(
        "files from", null=True, blank=True, help_text="Files last changed before this day are left alone."
    )
    minutes = models.PositiveIntegerField(
        "minutes between looks", default=60, validators=[MinValueValidator(5), MaxValueValidator(7 * 24 * 60)]
    )
    is_active = models.BooleanField("on the schedule", default=True)
    profile = models.ForeignKey(
        Profile,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="For call files. Leave it empty for the standard columns, or the profile for each name.",
    )
    carrier = models.ForeignKey(
        Carrier,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Whose switch or bank account it is. Leave it empty if carriers share it.",
    )

    class Meta:
        ordering = ["name"]
        verbose_name = "file source"
        default_permissions = ["view", "add", "change", "delete", "fetch"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.profile_id and self.kind == self.Kind.BANK:
            raise ValidationError({"profile": "A profile is for call files."})
        try:
            self.host_key = self.host_key and pinned(self.host_key)
        except ValueError as error:
            raise ValidationError({"host_key": str(error)}) from None

    @property
    def login(self) -> list[str]:
        """Where its secret may be sent."""
        return [self.host, str(self.port), self.host_key, self.username]

    def wants(self, name: str) -> bool:
        """Hidden files, and those named as unfinished, are never taken."""
        is_plain = name.isprintable() and "/" not in name and not name.startswith((".", "~"))
        is_finished = PurePosixPath(name).suffix.lower() not in UNFINISHED_SUFFIXES
        return is_plain and is_finished and fnmatchcase(name.lower(), self.pattern.lower())


class Secret(models.Model):
    """A source's password or private key, encrypted. It has no screen, no route and no history."""

    source = models.OneToOneField(Source, models.CASCADE, related_name="+")
    sealed = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Secret of {self.source}"


class Look(Record):
    """How the latest look at a source went."""

    carrier_path = "source__carrier"

    source = models.OneToOneField(Source, models.CASCADE, related_name="look")
    looked_at = models.DateTimeField()
    succeeded_at = models.DateTimeField(null=True)
    error = models.TextField(blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Look at {self.source}"


class RemoteFile(Record):
    """A file on a server, as it last stood. If it changes, it is fetched again."""

    class State(models.TextChoices):
        WAITING = "waiting", "May still be written"
        FETCHED = "fetched"
        FAILED = "failed", "Not fetched"

    carrier_path = "source__carrier"

    source = models.ForeignKey(Source, models.CASCADE, related_name="files")
    name = models.CharField(max_length=255)
    size = models.BigIntegerField("bytes")
    modified = models.BigIntegerField(help_text="In seconds, by the server's clock.")
    seen_at = models.DateTimeField(help_text="When it was first seen with this size and time.")
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)
    error = models.TextField(blank=True)
    is_growing = models.BooleanField(default=False, help_text="It changed again while it waited.")
    is_ignored = models.BooleanField(default=False, help_text="Staff know that it failed.")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+", help_text="Its import.")

    class Meta:
        ordering = ["-seen_at", "name"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["source", "name"], name="one_remote_file_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def trouble(self) -> bool:
        is_refused = self.job is not None and self.job.state == Job.State.FAILED
        return self.state == self.State.FAILED or (self.state == self.State.FETCHED and is_refused)
