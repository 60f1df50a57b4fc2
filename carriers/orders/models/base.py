from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from accesstariff.core.db.fields import ExactField
from accesstariff.core.db.records import Tracked
from accesstariff.core.values import cells
from carriers.accounts.models import Account, Arrangement
from carriers.directory.models import Office
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.words import OrderRole
from carriers.tariffs.selectors import official_rates

QUANTITY = [MinValueValidator(Decimal("0.0001")), MaxValueValidator(10**9)]
AMOUNT = [MinValueValidator(0), MaxValueValidator(10**10)]
MONTHS = [MinValueValidator(1), MaxValueValidator(600)]


class OnCircuit(Tracked):
    """Services, trunks, orders and contracts with one account and circuit ID belong together."""

    carrier_path = "account__carrier"

    account = models.ForeignKey(Account, models.PROTECT, related_name="%(class)ss")
    circuit = models.CharField(max_length=60, blank=True)

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        self.circuit = cells.code(self.circuit)
        super().clean_fields(exclude)


class Rated(OnCircuit):
    """Names a rate of the account's tariff."""

    rate_code = models.SlugField("rate", max_length=64, db_index=False)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.circuit} {self.rate_code}".strip()

    def filed_rate(self) -> Rate:
        """That of the state tariff, or else of the interstate one."""
        rate = self.state_rate() or self.interstate_rate()
        if rate is None:
            cause = (
                f"Tariff {self.account.tariff.code} has no rate “{self.rate_code}” for "
                f"{self.account.carrier}."
            )
            if self.interstate_tariffs:
                cause += f" Nor has {self.interstate_tariffs[0].code}."
            raise ValidationError({"rate_code": cause})
        return rate

    def state_rate(self) -> Rate | None:
        tariffs = [each.tariff for each in self._arrangements if not each.tariff.is_interstate]
        return self._rate_in(tariffs, self.rate_code)

    def interstate_rate(self) -> Rate | None:
        return self._rate_in(self.interstate_tariffs, self.interstate_code)

    @property
    def interstate_code(self) -> str:
        return self.rate_code

    @property
    def interstate_tariffs(self) -> list[Tariff]:
        """Those that the account names at any time."""
        named = (each.interstate_tariff or each.tariff for each in self._arrangements)
        return [tariff for tariff in named if tariff.is_interstate]

    @property
    def _arrangements(self) -> list[Arrangement]:
        return [self.account, *self.account.changes.all()]

    def _rate_in(self, tariffs: Sequence[Tariff], code: str) -> Rate | None:
        own = models.Q(issuer=None) | models.Q(issuer__code=self.account.carrier.issuer_code)
        found = (official_rates(tariff).filter(own, code=code).last() for tariff in tariffs)
        return next(filter(None, found), None)

    def has_monthly_rate(self) -> bool:
        rate = self.filed_rate()
        is_daily = parse_applicability(rate.applies).has_role(OrderRole.DAILY)
        return rate.kind == Rate.Kind.MONTHLY and not is_daily


class RatedInBoth(Rated):
    """Has an interstate share, for which it may name another rate."""

    interstate_rate_code = models.SlugField(
        "interstate rate",
        max_length=64,
        blank=True,
        db_index=False,
        help_text="Only if the interstate tariff has it under another code.",
    )

    class Meta:
        abstract = True

    @property
    def interstate_code(self) -> str:
        return self.interstate_rate_code or self.rate_code

    def check_rates(self, *, is_interstate: bool) -> None:
        """Refuses rates that could not be billed. `is_interstate` says that no share of it is intrastate."""
        state = self.state_rate()
        interstate = self.interstate_rate()
        if self.interstate_rate_code and interstate is None:
            cause = f"The account's interstate tariff has no rate “{self.interstate_rate_code}”."
            if not self.interstate_tariffs:
                cause = "The account has no interstate tariff."
            raise ValidationError({"interstate_rate_code": cause})
        if (
            state
            and interstate
            and (state.kind == Rate.Kind.MONTHLY) != (interstate.kind == Rate.Kind.MONTHLY)
        ):
            cause = (
                f"“{state.code}” is {state.kind}, but the interstate rate “{interstate.code}” is "
                f"{interstate.kind}."
            )
            raise ValidationError({"interstate_rate_code": cause})
        has_state_tariff = any(not each.tariff.is_interstate for each in self._arrangements)
        is_split = interstate is not None and parse_applicability(interstate.applies).is_split
        if state is None and has_state_tariff and is_split and not is_interstate:
            cause = (
                f"The state tariff has no rate “{self.rate_code}” for the intrastate share. Name the state "
                "rate here and this one as the interstate rate, or certify it interstate."
            )
            raise ValidationError({"rate_code": cause})


class RatedItem(RatedInBoth):
    """A quantity of something that the account's tariff prices."""

    quantity = ExactField(default=Decimal(1), validators=QUANTITY)
    order = models.ForeignKey(
        "orders.Order", models.PROTECT, null=True, editable=False, related_name="%(class)ss"
    )
    # That of its order's lines or trunks, such as "fgb". A PIU for that feature group splits it.
    feature_group = models.CharField(max_length=3, blank=True, default="", editable=False)

    class Meta:
        abstract = True

    def twins(self) -> models.QuerySet[Any]:
        """The records that no order made, and that have this one's key in an imported table."""
        raise NotImplementedError

    def check_not_doubled(self, field: str, advice: str) -> None:
        """Refuses a new duplicate. Those already stored pass, so that either can be corrected."""
        twins = self.twins().exclude(pk=self.pk)
        if self.order_id or not twins.exists():
            return
        if stored := type(self)._base_manager.filter(pk=self.pk).first():
            twins = twins.exclude(pk__in=stored.twins())
        if twin := twins.first():
            raise ValidationError({field: f"{self.account.number} already has {twin} then. {advice}"})


class Trunking(models.Model):
    """Feature Group lines or trunks, and where they go."""

    class Routing(models.TextChoices):
        DIRECT = "direct"
        TANDEM = "tandem"

    class Direction(models.TextChoices):
        TWO_WAY = "two-way", "Two-way"
        ORIGINATING = "originating"
        TERMINATING = "terminating"

    feature_group = models.CharField(
        max_length=1, blank=True, choices=[(letter, f"Feature Group {letter}") for letter in "ABCD"]
    )
    trunks = models.PositiveIntegerField(
        "lines or trunks", null=True, blank=True, validators=[MaxValueValidator(100_000)]
    )
    office = models.ForeignKey(
        Office, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="end office or tandem"
    )
    routing = models.CharField(max_length=6, blank=True, choices=Routing)
    direction = models.CharField(max_length=11, blank=True, choices=Direction)
    cics = models.CharField(
        "CICs",
        max_length=400,
        blank=True,
        validators=[RegexValidator(r"^[0-9]{4}([ ,]+[0-9]{4})*\Z", "A CIC is four digits.")],
        help_text="Separated by spaces.",
    )
    options = models.CharField(max_length=400, blank=True, help_text="Signaling, hunting and the like.")
    premises = models.CharField(max_length=400, blank=True)

    class Meta:
        abstract = True

    @property
    def feature_group_code(self) -> str:
        """As calls, rates and factors name it, such as "fgb". Empty if there is none."""
        return f"fg{self.feature_group.lower()}" if self.feature_group else ""

    @property
    def cic_list(self) -> list[str]:
        return list(dict.fromkeys(self.cics.replace(",", " ").split()))

    @property
    def trunking(self) -> str:
        """Such as “24 Feature Group D trunks, two-way, direct, at CMBRIDAADS0”."""
        if not self.trunks:
            return ""
        noun = "line" if self.feature_group == "A" else "trunk"
        if self.trunks != 1:
            noun += "s"
        count = f"{self.trunks} {self.get_feature_group_display()} {noun}"
        parts = (count, self.direction, self.routing, f"at {self.office}" if self.office else "")
        return ", ".join(filter(None, parts))
