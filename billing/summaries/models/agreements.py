"""What customers report of resale, and what is agreed with other telephone companies."""

from collections.abc import Hashable, Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import PERCENT
from billing.summaries.models.base import CALENDAR, ROUTES, DatedRecord, UsageRecord, minutes_field, terms_of
from billing.summaries.rules.meet_points import CompanyShare
from billing.summaries.rules.resale import Resale
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.rules.terms.other_usage import MeetPointTerms, ResaleTerms
from carriers.tariffs.selectors import rate_book


def rate_list(text: str) -> str:
    return " ".join(text.lower().replace(",", " ").split())


class ResaleReport(UsageRecord):
    """A month's intrastate minutes that the customer resold, and on which common line is already paid."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+", help_text="Leave empty for all."
    )
    bill_date = models.DateField("resold service billed", validators=CALENDAR)
    received_date = models.DateField("received", validators=CALENDAR)
    outward_minutes = minutes_field(help_text="Without collect, third-number and card calls.")
    inward_minutes = minutes_field()

    class Meta:
        ordering = ["-bill_date", "pk"]
        indexes = [models.Index(fields=["account", "bill_date", "office"], name="resale_by_bill")]

    def __str__(self) -> str:
        return f"Resale billed {self.bill_date}"

    def clean(self) -> None:
        super().clean()
        check_happened(self, "bill_date", "received_date")
        if not (self.account_id and self.bill_date and self.received_date):
            return
        if self.received_date < self.bill_date:
            raise ValidationError({"received_date": "This is before the bill that it reports."})
        if not terms_of(self.account, ResaleTerms, self.received_date):
            raise ValidationError({"account": "This account's tariff gives no resale credit."})
        same = ResaleReport.objects.filter(account=self.account, office=self.office, bill_date=self.bill_date)
        if same.exclude(pk=self.pk).exists():
            raise ValidationError({"bill_date": "That bill has already been reported."})

    def as_resale(self) -> Resale:
        return Resale(
            self.office_id, self.bill_date, self.received_date, self.outward_minutes, self.inward_minutes
        )


class MeetPoint(DatedRecord):
    """Another company that provides part of the way between an office and a customer."""

    class Method(models.TextChoices):
        SEPARATE = "separate", "Separate bills"
        SINGLE = "single", "Single bill"

    account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    company = models.CharField("other company", max_length=120)
    circuit = models.CharField("common circuit ID", max_length=60)
    their_account = models.CharField("its account (BAN)", max_length=40, blank=True)
    method = models.CharField(max_length=8, choices=Method, default=Method.SEPARATE)
    tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"is_referenced": False},
        verbose_name="its tariff",
    )
    issuer = models.SlugField(
        "files as", blank=True, db_index=False, help_text="Its code in a tariff that several carriers share."
    )
    rates = models.CharField(
        "its rates",
        max_length=400,
        blank=True,
        help_text="Codes, separated by spaces. Leave empty for that tariff's mileage and tandem rates.",
    )
    route = models.CharField(
        "on the route", max_length=8, choices={**ROUTES, "both": "Both"}, default="tandem"
    )
    billing_percent = ExactField("its billing percent", default=Decimal(100), validators=PERCENT)
    owns_tandem = models.BooleanField(
        "it owns the tandem", default=True, help_text="If not, it is an intermediate carrier, with no end."
    )

    class Meta:
        ordering = ["account", "office", "company", "start_date"]
        indexes = [models.Index(fields=ordering, name="meet_points_by_start")]

    def __str__(self) -> str:
        return f"{self.office} with {self.company}"

    def clean(self) -> None:
        super().clean()
        self.issuer = self.issuer.lower()
        self.rates = rate_list(self.rates)
        if not (self.account_id and self.office_id and self.start_date):
            return
        self.check_no_overlap(account=self.account, office=self.office, company__iexact=self.company)
        if self.method == self.Method.SINGLE:
            self._check_single(max(self.start_date, self.account.start_date))

    def overlap_marks(self) -> list[Hashable]:
        return [self.company.casefold()]

    def _check_single(self, day: date) -> None:
        terms = terms_of(self.account, MeetPointTerms, day)
        if not (terms and terms.single_bill):
            raise ValidationError({"method": "This account's tariff does not provide for a single bill."})
        if self.tariff is None:
            raise ValidationError({"tariff": "A single bill needs the other company's tariff."})
        issuers = list(self.tariff.issuers.values_list("code", flat=True))
        if self.issuer not in (issuers or [""]):
            advice = f"Give one of: {', '.join(issuers)}." if issuers else "That tariff has only one carrier."
            raise ValidationError({"issuer": advice})
        share = self.as_share()
        rates = share.book.on(day).rates
        for code in share.rate_codes:
            if code not in rates or not rates[code].applies.basis:
                raise ValidationError({"rates": f"{self.tariff.code} has no usage rate {code} on {day}."})
        if not any(share.charges(rate) for rate in rates.values()):
            raise ValidationError(
                {"rates": f"{self.tariff.code} has no mileage or tandem rates. Name its rates."}
            )

    @property
    def cross_reference(self) -> str:
        """As the bill prints it."""
        account = f" on its account {self.their_account}" if self.their_account else ""
        if self.method == self.Method.SINGLE:
            return f"{self.office}, circuit {self.circuit}: this bill includes the share of {self.company}."
        return f"{self.office}, circuit {self.circuit}: {self.company} bills the same minutes{account}."

    def as_share(self, drafts: Sequence[SheetRevision] = ()) -> CompanyShare:
        assert self.tariff
        return CompanyShare(
            company=self.company,
            office_id=self.office_id,
            route=self.route,
            days=self.days,
            rate_codes=tuple(self.rates.split()),
            billing_percent=self.billing_percent,
            owns_tandem=self.owns_tandem,
            origin=self.origin,
            tariff=(self.tariff.code, self.issuer),
            book=rate_book(self.tariff, self.issuer, drafts=drafts),
        )
