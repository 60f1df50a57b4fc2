from collections.abc import Hashable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import MoneyField
from accesstariff.core.db.records import Permanent
from accesstariff.core.values.money import ZERO, dollars, total
from billing.invoices.models import Invoice
from billing.rating.lines import Section
from billing.receivables.models.books import first_open_days
from carriers.accounts.models import Account


class LedgerAccount(models.TextChoices):
    """The general-ledger accounts that entries post to. Each section of an invoice has its own."""

    RECEIVABLE = "receivable", "Accounts receivable"
    CASH = "cash", "Cash"
    UNIDENTIFIED = "unidentified", "Unidentified cash"
    USAGE = "usage", "Usage revenue"
    RECURRING = "recurring", "Monthly revenue"
    ONE_TIME = "one_time", "One-time revenue"
    ADJUSTMENTS = "adjustments", "Adjustments to earlier bills"
    LATE_CHARGES = "late_charges", "Late charge revenue"
    TAXES = "taxes", "Taxes and surcharges payable"
    CREDITS = "credits", "Credits given"
    BAD_DEBT = "bad_debt", "Bad debt"
    INTEREST = "interest", "Interest expense"
    DEPOSITS = "deposits", "Customer deposits"
    PURCHASED = "purchased", "Purchased receivables payable"
    OPENING = "opening", "Opening balances"
    # Only a close posts to these.
    UNBILLED = "unbilled", "Unbilled revenue"
    ACCRUED = "accrued", "Usage revenue accrued"
    ADVANCE_BILLING = "advance_billing", "Advance billing"
    DEFERRED = "deferred", "Monthly revenue deferred"


class Kind(models.TextChoices):
    INVOICE = "invoice"
    PAYMENT = "payment"
    NETTING = "netting"
    CREDIT = "credit"
    REFUND_INTEREST = "refund-interest"
    REFUND = "refund"
    WRITE_OFF = "write-off", "Write-off"
    DEPOSIT = "deposit"
    DEPOSIT_INTEREST = "deposit-interest"
    DEPOSIT_CREDIT = "deposit-credit", "Deposit credited"
    DEPOSIT_REFUND = "deposit-refund", "Deposit refunded"
    OPENING_INVOICE = "opening-invoice"
    OPENING_LATE_CHARGE = "opening-late-charge"
    OPENING_CREDIT = "opening-credit"
    OPENING_DEPOSIT = "opening-deposit"


# What each kind debits and credits. An invoice credits its sections.
SIDES: dict[str, tuple[LedgerAccount, LedgerAccount]] = {
    Kind.PAYMENT: (LedgerAccount.CASH, LedgerAccount.RECEIVABLE),
    Kind.NETTING: (LedgerAccount.PURCHASED, LedgerAccount.RECEIVABLE),
    Kind.CREDIT: (LedgerAccount.CREDITS, LedgerAccount.RECEIVABLE),
    Kind.REFUND_INTEREST: (LedgerAccount.INTEREST, LedgerAccount.RECEIVABLE),
    Kind.REFUND: (LedgerAccount.RECEIVABLE, LedgerAccount.CASH),
    Kind.WRITE_OFF: (LedgerAccount.BAD_DEBT, LedgerAccount.RECEIVABLE),
    Kind.DEPOSIT: (LedgerAccount.CASH, LedgerAccount.DEPOSITS),
    Kind.DEPOSIT_INTEREST: (LedgerAccount.INTEREST, LedgerAccount.DEPOSITS),
    Kind.DEPOSIT_CREDIT: (LedgerAccount.DEPOSITS, LedgerAccount.RECEIVABLE),
    Kind.DEPOSIT_REFUND: (LedgerAccount.DEPOSITS, LedgerAccount.CASH),
    Kind.OPENING_INVOICE: (LedgerAccount.RECEIVABLE, LedgerAccount.OPENING),
    Kind.OPENING_LATE_CHARGE: (LedgerAccount.RECEIVABLE, LedgerAccount.OPENING),
    Kind.OPENING_CREDIT: (LedgerAccount.OPENING, LedgerAccount.RECEIVABLE),
    Kind.OPENING_DEPOSIT: (LedgerAccount.OPENING, LedgerAccount.DEPOSITS),
}
# Whether each kind's amount adds to the customer's balance, takes from it, or leaves it alone.
OWED_SIGNS = {Kind.INVOICE.value: 1} | {
    kind: (debit == LedgerAccount.RECEIVABLE) - (credit == LedgerAccount.RECEIVABLE)
    for kind, (debit, credit) in SIDES.items()
}
BILLS = (Kind.INVOICE, Kind.OPENING_INVOICE)
DEPOSITS = (Kind.DEPOSIT, Kind.OPENING_DEPOSIT)


def posting_date_of(entry: "Entry", open_from: Mapping[int | None, date] | None = None) -> date:
    """The day on which the journal shows an entry: its own or, if that month is closed, the first open day.

    The caller holds the account's lock. `open_from` spares a query for each of many entries.
    """
    open_from = first_open_days() if open_from is None else open_from
    # After a reopening, what undoes a late entry or takes its place must not post before it.
    earlier = entry.reverses or entry.replaces
    follows = earlier.posting_date if earlier and earlier.is_posted_late else date.min
    return max(entry.entry_date, open_from[entry.account.carrier_id], follows, entry.posting_date or date.min)


def check_key_of(check_number: str) -> str:
    """The number without a bank's padding or a spreadsheet's “.0”. A word such as "ACH" numbers nothing."""
    key = check_number.removesuffix(".0").lstrip("#0 ").upper()
    return key if any(letter.isdigit() for letter in key) else ""


class EntryQuerySet(models.QuerySet["Entry"]):
    def standing(self) -> "EntryQuerySet":
        """Leave out reversals, and what they reverse."""
        return self.filter(reverses=None, reversal=None)


class Entry(Permanent):
    """A line of an account's ledger. Only a reversal undoes it: the same kind, with the opposite amount."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="entries")
    kind = models.CharField(max_length=20, choices=Kind)
    # Interest runs by the day of the event, and the journal by the day on which it posts.
    entry_date = models.DateField("date", db_index=True)
    posting_date = models.DateField("posts on", db_index=True, editable=False, blank=True)
    amount = MoneyField()
    due_date = models.DateField("due", null=True, blank=True)
    reference = models.CharField(max_length=80, blank=True)
    check_number = models.CharField("check", max_length=80, blank=True)
    payment_id = models.CharField("payment ID", max_length=80, blank=True)
    reason = models.TextField(max_length=2000, blank=True)
    # Shared by the parts of a check that was keyed whole, which may have no number.
    receipt = models.UUIDField(null=True, blank=True, editable=False)
    is_returned = models.BooleanField("returned by the bank", default=False)

    # The invoice whose issue, or voiding, made the entry.
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, blank=True, related_name="entries")
    # The bill that it credits, or the deposit that it returns.
    concerns = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="sequels")
    reverses = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="reversal")
    # The payment, now reversed, that it puts right.
    replaces = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="replacement")
    dispute = models.ForeignKey("Dispute", models.PROTECT, null=True, blank=True, related_name="entries")

    recorded_at = models.DateTimeField(auto_now_add=True)
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, blank=True, editable=False, related_name="+"
    )

    objects = EntryQuerySet.as_manager()

    class Meta:
        ordering = ["-entry_date", "-pk"]
        verbose_name = "ledger entry"
        verbose_name_plural = "ledger entries"
        default_permissions = ["view", "add"]
        permissions = [("void_invoice", "Can void an invoice")]
        indexes = [
            models.Index(fields=["kind", "entry_date"], name="entries_by_kind"),
            models.Index(fields=["kind", "reverses", "entry_date"], name="entries_standing"),
            # With these, the entries of a carrier are counted without reading them.
            models.Index(fields=["entry_date", "account"], name="entry_accounts_by_date"),
            # It holds what the home page adds up.
            models.Index(fields=["kind", "entry_date", "account", "amount"], name="entry_amounts_by_kind"),
            models.Index(fields=["recorded_at", "account"], name="entry_accounts_by_time"),
            # The roll-forward reads these, and not the table.
            models.Index(
                fields=["account", "posting_date", "kind", "amount"], name="entry_amounts_by_posting"
            ),
            models.Index(
                fields=["posting_date"],
                condition=models.Q(posting_date__gt=models.F("entry_date")),
                name="entries_posted_late",
            ),
            # A search reads these, and not the table. A reason may be too long to be a key.
            models.Index(fields=["reference"], condition=~models.Q(reference=""), name="entry_references"),
            models.Index(fields=["check_number"], condition=~models.Q(check_number=""), name="entry_checks"),
            models.Index(fields=["id"], condition=~models.Q(reason=""), name="entries_with_reasons"),
            models.Index(
                fields=["receipt"], condition=models.Q(receipt__isnull=False), name="entry_receipts"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["invoice"], condition=models.Q(kind="invoice", reverses=None), name="posted_once"
            ),
            models.UniqueConstraint(
                fields=["account", "payment_id"],
                condition=~models.Q(payment_id="") & models.Q(replaces=None),
                name="one_payment_an_id",
                violation_error_message="The account already has a payment with this ID.",
            ),
            models.CheckConstraint(condition=models.Q(kind__in=Kind.values), name="entry_of_known_kind"),
            models.CheckConstraint(
                condition=models.Q(kind="invoice")
                | models.Q(reverses=None, amount__gt=0)
                | models.Q(reverses__isnull=False, amount__lt=0),
                name="entry_sign",
            ),
            models.CheckConstraint(
                condition=~models.Q(kind="invoice") | models.Q(invoice__isnull=False),
                name="invoice_entry_has_invoice",
            ),
            models.CheckConstraint(
                condition=models.Q(is_returned=False) | models.Q(kind="payment", reverses__isnull=False),
                name="only_payments_returned",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.description} of {self.entry_date}, {dollars(abs(self.amount))}"

    def save(self, **kwargs: Any) -> None:
        self.posting_date = posting_date_of(self)
        super().save(**kwargs)

    def clean(self) -> None:
        is_signed = self.reverses_id or self.kind == Kind.INVOICE
        if self.amount is not None and not is_signed and not 0 < self.amount < 10**12:
            raise ValidationError({"amount": "The amount must be above zero and below a trillion dollars."})
        # These take their dates from a bill, a due date or another entry, any of which may lie ahead.
        if not (self.invoice_id or self.kind == Kind.NETTING or self.reverses_id):
            check_happened(self, "entry_date")

    @property
    def description(self) -> str:
        words = [self.get_kind_display().capitalize(), self.reference]
        if self.is_returned:
            words.append("returned")
        elif self.reverses_id:
            words.append("voided" if self.kind == Kind.INVOICE else "reversed")
        return " ".join(filter(None, words))

    @property
    def check_key(self) -> str:
        return check_key_of(self.check_number)

    @property
    def check_group(self) -> Hashable:
        """Among a customer's payments of one day, the same for the parts of one check."""
        return self.check_key or self.receipt or self.pk

    @property
    def postings(self) -> list[tuple[LedgerAccount, Decimal]]:
        """Debits above zero and credits below. They add up to nothing."""
        if self.kind != Kind.INVOICE:
            debit, credit = SIDES[self.kind]
            return [(debit, self.amount), (credit, -self.amount)]
        sign = 1 if self.reverses_id else -1
        sections = [(LedgerAccount(name), sign * getattr(self.invoice, name)) for name in Section]
        postings = [(LedgerAccount.RECEIVABLE, self.amount), *sections]
        return [(account, amount) for account, amount in postings if amount]

    @property
    def owed(self) -> Decimal:
        """What it adds to the customer's balance."""
        sign = OWED_SIGNS[self.kind]
        return sign * self.amount if sign and self.amount else ZERO

    @property
    def held(self) -> Decimal:
        """What it adds to the deposits that are held for the customer."""
        postings = [] if self.kind == Kind.INVOICE else self.postings
        return total(-amount for account, amount in postings if account == LedgerAccount.DEPOSITS)

    @property
    def is_posted_late(self) -> bool:
        return self.posting_date > self.entry_date

    @property
    def bill_key(self) -> str:
        return str(self.invoice_id) if self.kind == Kind.INVOICE else f"entry|{self.pk}"


class Payment(Entry):
    """Recording payments takes a permission of its own, and no right to give credit."""

    class Meta:
        proxy = True
        default_permissions = ["view", "add"]


class Balance(Entry):
    """The ledger, added up for each account."""

    class Meta:
        proxy = True
        default_permissions = ()
