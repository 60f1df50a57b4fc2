"""The sheet editor's form."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from django.utils.http import urlencode

from accesstariff.core.links import link
from accesstariff.core.output.spreadsheets import Worksheet, workbook
from carriers.tariffs.forms.rates import MOST_RATES
from carriers.tariffs.forms.sheets import SheetForm
from carriers.tariffs.forms.terms import TermForm
from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.rules.terms import term_kinds
from carriers.tariffs.selectors.comparing import Content, compare
from carriers.tariffs.starters import starter_codes
from tests.support import business
from tests.support.sheets import editor_data, rate_field, revision

pytestmark = pytest.mark.django_db


def as_posted(data):
    """The values as they come back from a browser: all text."""
    return QueryDict(urlencode(data, doseq=True))


def edited(sheet, files=None, **changes):
    options = {"tariff": sheet.sheet.tariff, "revision": sheet}
    return SheetForm(as_posted(editor_data(SheetForm(**options), **changes)), files or {}, **options)


def amounts(form):
    assert form.is_valid(), form.errors
    return {rate.code: rate.shown for rate in form.rates}


@pytest.mark.parametrize("code", starter_codes())
def test_a_sheet_saved_untouched_stays_the_same(code):
    sheets = SheetRevision.objects.filter(sheet__tariff=business.tariff(code))
    for sheet in sheets.filter(terms__isnull=False).distinct():
        form = edited(sheet)
        assert form.is_valid(), (sheet, form.term_forms.errors, form.rate_forms.errors)
        assert [term.values for term in form.terms] == [term.values for term in sheet.terms.all()]
        assert compare(Content.of(sheet), Content(sheet.title, "", form.rates, form.terms)).changes == []


def test_every_kind_of_terms_has_a_form_that_needs_no_json():
    for kind, terms in term_kinds().items():
        form = TermForm(initial={"kind": kind}, issuers=[])
        fields = [form.fields[f"value_{name}"] for name in terms.model_fields]
        assert "JSONField" not in {type(field).__name__ for field in fields}, kind


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"kind": "payment"}, "__all__", "Give a number of days, the next bill day, or both."),
        (
            {"kind": "limitation", "value_years": "100"},
            "value_years",
            "Input should be less than or equal to 99",
        ),
        ({"kind": "monthly"}, "value_minimum_months", "Fill this in."),
        ({"kind": "tea"}, "kind", "Select a valid choice. tea is not one of the available choices."),
    ],
)
def test_wrong_terms_are_refused_at_their_field(typed, field, cause):
    assert TermForm(typed, issuers=[]).errors == {field: [cause]}


def test_a_pasted_table_changes_some_rates_and_adds_others():
    pasted = (
        "Rate\tAmount\tName\tKind\n8YY Query Basic\t$0.000200\t\t\nlookup\tICB\tName\xa0lookup\tMonthly\n"
    )
    form = edited(revision("sprint", "100"), **{"table-pasted": pasted})
    assert amounts(form) == {
        "8yy-query-basic": "$0.000200",
        "8yy-query-vertical": "$0.001365",
        "lookup": "ICB",
    }
    assert (form.rates[0].name, form.rates[0].applies) == ("Toll-free database query", "queries")
    assert form.rates[2].name == "Name lookup"


def test_an_uploaded_workbook_finds_the_issuing_carriers_rate():
    book = workbook(Worksheet("New prices", ["rate", "amount"], [["custer-lt-orig", Decimal("0.0000007")]]))
    form = edited(revision("irec", "309"), {"table-upload": SimpleUploadedFile("prices.xlsx", book)})
    assert amounts(form)["custer-lt-orig"] == "$0.0000007"
    assert {rate.issuer.code for rate in form.rates} == {"custer"}


def test_a_bad_table_is_refused_with_its_place_and_cause():
    sheet = revision("sprint", "100")
    faults = {
        "rate,amount\n8yy-query-basic,cheap": "row 2, column amount: “cheap” is not a number",
        "rate,amount\n8yy-query-basic,(0.5)": "row 2, column amount: “(0.5)” is below zero",
        "rate,amount\n8yy-querry,1": "row 2, column rate: There is no rate 8yy-querry here",
        "rate,amount\n8yy-query-basic,1\n8yy-query-basic,2": "row 3, column rate: Row 2 also gives",
        "rate,amount,applies\n8yy-query-basic,1,sundays": "row 2, column applies: “sundays” is not one of",
        "rate,amount,name,kind\na/b,1,New,usage": "row 2, column rate: Enter a valid “slug”",
        "rate,price\n8yy-query-basic,1": "row 1, column amount: This column is missing",
    }
    assert "no row below the header" in edited(sheet, **{"table-pasted": "rate,amount"}).non_field_errors()[0]
    for pasted, fault in faults.items():
        assert (
            edited(sheet, **{"table-pasted": pasted})
            .non_field_errors()[0]
            .startswith(f"The pasted table, {fault}")
        )


def test_a_rate_is_removed_and_none_may_be_there_twice():
    sheet = revision("sprint", "100")
    form = SheetForm(tariff=sheet.sheet.tariff, revision=sheet)
    removed = edited(sheet, **{rate_field(form, "8yy-query-basic", "DELETE"): "on"})
    assert list(amounts(removed)) == ["8yy-query-vertical"]
    doubled = edited(sheet, **{rate_field(form, "8yy-query-basic", "code"): "8YY-query-vertical"})
    assert doubled.non_field_errors() == ["The rate 8yy-query-vertical is on the sheet twice."]


def test_a_sheet_with_the_most_rates_allowed_can_be_posted(admin_client):
    def correct(**changes):
        address = link("tariffs_sheetrevision_correct", revision("sprint", "92").pk)
        form = admin_client.get(address).context["form"]
        return admin_client.post(address, editor_data(form, reason="Read again", source="A copy", **changes))

    rows = [f"rate-{at},{at},Rate {at},monthly" for at in range(MOST_RATES)]
    correct(**{"table-pasted": "\n".join(["rate,amount,name,kind", *rows])})
    correct(title="Full")
    assert (revision("sprint", "92").title, revision("sprint", "92").rates.count()) == ("Full", MOST_RATES)


def test_terms_read_in_words():
    values = {"rates": ["night"], "begins": "23:00", "ends": "08:00", "sunday": False}
    words = dict(Term(kind="off-peak", values=values).typed().in_words())
    assert [
        words[label] for label in ("On weekdays it begins at", "and ends at", "All Sunday", "All day on")
    ] == [
        "11:00 PM",
        "8:00 AM",
        "No",
        "None",
    ]


@pytest.mark.parametrize(
    ("applies", "words"),
    [
        ("toll-free originating fgb fga", "All originating calls; Feature Group A or Feature Group B"),
        ("miles-0", "0 miles"),
        ("miles-over-50 per-mile minimum-3", "Times airline miles; over 50 miles; a 3-month minimum"),
    ],
)
def test_what_a_rate_applies_to_reads_in_words(applies, words):
    assert Rate(applies=applies).applies_in_words == words


@pytest.mark.parametrize(
    ("unit", "amount", "shown"), [("year", "18", "18%"), ("day", "0.000590", "0.000590")]
)
def test_a_daily_factor_is_shown_as_a_fraction_and_not_a_percentage(unit, amount, shown):
    assert Rate(kind="percent", unit=unit, amount=Decimal(amount)).shown == shown
