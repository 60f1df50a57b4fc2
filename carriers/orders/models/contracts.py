from datetime import date
from decimal import Decimal
from difflib import get_close_matches

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from accesstariff.core.db.dates import check_days, check_happened
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.records import Tracked
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO, dollars
from carriers.accounts.selectors import account_book
from carriers.orders.models.base import AMOUNT, MONTHS, OnCircuit, Rated
from carriers.tariffs.models import Rate
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.terms.services import ConstructionTerms
from carriers.tariffs.rules.words import Treatment


class Contract(Rated):
    """An account's price for a rate that the tariff sets case by case (ICB), or one negotiated with it."""

    reference = models.CharField("contract number", max_length=60)
    amount = ExactField("price", validators=AMOUNT, help_text="For each unit of the rate.")
    incumbent_amount = ExactField(
        "competing incumbent's price",
        null=True,
        blank=True,
        validators=AMOUNT,
        help_text="For the same function, where the tariff caps the price at that.",
    )
    start_date = models.DateField("start")
    end_date = models.DateField("last day", null=True, blank=True)
    minimum_months = models.PositiveSmallIntegerField(
        "minimum period, in months",
        null=True,
        blank=True,
        validators=MONTHS,
        help_text="Empty for the usual.",
    )
    is_dedicated = models.BooleanField(
        "dedicated service", default=False, help_text="For outage credits, where the rate does not say so."
    )
    is_negotiated = models.BooleanField(
        "negotiated price", default=False, help_text="It replaces a price that the tariff states."
    )
    is_interstate = models.BooleanField(
        "for the interstate rate", default=False, help_text="Otherwise it is for the state tariff's rate."
    )

    class Meta:
        ordering = ["account", "rate_code", "-start_date"]
        verbose_name = "contract"
        constraints = [
            models.UniqueConstraint(
                fields=["account", "rate_code", "circuit", "start_date", "is_interstate"],
                name="one_contract_price_a_day",
            )
        ]

    def __str__(self) -> str:
        return f"Contract {self.reference}, {self.rate_code}"

    def clean(self) -> None:
        check_days(self.start_date, self.end_date)
        if not (self.account_id and self.rate_code):
            return
        rate = self.filed_rate()
        if self.state_rate() is None:
            self.is_interstate = True
        if self.is_interstate:
            interstate = self.interstate_rate()
            if interstate is None:
                cause = f"The account has no interstate tariff with a rate “{self.rate_code}”."
                raise ValidationError({"is_interstate": cause})
            rate = interstate
        if rate.cell != Rate.Cell.ICB and not self.is_negotiated:
            cause = (
                f"“{self.rate_code}” is not priced case by case ({rate.revision.citation}). To replace its "
                "price, mark this as negotiated."
            )
            raise ValidationError({"rate_code": cause})
        if rate.kind == Rate.Kind.PERCENT:
            raise ValidationError({"rate_code": f"“{self.rate_code}” is a percentage, not a price."})
        if self.circuit and parse_applicability(rate.applies).basis:
            raise ValidationError(
                {"circuit": "A price for usage serves the whole account. Leave this empty."}
            )
        cap = self.incumbent_amount
        if _is_capped(rate) and cap is not None and self.amount and self.amount > cap:
            cause = f"The tariff caps this at the incumbent's {dollars(cap)} ({rate.revision.citation})."
            raise ValidationError({"amount": cause})

    def cap_warning(self) -> str:
        rate = self.interstate_rate() if self.is_interstate else self.state_rate()
        if self.incumbent_amount is not None or not (rate and _is_capped(rate)):
            return ""
        return (
            f"The tariff caps this price at the competing incumbent's ({rate.revision.citation}). Enter that "
            "price, so that it can be checked."
        )

    def circuit_warning(self) -> str:
        """A circuit that the account lacks is not refused, because a contract may come before its order."""
        named = (self.account.services, self.account.charges, self.account.orders)
        known = {circuit for records in named for circuit in records.values_list("circuit", flat=True)}
        if not self.circuit or self.circuit in known:
            return ""
        guess = "".join(f" Did you mean {each}?" for each in get_close_matches(self.circuit, known, 1))
        return f"{self.account.number} has no circuit {self.circuit} yet, so this price bills nothing.{guess}"


def _is_capped(rate: Rate) -> bool:
    return Treatment.CAPPED in parse_applicability(rate.applies).treatments


class Construction(OnCircuit):
    """A contract for special construction, with its own schedule of charges and of liability."""

    reference = models.CharField("contract number", max_length=60)
    description = models.CharField("what is built", max_length=120)
    approved_date = models.DateField("approved in writing")
    units = models.PositiveIntegerField(
        default=1, validators=[MinValueValidator(1)], help_text="Pairs, channels or the like."
    )
    yearly_unit_amount = MoneyField(
        "underuse charge", null=True, blank=True, validators=AMOUNT, help_text="For each unit and year."
    )
    is_intrastate = models.BooleanField("wholly intrastate", default=True)
    ended_units = models.PositiveIntegerField(default=0, editable=False)
    end_date = models.DateField("last day", null=True, blank=True, help_text="Ends charges and liability.")

    class Meta:
        ordering = ["account", "-approved_date"]
        verbose_name = verbose_name_plural = "special construction"

    def __str__(self) -> str:
        return f"Special construction {self.reference}"

    def clean(self) -> None:
        check_happened(self, "approved_date")
        check_days(self.approved_date, self.end_date)
        if self.units and self.units < self.ended_units:
            raise ValidationError(
                {"units": f"{self.ended_units} have been given up. Correct that charge first."}
            )
        if self.account_id and self.approved_date:
            try:
                account_book(self.account, self.approved_date).required(ConstructionTerms, self.approved_date)
            except Missing as missing:
                raise ValidationError({"approved_date": str(missing)}) from None

    def liability_on(self, day: date) -> Decimal:
        entry = self.schedule.filter(kind=ScheduleEntry.Kind.LIABILITY, day__lte=day).last()
        has_ended = self.end_date is not None and self.end_date < day
        if entry is None or has_ended:
            return ZERO
        return entry.amount


class ScheduleEntry(Tracked):
    class Kind(models.TextChoices):
        CHARGE = "charge"
        LIABILITY = "liability", "Maximum termination liability"

    carrier_path = "construction__account__carrier"

    construction = models.ForeignKey(Construction, models.CASCADE, related_name="schedule")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.CHARGE)
    day = models.DateField("on or from")
    amount = MoneyField(validators=AMOUNT)
    months = models.PositiveSmallIntegerField("months charged", default=1, validators=MONTHS)
    description = models.CharField(max_length=60, blank=True)

    class Meta:
        ordering = ["day", "pk"]
        verbose_name_plural = "schedule"

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.day}"

    def get_absolute_url(self) -> str:
        return self.construction.get_absolute_url()

    def clean(self) -> None:
        approved = self.construction.approved_date
        if approved and self.day and self.day < approved:
            raise ValidationError({"day": f"Nothing is owed before the written approval of {approved}."})
