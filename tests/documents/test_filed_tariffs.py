"""The reader on five scanned tariffs. The figures in docs/importing-a-tariff.md come from here."""

import csv
from decimal import Decimal
from functools import cache

import pytest

from carriers.documents.readers.extraction import extract_text
from carriers.documents.rules.figures import find_figures
from carriers.tariffs.starters import FOLDER
from tests.support import shared
from tests.support.documents import numbers, read, warned

IREC_DISAGREEMENTS = (
    "1 3 4 5 6 12.1 294 309 317.1 317.2 327 335 335.1 342.1 343 344 357 364.1 364.2 382 390".split()
)


def content(code):
    return shared("tariffs", code, "text.txt").read_bytes()


@cache
def filed(code):
    return read(content(code))


def amounts(sheet):
    return {Decimal(figure.amount) for figure in find_figures(sheet.text) if figure.amount[0].isdigit()}


def starter_amounts(code):
    with (FOLDER / code / "rates.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["kind"] != "percent"]
    return [(row["sheet"], Decimal(row["amount"])) for row in rows if row["amount"][:1].isdigit()]


def test_sprint_has_a_title_and_126_numbered_pages():
    pages = ["Title", "1", "2", "3", "3.1", *map(str, range(4, 126))]

    assert numbers(filed("sprint")) == [(page, int(page in ("97", "125"))) for page in pages]


def test_ctc_has_272_headers_and_lacks_two():
    assert numbers(filed("ctc")) == [(str(sheet), 0) for sheet in range(1, 275) if sheet not in (20, 270)]
    assert warned(filed("ctc"), "missing") == ["20", "270"]
    assert [sheet.number for sheet in filed("ctc").sheets if not sheet.text] == ["83"]  # reserved


@pytest.mark.parametrize("code", ["sprint", "ctc", "irec", "united", "lumen"])
def test_only_irec_disagrees_with_its_check_sheet(code):
    assert warned(filed(code), "check-sheet") == (IREC_DISAGREEMENTS if code == "irec" else [])


@pytest.mark.parametrize(("code", "headers"), [("united", 18), ("lumen", 0)])
def test_each_sheet_without_a_header_is_warned_of(code, headers):
    reading = filed(code)

    assert sum(sheet.basis == "header" for sheet in reading.sheets) == headers
    assert len(warned(reading, "no-header") + warned(reading, "inferred")) == len(reading.sheets) - headers


@pytest.mark.parametrize("code", ["sprint", "ctc", "irec", "united", "lumen"])
def test_all_text_is_kept(code):
    text, _ = extract_text("text.txt", content(code))

    assert " ".join(sheet.source for sheet in filed(code).sheets).split() == text.split()


@pytest.mark.parametrize(
    ("code", "missed"), [("sprint", 0), ("ctc", 0), ("irec", 2), ("united", 0), ("lumen", 0)]
)
def test_the_starters_amounts_are_proposed(code, missed):
    wanted = {amount for _, amount in starter_amounts(code)}
    proposed = {amount for sheet in filed(code).sheets for amount in amounts(sheet)}

    assert len(wanted - proposed) <= missed < len(wanted)


@pytest.mark.parametrize("code", ["irec", "united"])
def test_an_inferred_sheet_prints_the_amounts_that_the_starter_has_under_that_number(code):
    inferred = {sheet.number: amounts(sheet) for sheet in filed(code).sheets if sheet.basis == "inferred"}
    held = [amount in inferred[number] for number, amount in starter_amounts(code) if number in inferred]

    assert len(held) > 50
    assert all(held)
