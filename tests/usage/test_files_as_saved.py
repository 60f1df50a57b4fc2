"""Each way of saving the same calls gives the same calls. What is ambiguous is refused or suspended."""

import gzip
from datetime import datetime

import duckdb
import pytest
import xlsxwriter
from django.core.management import CommandError

from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile
from billing.usage.rules.totals import Counts
from billing.usage.selectors import suspended
from billing.usage.selectors.suspense import record_rows
from billing.usage.services import Replacement, files_replace, usage_import
from tests.support import business
from tests.support.calls import calls_text, imported, saved
from tests.support.files import xlsx, zipped

CALL = {"call_id": "é1", "start": "2026-01-14 14:05:00", "seconds": "1234.5"}
MIDNIGHT = {"call_id": "2", "start": "2026-01-15 00:00:00", "direction": "T", "calling": ""}
CLEAN = calls_text(CALL, MIDNIGHT)
HEADER, FIRST, SECOND = CLEAN.splitlines()
CELLS = [
    HEADER.split(","),
    ["é1", datetime(2026, 1, 14, 14, 5), 1234.5, "O", 2085550101, 2085550102, 701, "CMBRIDAADS0", "direct"],
    [2, datetime(2026, 1, 15), 60, "T", "", 2085550102, 701, "CMBRIDAADS0", "direct"],
]


def parquet():
    path = saved(CLEAN)
    typed = f"FROM read_csv('{path}', types = {{'cic': 'INTEGER', 'calling': 'DOUBLE'}})"
    zoned = f"SELECT * REPLACE (timezone('America/Boise', start) AS start) {typed}"
    duckdb.execute(f"COPY ({zoned}) TO '{path}.parquet'")
    return path.with_suffix(".csv.parquet").read_bytes()


FILES = {
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    **{f"delimiter {mark}": CLEAN.replace(",", mark) for mark in ";\t|"},
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "mixed line ends": f"{HEADER}\r\n{FIRST}\n{SECOND}\r\n\x1a",
    "titles and empty rows": f"Calls, January\n\n{HEADER}\n\n{FIRST}\n,,,,,,,,\n \n{SECOND}\n\n",
    "joined files": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
    "headers in any case": CLEAN.replace(HEADER, HEADER.upper().replace("_", " ").replace(",", " , ")),
    "reordered": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.splitlines()),
    "extra column": f'{HEADER},note\n{FIRST},"two\nlines, ""quoted"""\n{SECOND}\n',
    "all quoted": "\n".join('"' + line.replace(",", '", "') + '"' for line in CLEAN.splitlines()),
    "padded after a crash": CLEAN.encode("cp1252") + bytes(4000),
    "gzip": gzip.compress(CLEAN.encode()),
    "ZIP": zipped({"a.csv": f"{HEADER}\n{FIRST}", "b.gz": gzip.compress(f"{HEADER}\n{SECOND}".encode())}),
    "ZIP with notes": zipped({"a.csv": CLEAN, "README.txt": "Sent on Monday."}),
    "XLSX": xlsx([["Cover sheet"]], CELLS),
}
SPELLINGS = {
    "start": [
        *("1/14/2026 2:05 PM", "01/14/26 14:05", "01/14/2026 14:05:00", "2026/01/14 14:05:00.000"),
        *(
            "2026-01-14T21:05:00Z",
            "2026-01-14 21:05:00 UTC",
            "2026-01-14T16:05:00-05:00",
            "2026-01-14 13:05-08",
        ),
        *("14-Jan-2026 14:05", "Jan 14, 2026 2:05:00 p.m.", "2026-01-14T14:05:00", " 2026-01-14 14:05:00 "),
    ],
    "seconds": ["1,234.50", " 1234.5 ", "0:20:34.5"],
    "calling": [
        *("(208) 555-0101", "+1 208.555.0101", "1-208-555-0101", "sip:+12085550101@x"),
        *("2085550101.0", "2085550101.00", "2,085,550,101", "2,085,550,101.00", "2.085.550.101,00"),
    ],
    "cic": ["701", "701.0", " 0701", "'0701", '="0701"'],
    "direction": ["o", "Originating", " ORIG "],
    "office": ["cmbridaads0", " CMBRID AA DS0 "],
    "route": ["Direct", " DIRECT"],
    "call_id": [" é1", "é1 "],
}


def test_a_file_is_the_same_however_it_was_saved(account):
    assert usage_import(path=saved(CLEAN)).counts == Counts(accepted=2)
    found = {
        form: usage_import(path=saved(file)).counts for form, file in (FILES | {"pq": parquet()}).items()
    }
    assert found == dict.fromkeys(found, Counts(duplicates=2))


@pytest.mark.parametrize("codec", ["utf-8", "cp1252"])
def test_the_first_accent_may_come_late_in_a_file(account, codec):
    imported(CALL)
    empty_rows = ",,,,,,,,\n" * 40_000
    late = f"{HEADER}\n{SECOND}\n{empty_rows}\n{FIRST}\n".encode(codec)
    assert usage_import(path=saved(late)).counts == Counts(accepted=1, duplicates=1)


def test_a_header_that_two_encodings_garble_is_refused(account):
    mixed = f"\ufeff{HEADER},name\n{FIRST},\n{SECOND},Pe".encode() + b"\xf1a\n"
    with pytest.raises(Refusal, match="row 1: The text is garbled"):
        usage_import(path=saved(mixed))


def test_a_call_is_the_same_however_its_cells_are_written(account):
    calls = [CALL | {column: text} for column, texts in SPELLINGS.items() for text in texts]
    assert imported(CALL, *calls).counts == Counts(accepted=1, duplicates=len(calls))


def test_what_cannot_be_read_is_suspended_with_its_row_and_cause(account):
    faults = [
        ({"calling": "2.08556E+09"}, "scientific notation"),
        ({"called": "2.0856E+09"}, "scientific notation"),
        ({"start": "2026-01-14"}, "not a date and a time"),
        ({"start": "2026-02-30 10:00:00"}, "not a date and a time"),
        ({"start": "31/01/2026 10:00"}, "day before the month"),
        ({"start": "05.01.2026 10:00"}, "day before the month"),
        ({"start": "2024-12-31 23:59:59"}, "not open on that day"),
        *(({"seconds": text}, "not a number of seconds") for text in ("", "-1", "nan", "12,5", "1:30")),
        ({"seconds": "700000"}, "longer than 7 days"),
        ({"direction": "X"}, "direction cannot be read"),
        ({"route": ""}, "route cannot be read"),
        ({"cic": "12345"}, "not four digits"),
        ({"cic": "7e02"}, "not four digits"),
        ({"cic": "0999"}, "No account"),
        ({"office": "O'NEIL"}, "No such office"),
        ({"route": "direct,more"}, "route cannot be read"),
    ]
    text = calls_text({}, *(call for call, _ in faults)) + f'\n{FIRST},extra\n1,"{FIRST}\n{SECOND}"\n'
    expected = dict(enumerate([cause for _, cause in faults], 3))
    expected |= dict(enumerate(["more cells", "never closed"], len(faults) + 4))
    assert usage_import(path=saved(text)).counts == Counts(accepted=2, suspended=len(expected))
    causes = {row[1]: lot.cause for lot in suspended() for row in record_rows(suspended().filter(pk=lot.pk))}
    assert {row: part for row, part in expected.items() if part not in causes[row]} == {}


REFUSED = {
    "row 3, column start: “13/01/2026 10:00” has the day first": calls_text(
        {"start": "05/01/2026 10:00"}, {"start": "13/01/2026 10:00"}
    ),
    "row 1, column cic: This column is missing": CLEAN.replace("cic", "code"),
    "column cic: The header has this column twice": CLEAN.replace("call_id", "CIC"),
    "The file is empty": "",
    "longer than 100,000 characters": CLEAN + "x\n" * 40 + "x" * 500_000,
    "Parquet file is damaged": b"PAR1 and no more",
    "damaged or incomplete": gzip.compress(CLEAN.encode())[:-5],
    "unpacks to more than": gzip.compress(b"," * 60_000_000),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause_and_leaves_nothing(db, home, cause):
    business.office()
    with pytest.raises(Refusal, match=f"^calls.csv.*{cause}"):
        usage_import(path=saved(REFUSED[cause]))
    assert not CallFile.objects.exists()
    assert not list((home / "calls").iterdir())


def test_one_refused_file_stops_them_all(account):
    with pytest.raises(CommandError, match="No such file"):
        business.command("import_usage", saved(CLEAN), "missing.csv")
    assert not CallFile.objects.exists()


def test_the_original_is_kept_as_it_came(account):
    files = usage_import(path=saved(FILES["ZIP"], "march [1].zip")).files
    assert [file.name for file in files] == ["march [1].zip, a.csv", "march [1].zip, b.gz"]
    assert {file.original.read_bytes() for file in files} == {FILES["ZIP"]}


def test_a_hidden_sheet_is_passed_over_aloud_and_does_not_shift_a_kept_one(account):
    path = saved("", "calls.xlsx")
    with xlsxwriter.Workbook(path) as book:
        hidden, shown = book.add_worksheet("Template"), book.add_worksheet("Calls")
        for sheet, call in ((hidden, FIRST), (shown, SECOND)):
            sheet.write_row(0, 0, HEADER.split(","))
            sheet.write_row(1, 0, call.split(","))
        shown.activate()
        hidden.hide()
    done = usage_import(path=path)
    assert (done.counts, "hidden sheet" in done.warnings[0]) == (Counts(accepted=1), True)

    CallFile.objects.update(part=1)  # as release 0.2 counted
    assert files_replace(Replacement(files=done.files), reason="Again").after.counts == Counts(accepted=1)
