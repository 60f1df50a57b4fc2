"""Workbooks are read as their owner sees them. LibreOffice saved those in `workbooks/`."""

import io
import struct
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from accesstariff.core.tables.doubts import Unreadable
from accesstariff.core.tables.reading import notes_of, read_grids
from accesstariff.core.tables.workbooks import workbook_sheets
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from tests.core.workbooks.make import NUMBERS, TIMES
from tests.support.files import xlsx, zipped

FOLDER = Path(__file__).with_name("workbooks")
KINDS = ["xlsx", "xls", "ods"]


def saved(kind):
    return (FOLDER / f"owner.{kind}").read_bytes()


def edited(content, *changes):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert any(old.encode() in part for part in parts.values()), old
        parts = {name: part.replace(old.encode(), new.encode()) for name, part in parts.items()}
    return zipped(parts)


def written(fill):
    buffer = io.BytesIO()
    with Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "amount"])
        fill(sheet, book)
    return buffer.getvalue()


def strict(content):
    schemas = "http://schemas.openxmlformats.org"
    return edited(
        content,
        (f"{schemas}/spreadsheetml/2006/main", "http://purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            f"{schemas}/officeDocument/2006/relationships",
            "http://purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    )


@pytest.fixture
def read(tmp_path):
    def grids(content):
        (tmp_path / "book").write_bytes(content)
        return {grid.name: grid for grid in read_grids(tmp_path / "book")}

    return grids


@pytest.fixture(params=[*KINDS, "strict"])
def book(request, read):
    return read(strict(saved("xlsx")) if request.param == "strict" else saved(request.param))


def amounts(grid):
    return [row.get("amount", cells.money) for row in grid.rows(["name", "amount"])]


def test_a_format_counts_only_where_it_changes_the_meaning(book):
    texts = [None if isinstance(text, Unreadable) else text for (text,) in book["Numbers"].lines]
    assert list(zip(NUMBERS, texts, strict=True)) == [(each, each[2]) for each in NUMBERS]


def test_dates_count_from_1904_where_the_workbook_says_so(book):
    assert book["Times"].lines[2] == ["", *(text for *_, text in TIMES)]


def test_what_is_hidden_is_passed_over_and_said(book):
    assert list(book) == ["Numbers", "Times", "Layout", "Zeros"]
    rows = book["Layout"].rows(["name", "amount"])
    assert [(row.number, row.cells["name"], row.cells["amount"], row.cells["code"]) for row in rows] == [
        (2, "Elm", "1", "a"),
        (3, "Elm", "2", "b"),
        (5, "Oak", "4", ""),
    ]
    assert notes_of(book.values()) == [
        "book: The hidden sheet “Template” was passed over.",
        "book: The hidden sheet “Secret” was passed over.",
        "book, sheet Layout: Row 4 is hidden or filtered out, and not read.",
        "book, sheet Layout: Column B is hidden, and not read, since a visible column has the same heading.",
        "book, sheet Layout: Column D is hidden, but read like the others.",
    ]


def test_an_error_is_refused_only_where_it_is_used(book):
    *_, row = book["Layout"].rows(["name"])
    assert row.get("amount", cells.money) == 4
    with pytest.raises(Refusal, match="row 5, column note: Cell E5 shows the error #DIV/0!"):
        row.cells.get("note")


def test_a_formula_that_came_to_nothing_is_believed(book):
    assert book["Zeros"].lines == [["0", "", "end"]]


FORMULA = written(lambda sheet, _: sheet.write_row(1, 0, ["Elm", "=40+5"]))
UNCALCULATED = {
    "a zero": FORMULA,
    "an empty value": edited(
        FORMULA, ("<v>0</v></c></row></sheetData>", "<v/></c></row></sheetData>"), (' fullCalcOnLoad="1"', "")
    ),
    "no value": edited(FORMULA, ("</f><v>0</v>", "</f>"), (' fullCalcOnLoad="1"', "")),
    "an array": written(lambda sheet, _: sheet.write_array_formula("B2:B3", "{=40+5}")),
}


@pytest.mark.parametrize("form", UNCALCULATED)
def test_a_formula_that_was_never_calculated_is_refused(read, tmp_path, form):
    cause = r"Cell B2 has the formula =40\+5, which was never calculated"
    *_, row = read(UNCALCULATED[form])["Sheet1"].rows(["amount"])
    with pytest.raises(Refusal, match=f"column amount: {cause}"):
        row.optional("amount", cells.percent)
    with pytest.raises(Refusal, match=cause):
        list(workbook_sheets(tmp_path / "book", "book"))


def test_it_is_refused_in_the_other_formats_too(read):
    result = ' office:value-type="float" office:value="4" calcext:value-type="float"><text:p>4</text:p>'
    with pytest.raises(Refusal, match=r"Cell C5 has the formula =2\+2"):
        amounts(read(edited(saved("ods"), (result, ">")))["Layout"])
    signature = struct.pack("<HHH", 0x01C1, 8, 0x01C1)
    unsigned = saved("xls").replace(signature, b"\xff\x7f" + signature[2:])
    with pytest.raises(Refusal, match="Cell C5 has a formula that was never calculated"):
        amounts(read(unsigned.replace(struct.pack("<d", 4), bytes(8)))["Layout"])


def test_a_workbook_saved_without_calculating_says_so(read):
    manual = edited(FORMULA, ('fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'))
    assert "may show old values" in read(manual)["Sheet1"].notes[0]


def test_an_amount_merged_over_two_rows_is_not_counted_twice(read):
    def fill(sheet, book):
        sheet.merge_range("B2:B3", 250, None)
        sheet.write("A2", "Elm")

    assert amounts(read(written(fill))["Sheet1"]) == [250]
    with pytest.raises(Refusal, match="row 3, column amount: 250 is merged"):
        amounts(read(written(lambda sheet, book: (fill(sheet, book), sheet.write("A3", "Oak"))))["Sheet1"])


def test_cells_need_not_name_their_places(read):
    content = written(
        lambda sheet, book: sheet.write_row(1, 0, [1, 0.45], book.add_format({"num_format": 9}))
    )
    bare = edited(content, (' r="A2"', ""), (' r="B2"', ""), ('<row r="2"', "<row"))
    assert read(bare)["Sheet1"].lines[1] == ["100%", "45%"]


def test_a_reader_that_cannot_tell_of_hidden_rows_refuses_them():
    with pytest.raises(Refusal, match="sheet Layout: Row 4 is hidden"):
        list(workbook_sheets(FOLDER / "owner.xls", "book"))
    notes = []
    assert [name for name, _ in workbook_sheets(FOLDER / "owner.xls", "book", notes)][-1] == "Zeros"
    assert len(notes) == 5


ONE = xlsx([["name"]])
TEXT_CELL = 'office:value-type="string" calcext:value-type="string"><text:p>end'
REFUSED = {
    "reaches to XFD1048576": edited(ONE, ('<c r="A1"', '<c r="XFD1048576"')),
    "declares a document type": edited(ONE, ("<worksheet ", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet ')),
    "nested more than 100": edited(ONE, ("<sheetData>", "<a>" * 200 + "</a>" * 200 + "<sheetData>")),
    "No other sheet has any rows": edited(ONE, ('sheetId="1"', 'sheetId="1" state="hidden"')),
    "ODS file may have 5,000,000 cells": edited(
        saved("ods"), (TEXT_CELL, f'table:number-columns-repeated="6000000" {TEXT_CELL}')
    ),
    "has a password": edited(
        saved("ods"), ("</manifest:manifest>", "<manifest:encryption-data/></manifest:manifest>")
    ),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(read, cause):
    with pytest.raises(Refusal, match=f"^book.*{cause}"):
        read(REFUSED[cause])


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(kind=st.sampled_from(KINDS), at=st.integers(8, 20_000), junk=st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook_is_read_or_refused(tmp_path_factory, kind, at, junk):
    content = saved(kind)
    at %= len(content)
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(content[:at] + junk + content[at + len(junk) :])
    try:
        outcome = [grid.source for grid in read_grids(path)]
    except Refusal as refusal:
        outcome = [str(refusal)]
    assert all("damaged" in text for text in outcome)
