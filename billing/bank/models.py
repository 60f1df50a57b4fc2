from decimal import Decimal

from django.conf import settings
from django.db import models

from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Permanent, Record, Tracked
from accesstariff.core.values.money import dollars
from billing.bank.rules.statements import Advised
from billing.receivables.models import Entry
from carriers.directory.models import Carrier


class BankFile(Tracked):
    """A bank's file of credits. The file itself is its attachment."""

    class Format(models.TextChoices):
        BAI2 = "bai2", "BAI2"
        NACHA = "nacha", "NACHA"
        TABLE = "table", "Lockbox table"

    carrier_path = "carrier"

    name = models.CharField(max_length=255)
    format = models.CharField(max_length=10, choices=Format)
    digest = models.CharField("SHA-256", max_length=64)
    carrier = models.ForeignKey(
        Carrier, models.PROTECT, null=True, related_name="+", help_text="Empty if carriers share the account."
    )
    total = MoneyField(help_text="Of all its credits.")
    passed_over = models.PositiveIntegerField(help_text="Debits, prenotes and others that bring no money.")
    notes = models.TextField(blank=True)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name="imported by"
    )
    imported_at = models.DateTimeField("imported", auto_now_add=True)
    backed_out_at = models.DateTimeField("backed out", null=True)
    reason = models.TextField("reason for backing out", blank=True)

    class Meta:
        ordering = ["-pk"]
        default_permissions = ["view", "add", "back_out"]

    def __str__(self) -> str:
        return self.name


class Reported(Tracked):
    """A sum as the bank reported it."""

    carrier_path = "file__carrier"

    line = models.PositiveIntegerField(help_text="Its line or row in the file.")
    amount = MoneyField(db_index=True)
    bank_account = models.CharField(max_length=80, blank=True)
    reference = models.CharField("bank's reference", max_length=80, blank=True)
    check_number = models.CharField("check", max_length=80, blank=True)
    payer = models.CharField(max_length=120, blank=True)
    text = models.TextField(blank=True)
    fingerprint = models.CharField(max_length=64, db_index=True)
    note = models.TextField(blank=True, help_text="Why it stands as it does.")

    class Meta:
        abstract = True


class Credit(Reported):
    """Money that came into the bank. What no payment in the ledger accounts for is `unassigned`."""

    class Status(models.TextChoices):
        UNIDENTIFIED = "unidentified"
        EXPECTED = "expected", "Not yet settled"
        APPLIED = "applied"
        DUPLICATE = "duplicate"
        NOT_OURS = "not-ours", "Not ours"
        RETURNED = "returned"
        BACKED_OUT = "backed-out", "Backed out"

    # The journal shows the `unassigned` part of these as unidentified cash, until any return.
    HELD = (Status.UNIDENTIFIED, Status.RETURNED)

    file = models.ForeignKey(BankFile, models.PROTECT, related_name="credits")
    received_date = models.DateField("received", db_index=True)
    method = models.CharField(max_length=10, blank=True)
    advice = models.JSONField(default=list, help_text="Pairs of an invoice's number and an amount, or null.")
    hold = models.TextField(blank=True, help_text="Why it is never applied without a clerk.")
    status = models.CharField(max_length=12, choices=Status, default=Status.UNIDENTIFIED, db_index=True)
    unassigned = MoneyField()
    same_as = models.ForeignKey("self", models.PROTECT, null=True, related_name="duplicates")
    returned_date = models.DateField("returned", null=True)

    class Meta:
        ordering = ["-received_date", "-pk"]
        verbose_name = "bank credit"
        default_permissions = ["view", "assign"]
        indexes = [
            models.Index(fields=["check_number"], condition=~models.Q(check_number=""), name="credit_checks")
        ]

    def __str__(self) -> str:
        payer = f" from {self.payer}" if self.payer else ""
        return f"Credit of {dollars(self.amount)}{payer} on {self.received_date}"

    @property
    def advised(self) -> list[Advised]:
        return [Advised(number, amount and Decimal(amount)) for number, amount in self.advice]


class Allocation(Record):
    """An entry in the ledger that accounts for a credit, or for part of it."""

    carrier_path = "entry__account__carrier"

    credit = models.ForeignKey(Credit, models.PROTECT, related_name="allocations")
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="allocation")
    was_keyed = models.BooleanField(default=False, help_text="Staff had recorded it without the bank's file.")
    is_undone = models.BooleanField(
        default=False, help_text="It was returned, and staff then undid the credit."
    )

    class Meta:
        ordering = ["pk"]
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.entry)


class CashMovement(Permanent):
    """A change in how much of a credit is unidentified. The journal shows these, and not the credit."""

    carrier_path = "credit__file__carrier"

    credit = models.ForeignKey(Credit, models.PROTECT, related_name="movements")
    day = models.DateField(help_text="On which the money came, or went back.")
    is_return = models.BooleanField(default=False)
    posting_date = models.DateField("posts on", db_index=True)
    amount = MoneyField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{dollars(self.amount)} of unidentified cash on {self.posting_date}"


class ReturnedItem(Reported):
    """A debit by which the bank took a credit back. It changes nothing until staff say which credit."""

    file = models.ForeignKey(BankFile, models.PROTECT, related_name="returns")
    returned_date = models.DateField("returned")
    credit = models.ForeignKey(Credit, models.PROTECT, null=True, related_name="returns")
    is_open = models.BooleanField("waits for a decision", default=True)

    class Meta:
        ordering = ["-returned_date", "-pk"]
        default_permissions = ["view"]

    def __str__(self) -> str:
        return f"Return of {dollars(self.amount)} on {self.returned_date}"


class DailyDeposit(Tracked):
    """A day's deposit that staff have ticked against the bank, with its total at that time."""

    carrier_path = "carrier"

    day = models.DateField()
    carrier = models.ForeignKey(Carrier, models.PROTECT, null=True, related_name="+")
    total = MoneyField()
    ticked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ticked_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-day"]
        default_permissions = ["view", "tick"]
        constraints = [
            models.UniqueConstraint(fields=["day", "carrier"], name="one_tick_a_carrier"),
            models.UniqueConstraint(fields=["day"], condition=models.Q(carrier=None), name="one_shared_tick"),
        ]

    def __str__(self) -> str:
        return f"Deposit of {self.day}, {dollars(self.total)}"
