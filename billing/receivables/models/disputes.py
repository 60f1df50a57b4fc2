import re
from datetime import date

from django.conf import settings
from django.db import models

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Record, Tracked
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.money import ZERO, dollars
from billing.invoices.models import InvoiceLine
from billing.receivables.models.ledger import Entry
from billing.receivables.rules.settlement import Claim
from carriers.accounts.models import Account


class DisputeQuerySet(models.QuerySet["Dispute"]):
    def standing(self) -> "DisputeQuerySet":
        """Leave out those that were entered in error."""
        return self.filter(withdrawn_date=None)

    def undecided(self) -> "DisputeQuerySet":
        return self.standing().filter(decided_date=None)


class Dispute(Tracked):
    """A customer's claim against a bill. The ledger says whether the amount was paid or withheld."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="disputes")
    bill = models.ForeignKey(Entry, models.PROTECT, related_name="disputes")
    lines = models.ManyToManyField(InvoiceLine, blank=True, related_name="+")
    is_of_late_charges = models.BooleanField("about late charges", default=False)
    amount = MoneyField()
    received_date = models.DateField("received")
    reference = models.CharField("claim number", max_length=80, blank=True)
    grounds = models.TextField(max_length=4000)
    # These three are in the customer's own words.
    reason_code = models.CharField(max_length=120, blank=True, default="", db_default="")
    rate_code = models.CharField("rate", max_length=200, blank=True, default="", db_default="")
    circuit = models.CharField(max_length=120, blank=True, default="", db_default="")

    reply_date = models.DateField("reply by", null=True, blank=True)
    replied_date = models.DateField("replied", null=True, blank=True)
    reply = models.TextField(max_length=4000, blank=True)

    decided_date = models.DateField("decided", null=True, blank=True)
    granted = MoneyField(default=ZERO)
    decision = models.TextField(max_length=4000, blank=True)

    withdrawn_date = models.DateField("withdrawn", null=True, blank=True)
    withdrawn_reason = models.TextField("withdrawn because", max_length=2000, blank=True)

    objects = DisputeQuerySet.as_manager()

    class Meta:
        ordering = ["-received_date", "-pk"]
        default_permissions = ["view", "add", "decide"]
        constraints = [
            models.CheckConstraint(condition=models.Q(amount__gt=0), name="dispute_above_zero"),
            models.CheckConstraint(
                condition=models.Q(granted__gte=0, granted__lte=models.F("amount")), name="grant_within_claim"
            ),
            models.CheckConstraint(
                condition=models.Q(granted=0) | models.Q(decided_date__isnull=False), name="grant_is_decided"
            ),
            models.CheckConstraint(
                condition=models.Q(decided_date=None) | models.Q(decided_date__gte=models.F("received_date")),
                name="decided_after_received",
            ),
            models.CheckConstraint(
                condition=models.Q(decided_date=None) | models.Q(withdrawn_date=None),
                name="withdrawn_is_undecided",
            ),
        ]

    def __str__(self) -> str:
        return f"Dispute of {dollars(self.amount)} on {self.bill.reference}"

    @property
    def outcome(self) -> str:
        if self.withdrawn_date:
            return "withdrawn"
        if self.decided_date is None:
            return "open"
        if self.granted == self.amount:
            return "granted"
        return "granted in part" if self.granted else "denied"

    def claim_on(self, day: date) -> Claim:
        if self.decided_date and self.decided_date <= day:
            return Claim(self.pk, self.received_date, self.amount, self.decided_date, self.granted)
        return Claim(self.pk, self.received_date, self.amount)


class DisputeLetter(Record):
    """A reply or a decision as it was written, whatever becomes of the dispute."""

    carrier_path = "dispute__account__carrier"

    dispute = models.ForeignKey(Dispute, models.PROTECT, related_name="letters")
    letter = TypedJSONField(holds=Letter)

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Letter of {self.letter.dated}"


class ClaimSheet(Record):
    """A customer's own spreadsheet of claims, kept so that it can go back with answers."""

    carrier_path = None

    name = models.CharField(max_length=255)
    lines = models.JSONField()  # its cells, row by row
    header_row = models.PositiveSmallIntegerField()  # from 1, or 0 if it has none
    amount_column = models.PositiveSmallIntegerField()  # from 0
    notes = models.JSONField(default=list)  # the warnings of its loading
    loaded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    loaded_at = models.DateTimeField("loaded", auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @property
    def answer_name(self) -> str:
        stem = re.sub(r"\.\w+(, .*)?$", "", self.name)
        return f"{stem} answered.xlsx"


class ClaimRow(models.Model):
    """A row of a sheet: its dispute, or why it has none. A dispute may be on several sheets."""

    sheet = models.ForeignKey(ClaimSheet, models.CASCADE, related_name="rows")
    number = models.PositiveIntegerField()
    dispute = models.ForeignKey(Dispute, models.PROTECT, null=True, related_name="sheet_rows")
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["number"]
        default_permissions = ()

    def __str__(self) -> str:
        return f"Row {self.number}"
