"""Tables as people and spreadsheets save them."""

import gzip
import io
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from xlsxwriter import Workbook

from accesstariff.core.tables import reading
from accesstariff.core.tables.reading import read_grids
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from tests.support.files import xlsx, zipped

CLEAN = 'name,amount\nPeña’s,"$1,234.50"\n'
ROWS = [{"name": "Peña’s", "amount": "$1,234.50"}]


@pytest.fixture
def read(tmp_path):
    def rows(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        found = (row for grid in read_grids(tmp_path / name) for row in grid.rows(["name", "amount"]))
        return [{column: row.cells[column] for column in ("name", "amount")} for row in found]

    return rows


SAVED = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    **{f"delimiter {mark}": f"name{mark}amount\nPeña’s{mark}$1,234.50" for mark in ";\t|"},
    "titles": "Payments, March\n\nname;amount\n;\nPeña’s;$1,234.50\n\n",
    "columns": ' AMOUNT ,note,Name\r\n"$1,234.50","two\r\nlines", Peña’s\xa0\r\n',
    "old Mac": CLEAN.replace("\n", "\r"),
    "end-of-file mark": CLEAN.encode("cp1252") + b"\x1a",
    "stray marks": 'name,amount,a,b,c\nPeña’s,"$1,234.50",~5,`x`,\'0701\n',
    "late accent": ("name,amount\n" + ",\n" * 150_000 + CLEAN.splitlines()[1]).encode(),
    "kept as text": 'name,amount\n="Peña’s", "$1,234.50"\n',
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"folder/table.csv": CLEAN, "__MACOSX/._table.csv": "\0\0junk"}),
    "workbook": xlsx([["Title"], [], ["Name", "Amount"], ["Peña’s", "$1,234.50"]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(read, form):
    assert read(SAVED[form]) == ROWS


def stray_cell():
    buffer = io.BytesIO()
    with Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "name")
        sheet.write("XFD1048576", "x")
    return buffer.getvalue()


REFUSED = {
    "longer than 100,000 characters": "name,amount\n" + "x" * 200_000,
    "unpacks to more than 50 MB": gzip.compress(bytes(60_000_000)),
    "damaged or incomplete": gzip.compress(CLEAN.encode())[:-9],
    "nested too deeply": gzip.compress(gzip.compress(gzip.compress(CLEAN.encode()))),
    "from 1 to 1,000 files, not 0": zipped({}),
    "not a text file": bytes(range(256)),
    "row 2: The text is garbled at “Ã±”": CLEAN.encode() + "Muñoz,5\n".encode("cp1252"),
    "row 3: The text is garbled": CLEAN.encode("cp1252") + "Muñoz,5\n".encode(),
    "The workbook cannot be read": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "workbook cannot be read": zipped({"[Content_Types].xml": "<x/>", "word/document.xml": "<x/>"}),
    "a web page or XML": "<html><table><tr><td>name</td><td>amount</td></tr></table></html>",
    "binary workbook": zipped({"[Content_Types].xml": "<x/>", "xl/workbook.bin": "x"}),
    "reaches to XFD1048576": stray_cell(),
    "row 2: The row cannot be read": 'name,amount\n"open,1\nnext,2\n',
    "row 1, column amount: This column is missing": "name,sum\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(read, cause):
    with pytest.raises(Refusal, match=f"^table.csv.*{cause}"):
        read(REFUSED[cause])


def test_a_table_over_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(reading, "LARGEST_TABLE", 1_000_000)
    with pytest.raises(Refusal, match="larger than 1 MB"):
        read(CLEAN * 40_000)


@pytest.mark.parametrize(
    "text",
    ["2026-03-04", "3/4/26", "03/04/2026 2:05 PM", "2026-03-04T00:00:00Z", "March 4, 2026", "4-Mar-26"],
)
def test_dates_as_they_are_written(text):
    assert cells.day(text) == date(2026, 3, 4)


def test_amounts_and_percentages_as_they_are_written():
    assert [cells.money("$1,234.50"), cells.money("($5)"), cells.percent("45 %")] == [
        Decimal("1234.5"),
        -5,
        45,
    ]


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (cells.day, "31/03/2026", "day first"),
        (cells.day, "2026-03-04T02:00:00Z", "not a date"),  # which day it is depends on the place
        (cells.number, "2.08556E+09", "scientific notation"),
        (cells.money, "1.234,50", "not a number"),
    ],
)
def test_what_is_ambiguous_or_destroyed_is_not_guessed(parse, text, cause):
    with pytest.raises(ValueError, match=cause):
        parse(text)


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(
    form=st.sampled_from(sorted(SAVED.keys() - {"late accent"})),
    at=st.integers(0, 6000),
    cut=st.integers(0, 9),
    junk=st.binary(max_size=6),
)
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, form, at, cut, junk):
    content = SAVED[form].encode() if isinstance(SAVED[form], str) else SAVED[form]
    at %= len(content)
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(content[:at] + junk + content[at + cut :])
    try:
        outcome = [row.source for grid in read_grids(path) for row in grid.rows(["name"])]
    except Refusal as refusal:
        outcome = [str(refusal)]
    assert all("damaged.csv" in text for text in outcome)
