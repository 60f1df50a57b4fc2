from decimal import Decimal
from functools import cached_property

from django.db import models

from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import PERCENT, Record, Tracked
from audits.factors.rules import CLOSING, arbitration_payer, audit_payer, audit_steps
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.directory.models import Carrier
from carriers.jurisdiction.models import FactorReport, TakenStep
from carriers.jurisdiction.rules.procedure import Procedure
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.jurisdiction import PiuAuditTerms, PvuAuditTerms


class Audit(Tracked):
    """A factor in question, under the terms in force on the day that the case was opened."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="audits")
    kind = models.CharField(
        max_length=3, choices=[("piu", "PIU"), ("pvu", "PVU")], default=FactorReport.Kind.PIU
    )
    applies_to = models.CharField(max_length=12, choices=FactorReport.Scope, default=FactorReport.Scope.ALL)
    opened_date = models.DateField("opened")
    reason = models.TextField(max_length=2000)
    reported = ExactField("factor in question", null=True, blank=True)
    previous = ExactField("factor before it", null=True, blank=True)

    class Meta:
        ordering = ["-opened_date", "-pk"]
        default_permissions = ["view", "add", "change"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} audit of {self.account}"

    @cached_property
    def book(self) -> RateBook:
        return terms_book(self.account, self.opened_date)

    @property
    def terms_kind(self) -> type[PiuAuditTerms | PvuAuditTerms]:
        return PiuAuditTerms if self.kind == FactorReport.Kind.PIU else PvuAuditTerms

    @property
    def rules(self) -> PiuAuditTerms | PvuAuditTerms:
        return self.book.required(self.terms_kind, self.opened_date)

    @property
    def taken(self) -> dict[str, "AuditStep"]:
        return {step.name: step for step in self.steps.all()}

    @property
    def procedure(self) -> Procedure:
        dates = {"opened": self.opened_date} | {name: step.taken_date for name, step in self.taken.items()}
        return Procedure(audit_steps(self.rules), dates, is_over=self.status != "open")

    @property
    def status(self) -> str:
        """The name of the step that closed it, or "open"."""
        return next((name for name in self.taken if name in CLOSING), "open")

    @property
    def result_step(self) -> "AuditStep | None":
        """The step that gives the result so far. An agreement, award or settlement outranks the finding."""
        taken = self.taken
        for name in ("agreed", "awarded", "settled", "completed"):
            if name in taken:
                return taken[name]
        return None

    @property
    def result(self) -> Decimal | None:
        step = self.result_step
        return step.percent if step else None

    @property
    def payers(self) -> dict[str, str]:
        """Who pays for the audit, and who for any arbitration."""
        payers = {}
        if started := self.taken.get("started"):
            payers["Audit"] = audit_payer(started.auditor)
        if step := self.taken.get("awarded"):
            company = step.company_percent
            customer = step.customer_percent
            award = step.percent
            if company is not None and customer is not None and award is not None:
                payers["Arbitration"] = arbitration_payer(company=company, customer=customer, award=award)
        return payers


class AuditStep(TakenStep):
    class Auditor(models.TextChoices):
        COMPANY = "company", "The company, or a firm of its choice"
        CUSTOMER = "customer", "An independent firm that the customer asked for"
        JOINT = "joint", "A firm chosen jointly"

    carrier_path = "case__account__carrier"

    case = models.ForeignKey(Audit, models.PROTECT, related_name="steps")
    auditor = models.CharField(max_length=10, choices=Auditor, blank=True)
    is_for_shift = models.BooleanField("for a shift that has no seasonal or other cause", default=False)
    company_percent = ExactField("the company proposed", null=True, blank=True, validators=PERCENT)
    customer_percent = ExactField("the customer proposed", null=True, blank=True, validators=PERCENT)


class Comparison(Record):
    """An account's reported PIU against its calls over three bills. The schedule works it out afresh."""

    carrier_path = "account__carrier"

    account = models.OneToOneField(Account, models.CASCADE, related_name="+")
    first_date = models.DateField("usage from")
    last_date = models.DateField("through")
    reported = ExactField("reported PIU", null=True)
    measured = ExactField("measured PIU", null=True)
    at_stake = MoneyField(null=True, help_text="What those bills would gain at the measured PIU.")
    obstacle = models.TextField("note", blank=True, help_text="Why they could not be priced again.")
    unnumbered = ExactField("% of calls with no calling number", null=True)
    unnumbered_before = ExactField(null=True)
    is_rising = models.BooleanField("calls with no calling number are rising", default=False)

    class Meta:
        ordering = [models.F("at_stake").desc(nulls_last=True), "-is_rising", "account"]
        verbose_name = "account compared"
        verbose_name_plural = "accounts compared"
        default_permissions = ["view"]

    def __str__(self) -> str:
        return str(self.account)


class PiuList(Tracked):
    """The record that a year's reported PIUs went to the commission. The list as sent is attached."""

    carrier_path = "carrier"

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="+")
    year = models.PositiveSmallIntegerField()
    filed_date = models.DateField("sent")

    class Meta:
        ordering = ["-year", "carrier"]
        verbose_name = "yearly PIU list"
        default_permissions = ["view", "add"]
        constraints = [models.UniqueConstraint(fields=["carrier", "year"], name="one_piu_list_a_year")]

    def __str__(self) -> str:
        return f"PIUs reported to {self.carrier} in {self.year}"
