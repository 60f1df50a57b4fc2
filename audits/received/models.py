from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.db.dates import check_happened
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import PERCENT, Tracked
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.links import link
from accesstariff.core.values.periods import DAY, Period, add_months
from audits.received.rules.lines import BilledLine
from carriers.accounts.models import Account
from carriers.directory.models import Carrier
from carriers.jurisdiction.rules.factors import Factor, FactorSet
from carriers.tariffs.models import Issuer, Tariff


def _factor(name: str, help_text: str = "") -> ExactField:
    return ExactField(name, null=True, blank=True, validators=PERCENT, help_text=help_text)


class ReceivedBill(Tracked):
    """An access bill that another carrier sent to one of ours."""

    carrier_path = "carrier"

    carrier = models.ForeignKey(Carrier, models.PROTECT, related_name="+", verbose_name="sent to")
    sender = models.CharField(max_length=120)
    sender_address = models.TextField("address for claims", max_length=400, blank=True)
    tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        related_name="+",
        verbose_name="sender’s tariff",
        limit_choices_to={"is_referenced": False},
    )
    interstate_tariff = models.ForeignKey(
        Tariff,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="sender’s interstate tariff",
        limit_choices_to={"is_interstate": True},
        help_text="If the bill's interstate lines have rates of their own.",
    )
    issuer = models.ForeignKey(
        Issuer,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="files as",
        help_text="Only in a tariff that several carriers share.",
    )
    number = models.CharField("invoice number", max_length=40)
    ban = models.CharField("account (BAN)", max_length=40, blank=True)
    bill_date = models.DateField()
    start_date = models.DateField("usage from", help_text="Lines with no date take the rates of this day.")
    end_date = models.DateField(
        "usage through", null=True, blank=True, help_text="If its usage is not for one month."
    )
    calls_account = models.ForeignKey(
        Account,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="compare with the calls of",
        help_text="The account that holds the calls we exchange with the sender. If it is empty, we look for "
        "one with the BAN as its number, or with the sender as its customer.",
    )
    total = MoneyField("new charges", null=True, blank=True, help_text="As the bill states them.")
    is_intrastate_only = models.BooleanField(
        "interstate is billed apart",
        default=False,
        help_text="The PIU is then checked on the lines that give a whole quantity.",
    )

    piu = _factor("PIU", "As we reported it. Leave it empty if the sender splits by call detail.")
    terminating_piu = _factor("terminating PIU", "If it differs.")
    toll_free_piu = _factor("toll-free PIU", "If it differs.")
    facility_piu = _factor("facility PIU", "If it differs.")
    plu = _factor("PLU", "If some of the minutes are local.")
    pvu = _factor("PVU")
    sender_pvu = _factor("sender’s own PVU", "For tariffs that add it to ours.")

    class Meta:
        app_label = "checks"
        ordering = ["-bill_date", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["carrier", "sender", "number"],
                name="received_once",
                violation_error_message="This sender’s bill of that number is already here.",
            )
        ]

    def __str__(self) -> str:
        return f"Bill {self.number} from {self.sender}"

    def get_absolute_url(self) -> str:
        return link("checks_receivedbill_result", self.pk)

    def clean(self) -> None:
        check_happened(self, "bill_date", "start_date", "end_date")
        if self.start_date and self.bill_date and self.start_date > self.bill_date:
            raise ValidationError({"start_date": "This is after the bill date."})
        if self.end_date and self.start_date and self.end_date < self.start_date:
            raise ValidationError({"end_date": "This is before the first day of usage."})
        issuers = list(Issuer.objects.filter(tariff=self.tariff_id))
        if (issuers or self.issuer) and self.issuer not in issuers:
            advice = "Choose one of the tariff’s issuing carriers." if issuers else "Leave this empty."
            raise ValidationError({"issuer": advice})

    @property
    def usage_period(self) -> Period:
        return Period(
            self.start_date, self.end_date + DAY if self.end_date else add_months(self.start_date, 1)
        )

    @property
    def factors(self) -> FactorSet:
        given = [
            ("piu", "all", self.piu, "customer"),
            ("piu", "terminating", self.terminating_piu, "customer"),
            ("piu", "toll-free", self.toll_free_piu, "customer"),
            ("piu", "facility", self.facility_piu, "customer"),
            ("plu", "all", self.plu, "customer"),
            ("pvu", "all", self.pvu, "customer"),
            ("pvu", "all", self.sender_pvu, "carrier"),
        ]
        return FactorSet(tuple(Factor(k, scope, p, source) for k, scope, p, source in given if p is not None))


class ReceivedLines(models.Model):
    """Apart from the bill, so that its history does not repeat them. Their file is among its attachments."""

    bill = models.OneToOneField(ReceivedBill, models.CASCADE, primary_key=True, related_name="read")
    lines = TypedJSONField(holds=list[BilledLine])
    notes = models.JSONField(default=list)  # of what the file hid

    class Meta:
        app_label = "checks"
        default_permissions = ()
        verbose_name = verbose_name_plural = "lines"

    def __str__(self) -> str:
        return f"{len(self.lines):,} lines"
