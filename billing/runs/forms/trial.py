"""The form of a trial bill. Its fields depend on the tariff's rates."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict

from accesstariff.core.db.fields import PlainDecimalField
from accesstariff.core.db.numbers import WholeNumberField
from accesstariff.core.values import cells
from accesstariff.core.web.forms import DateField
from billing.rating.transport import Site
from billing.runs.rules.trial import Purchase, Traffic, Trial
from carriers.orders.forms.choices import BLANK, grouped, keep
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.selectors.books import with_interstate

PURCHASES = 4  # rows on the form
FACTORS = ("piu", "pvu", "plu")


class QuantityField(forms.CharField):
    """A number as people type it, such as 12,500."""

    widget = forms.TextInput({"inputmode": "decimal", "size": 10})

    def clean(self, value: Any) -> Decimal | None:
        text = super().clean(value)
        try:
            number = cells.number(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        if number and number < 0:
            raise forms.ValidationError("This is below zero.")
        return number


def _percent(label: str, **options: Any) -> forms.Field:
    return PlainDecimalField(label=label, min_value=0, max_value=100, decimal_places=4, **options)


class TrialForm(forms.Form):
    """The first three fields choose the rates, and so are read before the rest are made."""

    day = DateField(label="Rates of")
    issuer = forms.ChoiceField(label="Issuing carrier")
    interstate = forms.ModelChoiceField(
        Tariff.objects.filter(is_interstate=True),
        label="Interstate tariff",
        required=False,
        empty_label="None",
    )
    piu = _percent("PIU")
    pvu = _percent("PVU", required=False)
    plu = _percent("PLU", required=False)
    zone = forms.ChoiceField()
    route = forms.ChoiceField(choices=[("direct", "Direct"), ("tandem", "By a tandem")])
    miles = WholeNumberField(label="Miles to the tandem", min_value=0, max_value=9999, required=False)
    billing_percent = _percent("Billing percentage")
    owns_tandem = forms.BooleanField(label="We own the tandem", required=False)

    def __init__(self, query: QueryDict, tariff: Tariff, day: date, drafts: list[SheetRevision]) -> None:
        issuers = list(tariff.issuers.values_list("code", "name"))
        usual = {"day": day, "piu": 50, "route": "direct", "billing_percent": 100}
        super().__init__(usual | {"issuer": issuers[0][0] if issuers else ""} | query.dict())
        self.fields["issuer"] = forms.ChoiceField(label="Issuing carrier", choices=issuers)
        keep(self, issuer=issuers, interstate=not tariff.is_interstate)
        self.rates_day = self._early("day") or day
        issuer = self._early("issuer") or ""
        self.book = with_interstate(
            rate_book(tariff, issuer, drafts=drafts), self._early("interstate"), issuer
        )
        self._offer(self.book)
        self.settings = [self[name] for name in self.fields if name in self.base_fields]

    def _early(self, name: str) -> Any:
        try:
            return self.fields[name].clean(self[name].data) if name in self.fields else None
        except forms.ValidationError:
            return None

    def _offer(self, book: RateBook) -> None:
        books = [each for each in (book.interstate, book) if each]
        all_rates = [rate for each in books for rate in each.on(self.rates_day).rates.values()]
        zones = sorted({zone for rate in all_rates for zone in rate.applies.zones})
        self.fields["zone"] = forms.ChoiceField(choices=[(zone, zone) for zone in zones])
        self.data = {"zone": zones[0] if zones else ""} | dict(self.data)
        by_route = any(
            rate.applies.is_transmission or rate.applies.named(Dimension.ROUTE) for rate in all_rates
        )
        keep(
            self,
            zone=zones,
            plu=any(rate.applies.is_local for rate in all_rates),
            **dict.fromkeys(("route", "miles", "billing_percent", "owns_tandem"), by_route),
        )
        self.has_shared_sum = any(rate.applies.basis is Basis.SHARED for rate in all_rates)
        offered = {rate.code: rate for rate in all_rates if rate.kind != "percent" and not rate.applies.basis}
        choices = grouped((rate.kind.capitalize(), code, rate.name) for code, rate in offered.items())
        for kind in Dimension.TRAFFIC.meanings:
            for unit in ("minutes", "calls"):
                self.fields[f"{kind}_{unit}"] = QuantityField(
                    label=f"{kind.capitalize()} {unit}", required=False
                )
        for at in range(PURCHASES):
            self.fields[f"rate_{at}"] = forms.ChoiceField(
                label="Rate", choices=[BLANK, *choices], required=False
            )
            self.fields[f"quantity_{at}"] = QuantityField(label="Quantity", required=False)

    @property
    def traffic_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"{kind}_minutes"], self[f"{kind}_calls"]) for kind in Dimension.TRAFFIC.meanings]

    @property
    def purchase_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"rate_{at}"], self[f"quantity_{at}"]) for at in range(PURCHASES)]

    def trial(self) -> Trial:
        given = self.cleaned_data
        site = Site(
            0,
            "The office",
            "its tandem",
            owns_tandem=given.get("owns_tandem", False),
            miles=given.get("miles") or 0,
            billing_percent=given.get("billing_percent", Decimal(100)),
            zone=given.get("zone", ""),
        )
        traffic = (
            Traffic(kind, given[f"{kind}_minutes"] or Decimal(0), int(given[f"{kind}_calls"] or 0))
            for kind in Dimension.TRAFFIC.meanings
        )
        rows = ((given[f"rate_{at}"], given[f"quantity_{at}"]) for at in range(PURCHASES))
        return Trial(
            given["day"],
            site,
            given.get("route", "direct"),
            {kind: given[kind] for kind in FACTORS if given.get(kind) is not None},
            [each for each in traffic if each.minutes or each.calls],
            [Purchase(code, Decimal(1) if quantity is None else quantity) for code, quantity in rows if code],
        )


TRIAL_FIELDS = [
    *TrialForm.base_fields,
    *(f"{kind}_{unit}" for kind in Dimension.TRAFFIC.meanings for unit in ("minutes", "calls")),
    *(f"{name}_{at}" for at in range(PURCHASES) for name in ("rate", "quantity")),
]
