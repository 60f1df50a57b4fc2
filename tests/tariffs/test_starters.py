"""The starter tariffs, against the transcriptions and filed texts in ../shared."""

import csv
import re
from collections import Counter
from datetime import date

import pytest

from accesstariff.core.values.errors import Missing
from carriers.tariffs.models import Rate, Term
from carriers.tariffs.selectors import rate_book, revisions_in_force
from carriers.tariffs.selectors.reading import contents, rates_in_force
from carriers.tariffs.starters import starter_codes
from tests.support import business, shared

pytestmark = pytest.mark.django_db

TODAY = date(2026, 1, 1)


def transcribed(code):
    with shared("tariffs", code, "rates.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def printed(rate):
    """The cell as the transcriptions write it."""
    words = {"icb": "ICB", "no-charge": "N/C", "unknown": "N/A", "reference": f"see {rate.reference}"}
    return words.get(rate.cell) or f"{rate.amount:f}"


@pytest.mark.parametrize("code", starter_codes())
def test_every_transcribed_rate_is_on_its_sheet_with_its_printed_digits(code):
    rows = transcribed(code)
    rates = {rate.code: rate for rate in rates_in_force(business.tariff(code), TODAY)}
    assert len(rows) > 30
    for row in rows:
        rate = rates[row["code"]]
        place = rate.revision.sheet.number, rate.section, printed(rate)
        # Lumen's sheet numbers restart in each section.
        sheet = f"{row['section'][0]}-{row['sheet']}" if code == "lumen" else row["sheet"]
        assert place == (sheet, row["section"], re.sub(r"^\.", "0.", row["amount"] or "N/A"))
        assert rate.is_uncertain or "UNCERTAIN" not in row["note"]
        assert row["effective"] in ("", str(rate.revision.effective_date))


@pytest.mark.parametrize(
    ("code", "count", "first", "last"),
    [
        ("sprint", 127, "Title", "125"),
        ("ctc", 274, "1", "274"),
        ("lumen", 109, "Title", "6-31"),
        ("united", 295, "Title", "15-9"),
    ],
)
def test_a_starter_lists_all_its_sheets(code, count, first, last):
    numbers = [revision.sheet.number for revision in revisions_in_force(business.tariff(code), TODAY)]
    assert (len(numbers), numbers[0], numbers[-1]) == (count, first, last)


@pytest.mark.parametrize("code", starter_codes())
def test_a_starter_says_each_thing_once(code):
    entries = contents(business.tariff(code), TODAY)
    provisions = [each for entry in entries for each in (*entry.rates, *entry.terms)]
    said = Counter(
        (each.kind if isinstance(each, Term) else each.code, type(each), each.issuer) for each in provisions
    )
    assert [key for key, count in said.items() if count > 1] == []


def test_lumens_sheets_belong_to_their_transmittals():
    """rules.md, section 1."""
    revisions = revisions_in_force(business.tariff("lumen"), TODAY)
    assert Counter((each.transmittal, str(each.issued_date)) for each in revisions) == {
        ("14-01-CLC", "2014-07-09"): 75,
        ("14-06-CLC", "2014-10-22"): 22,
        ("19-05-CLC", "2019-07-30"): 2,
        ("21-02-CLC", "2021-05-12"): 5,
        ("21-06 CLC", "2021-07-21"): 5,
    }


def test_irec_flags_the_21_sheets_that_are_older_than_its_check_sheet():
    """rules.md, section 12."""
    stale = "1 3 4 5 6 12.1 294 309 317.1 317.2 327 335 335.1 342.1 343 344 357 364.1 364.2 382 390".split()
    revisions = revisions_in_force(business.tariff("irec"), TODAY)
    assert [each.sheet.number for each in revisions if each.note.startswith("Out of date")] == stale


@pytest.mark.parametrize(
    ("day", "sheet"), [(date(2022, 6, 30), "Sheet 294.2"), (TODAY, "6th Revised Sheet 294.2")]
)
def test_a_lost_figure_is_never_billed_on_any_day(day, sheet):
    with pytest.raises(Missing, match=rf"\({sheet}\) has no known figure"):
        rate_book(business.tariff("irec"), "cambridge").price("cambridge-ls-orig", day)


def test_every_irec_carrier_has_a_rate_for_each_element_of_a_call():
    """A rate left out would bill as nothing."""
    irec = business.tariff("irec")
    codes = set(Rate.objects.values_list("code", flat=True))
    for issuer in irec.issuers.values_list("code", flat=True):
        for element in ("ls-orig", "ls-term", "query-basic", "query-vertical", "ccl", "tsf-term", "tst-term"):
            assert any(code.startswith(f"{issuer}-{element}") for code in codes), (issuer, element)


def test_lumens_switching_is_unknown_before_the_revision_that_survives():
    """Its common line rate is older and zero, so calls would otherwise bill as nothing."""
    with pytest.raises(Missing, match="has no known figure"):
        rate_book(business.tariff("lumen")).price("local-switching-orig", date(2021, 7, 30))
