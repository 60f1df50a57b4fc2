from datetime import date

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
