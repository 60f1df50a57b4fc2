"""The project's own PDF, read back, gives the same sheets."""

from collections import Counter
from datetime import date

import pytest

from carriers.documents.rules.figures import find_figures
from carriers.tariffs.models import Tariff
from carriers.tariffs.printing import PrintedSheet, sheets_pdf
from carriers.tariffs.selectors import revisions_in_force
from carriers.tariffs.services import past_revision_record
from carriers.tariffs.starters import starter_codes
from tests.support import business
from tests.support.documents import read

pytestmark = pytest.mark.django_db

HEADER = ["level", "transmittal", "issued_date", "effective_date", "is_date_assumed"]


def check_read_back(tariff):
    revisions = revisions_in_force(tariff, date(2026, 1, 1))
    pdf = sheets_pdf([PrintedSheet(revision) for revision in revisions], officer="Tariff Manager")
    reading = read(pdf, "own.pdf")

    assert reading.sheet_word == tariff.sheet_word
    assert [(sheet.number, *(getattr(sheet, name) for name in HEADER)) for sheet in reading.sheets] == [
        (revision.sheet.number, *(getattr(revision, name) for name in HEADER)) for revision in revisions
    ]
    for sheet, revision in zip(reading.sheets, revisions, strict=True):
        assert Counter(revision.text.split()) <= Counter(sheet.text.split())
        amounts = {f"{r.amount:f}" for r in revision.rates.exclude(kind="percent") if r.amount is not None}
        assert amounts <= {figure.amount for figure in find_figures(sheet.text)}
    return reading


@pytest.mark.parametrize("code", starter_codes())
def test_a_starter(code):
    check_read_back(business.tariff(code))


def test_odd_numbers_long_sheets_and_mentions_of_other_sheets():
    tariff = Tariff.objects.create(code="larkspur", name="Tariff No. 1", company="Larkspur Telephone")
    sheets = {
        "Title": (1, "Rates and rules for access service."),
        "Index 6-2": (0, "Switched access, and where to find it."),
        "Unnumbered 7": (None, "Its header is lost."),
        "2-13.1": (21, "Some of this was moved to\n\nOriginal Sheet 44A."),
        "44A": (None, "\n\n".join(f"Rule {at} binds each customer." for at in range(150))),
        "364.10": (112, "Effective July 1, 2021, no deposit is asked."),
    }
    for number, (level, text) in sheets.items():
        past_revision_record(
            **{"tariff": tariff, "number": number, "level": level, "title": f"Rules {level}", "text": text},
            **{
                "issued_date": date(2024, 5, 3),
                "effective_date": date(2024, 6, 3),
                "transmittal": "WA 24-01",
            },
            **{"reason": "Made up", "source": "Made up"},
        )

    reading = check_read_back(tariff)

    assert [sheet.number for sheet in reading.sheets if len(sheet.pages) > 1] == ["44A"]
