from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone

from accesstariff.core.db.fields import PlainDecimalField
from accesstariff.core.values import cells
from accesstariff.core.values.periods import add_months
from accesstariff.core.web.forms import DateField
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.selectors.books import referring_rates


class AsOfForm(forms.Form):
    """Read from a page's address. A date that is absent or wrong means today."""

    on = DateField(label="As of", required=False)

    def __init__(self, query: QueryDict, **defaults: Any) -> None:
        super().__init__({"on": timezone.localdate(), **defaults, **query.dict()})

    def given(self, name: str) -> Any:
        self.is_valid()
        return self.cleaned_data.get(name)

    @property
    def day(self) -> date:
        return self.given("on") or timezone.localdate()


class ReadingForm(AsOfForm):
    def __init__(self, query: QueryDict, tariff: Tariff) -> None:
        super().__init__(query)
        if issuers := list(tariff.issuers.values_list("code", "name")):
            self.fields["issuer"] = forms.ChoiceField(
                label="Issuing carrier", choices=[("", "All"), *issuers], required=False
            )


class SearchForm(AsOfForm):
    q = forms.CharField(label="Words", max_length=200, required=False, widget=forms.SearchInput({"size": 36}))
    tariff = forms.ModelChoiceField(Tariff.objects.all(), empty_label="All tariffs", required=False)
    field_order = ["q", "tariff"]

    def tariffs(self) -> QuerySet[Tariff]:
        tariff = self.given("tariff")
        return Tariff.objects.filter(pk=tariff.pk) if tariff else Tariff.objects.all()


class RateComparisonForm(SearchForm):
    since = DateField(label="From", required=False)
    on = DateField(label="To", required=False)
    field_order = ["q", "tariff", "since"]

    def __init__(self, query: QueryDict) -> None:
        super().__init__(query, since=add_months(timezone.localdate(), -12))

    @property
    def days(self) -> list[date]:
        """The first day and the last."""
        return sorted([self.given("since") or self.day, self.day])


class RedlineForm(forms.Form):
    def __init__(self, data: Any, history: list[tuple[SheetRevision, str]]) -> None:
        super().__init__(data)
        revisions = {str(revision.pk): revision for revision, _ in history}
        choices = [
            (each.pk, f"{each}, {each.effective_date} ({standing.lower()})") for each, standing in history
        ]
        for name, label in {"old": "From", "new": "To"}.items():
            self.fields[name] = forms.TypedChoiceField(label=label, choices=choices, coerce=revisions.get)


class ReferencedRateForm(forms.Form):
    code = forms.ChoiceField()
    amount = PlainDecimalField(
        min_value=0, max_digits=24, decimal_places=12, help_text="In dollars, with the digits as printed."
    )
    effective = DateField(help_text="Giving a date that is already on record corrects its amount.")
    source = forms.CharField(max_length=300, help_text="Where you read it, such as a page and its revision.")

    def __init__(self, *args: Any, tariff: Tariff, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rates = sorted({rate.code: rate for rate in referring_rates(tariff)}.items())
        self.fields["code"] = forms.ChoiceField(
            label="Rate", choices=[("", "—"), *((code, f"{code}: {rate}") for code, rate in rates)]
        )


class FolderForm(forms.Form):
    upload = forms.FileField(
        label="ZIP file",
        widget=forms.FileInput({"accept": ".zip"}),
        help_text="It holds the tariff's folder, whose name becomes the tariff's code.",
    )
    code = forms.SlugField(max_length=40, required=False, help_text="To install it under another code.")


class PromotionForm(forms.Form):
    is_filed_by_us = forms.TypedChoiceField(
        label="Who files it?",
        choices=[
            ("no", "Others do, and we concur. We enter its rates without filings."),
            (
                "yes",
                "We do. Each rate starts on a sheet of its own, named by its code, until a filing moves it.",
            ),
        ],
        coerce=cells.yes_no,
        widget=forms.RadioSelect,
    )
