from collections import Counter
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from carriers.documents.readers.check_sheets import check_sheet_entries
from carriers.documents.readers.dates import find_dates
from carriers.documents.readers.headers import find_headers
from carriers.documents.readers.strays import strays
from carriers.documents.rules.figures import find_figures
from tests.support import documents as made_up
from tests.support.documents import numbers, read, warned


@pytest.mark.parametrize(
    ("header", "number", "level"),
    [
        ("Original Page 12", "12", 0),
        ("ORIGINAL SHEET NO. 44A", "44A", 0),
        ("Original Title Page", "Title", 0),
        ("2nd Revised Title Page 1", "Title 1", 2),
        ("Original Index Sheet 6-2", "Index 6-2", 0),
        ("Original Page 2–13.1", "2-13.1", 0),
        ("11th Revised Sheet Number 364.10", "364.10", 11),
        ("3d Rev. Page 18.1.1", "18.1.1", 3),
        (
            "Twenty-First Revised Sheet No. 30\nCancels and Supersedes\nTwentieth Revised Sheet No. 30",
            "30",
            21,
        ),
        ("Fourth Revised Sheet No. C-62.00\nReplaces Third Revised Sheet No. C-62.00", "C-62.00", 4),
        ("SECOND REVISION OF SHEET 7\nCANCELING\nFIRST REVISION OF SHEET 7", "7", 2),
        ("1st Revised Cal. P.U.C. Sheet No. 123-T", "123-T", 1),
        ("Revised Sheet No. 5", "5", None),
        (
            "Larkspur of the West   Tariff No. 4   1st Revised Page 9 Cancels Original Page 9",
            "9",
            1,
        ),
        ("Cancels 4th Revised Page 8\n5th Revised Page 8", "8", 5),
        ("Cancels Tariff No. 2\nOriginal Sheet 8", "8", 0),
        ("Effective: May 1, 2020     2nd Revised Page 8", "8", 2),
        ("Page 14\nRelease 1", "14", 0),
        ("Access Service     Page 14\nPrice List     Release 3", "14", 2),
        ("Access Service Page 14\nPrice List Release 3", "14", 2),
        ("PSC No: 1 Telephone   Leaf: 27\nLarkspur   Revision: 2\nSuperseding Revision: 1", "27", 2),
        ("Sheet No. 6, 3rd Revision", "6", 3),
        ("Second Revised\nSheet No. 6", "6", 2),
        ("Larkspur Telephone 2nd Revised\nSheet No. 6", "6", 2),
        ("Sheet 6", "6", None),
        ("Ist Revised Shcet Number 7", "7", 1),
        ("15 Revised Sheet Number 292", "292", None),
        ("4th Revised Sheet Numbg27.1", "", 4),
    ],
)
def test_header_styles(header, number, level):
    sheet = read(f"{header}\n\nService is offered where facilities allow.").sheets[0]

    assert (sheet.number, sheet.level) == (number or "Unnumbered 1", level)
    assert sheet.text.endswith("Service is offered where facilities allow.")


@pytest.mark.parametrize(
    "text",
    [
        "(M) Material now shown on 2nd Revised Sheet No. 66",
        "Some material was moved to\nOriginal Page 12.1",
        "Original Sheet 4 lists the carriers.",
        "as listed in\nSheet No. 1.",
        "Supersedes Original Leaf 3",
        "Definitions ........  Page 12",
        "Check Sheet\n272 Original",
        "Original and revised pages are named below.",
    ],
)
def test_a_mention_of_a_sheet_is_no_header(text):
    assert find_headers(text.split("\n")) == []


@pytest.mark.parametrize(
    ("text", "issued", "effective"),
    [
        ("ISSUED: 07-03-12   EFFECTIVE: 07-13-12", date(2012, 7, 3), date(2012, 7, 13)),
        ("Date of Issue: Sept. 3, 1999\nEffective Date: 1999-10-04", date(1999, 9, 3), date(1999, 10, 4)),
        ("Issued      Effective\nMay 1, 2020   June 1,2020", date(2020, 5, 1), date(2020, 6, 1)),
        ("Effective:\n\n6/1/2020", None, date(2020, 6, 1)),
        ("Effective July 1, 2014, the rates fall.", None, None),
        ("Issued: February 30, 2020 Effective: December 31, 200%", None, None),
    ],
)
def test_dates(text, issued, effective):
    dates = find_dates(text.split("\n"))

    assert (dates.issued, dates.effective) == (issued, effective)


def test_a_stamp_stands_in_for_a_missing_effective_date_and_is_marked():
    (sheet,) = read(
        "Original Page 1\nACCEPTED FOR FILING\nNOV 9 - 1999\nAdvice No. 99-04\nRates apply."
    ).sheets

    assert (sheet.effective_date, sheet.is_date_assumed, sheet.transmittal) == (
        date(1999, 11, 9),
        True,
        "99-04",
    )


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("1 Original 44A 2nd Revised*\n2 Third* 45 11th", [("1", 0), ("2", 3), ("44A", 2), ("45", 11)]),
        ("Title Page ..... 1st Rev.\n2-13.1\tOriginal", [("Title", 1), ("2-13.1", 0)]),
        ("7\n8*\n9\nRevision\nOriginal\n1st Revised\nOriginal", [("7", 0), ("8", 1), ("9", 0)]),
        ("294.1 4th\n2942 6th", [("294.1", 4), ("294.2", 6)]),
        ("280 1st\n231 2nd\n282 3rd", [("280", 1), ("281", 2), ("282", 3)]),
        ("Sheet Revision Sheet Revision\n1 0 3 2*\n2 1 4 0", [("1", 0), ("2", 1), ("3", 2), ("4", 0)]),
        ("305 st Revised", [("305", None)]),
    ],
)
def test_check_sheet_layouts(text, entries):
    assert check_sheet_entries(text.split("\n")) == entries


@pytest.mark.parametrize(
    "listing",
    [
        "Section 1\n1 Original\nSection 2\n1 1st Revised\n2 Original",
        "Section Page Revision\n1 1 Original\n2 1 1st Revised\n2 2 Original",
    ],
)
def test_numbers_that_restart_are_prefixed_with_their_section(listing):
    reading = read(
        f"Section 1\nOriginal Page 1\nCheck Sheet\n{listing}\f"
        "Larkspur Telephone Section 2\n2nd Revised Page 1\nBills are monthly.\f"
        "Section 2 - Original Page 2\nDeposits earn interest."
    )

    assert numbers(reading) == [("1-1", 0), ("2-1", 2), ("2-2", 0)]
    assert (warned(reading, "check-sheet"), reading.sheet_word) == (["2-1"], "Page")


def test_a_lost_number_is_inferred_only_where_the_neighbours_leave_one_choice():
    headers = [
        "Original Sheet 4",
        "",
        "Original Sheet 6",
        "",
        "1st Revised Sheet Numb&9",
        "Original Sheet 12",
    ]
    reading = read("\f".join(f"{header}\nRule {at} applies." for at, header in enumerate(headers)))

    assert numbers(reading) == [("4", 0), ("5", None), ("6", 0), ("Unnumbered 4", None), ("9", 1), ("12", 0)]
    assert warned(reading, "inferred") == ["5", "9"]
    assert warned(reading, "no-header") == ["Unnumbered 4"]
    assert warned(reading, "missing") == ["7", "10"]


def test_a_sheet_that_runs_over_is_one_and_a_superseded_copy_is_another():
    headers = ["2nd Revised Sheet 4", "2nd Revised Sheet 4", "1st Revised Sheet 4", "Original Sheet 3"]
    reading = read("\f".join(f"{header}\nRule {at} applies." for at, header in enumerate(headers)))

    assert numbers(reading) == [("4", 2), ("4", 1), ("3", 0)]
    assert reading.sheets[0].text == "Rule 0 applies.\nRule 1 applies."
    assert (warned(reading, "duplicate"), warned(reading, "order")) == (["4", "4"], ["3"])


def test_a_check_sheet_of_changes_need_not_list_original_sheets():
    reading = read(
        "1st Revised Page 1\nCheck Sheet\n1 1st*\fOriginal Page 2\nA rule.\f2nd Revised Page 3\nMore."
    )

    assert warned(reading, "unlisted") == ["3"]


def test_a_cover_letter_is_kept_apart():
    letter = "\n".join(f"This is line {at} of a letter to the commission." for at in range(8))
    reading = read(f"{letter}\n{made_up.as_text('')}")

    assert numbers(reading) == [("Unnumbered 1", None), *made_up.NUMBERS]
    assert reading.sheets[0].text == letter


def test_figures_keep_their_digits_and_section_numbers_are_not_figures():
    text = (
        "6.10 Local Transport\n(A) Per minute\t.01867\t6.2(A)\nInstallation\n290.13\nPer DS3\tICB\t7.1.7\n"
        "Late payment is charged as in 2.40 above, or at $5 a month. See Section 4.10\nContents ...... 66.10"
    )

    assert [(figure.amount, figure.label[:12], figure.section) for figure in find_figures(text)] == [
        ("0.01867", "Per minute", "6.10"),
        ("290.13", "Installation", "6.10"),
        ("ICB", "Per DS3", "6.10"),
        ("5", "Late payment", "6.10"),
    ]


LINES = [line for page in made_up.pages() for line in page] + [
    "\f",
    "\n\n\n",
    "Sheet 9",
    "1st Revised Sheet Numb&",
]


@settings(deadline=None, max_examples=200, database=None)
@given(st.lists(st.sampled_from(LINES), max_size=60))
def test_no_word_is_lost_or_added_however_the_lines_fall(lines):
    text = "\n".join([*lines, "End"])
    sheets = read(text).sheets

    assert " ".join(sheet.source for sheet in sheets).split() == text.split()
    assert all(Counter(sheet.text.split()) <= Counter(sheet.source.split()) for sheet in sheets)


def test_a_stamps_city_and_an_old_transmittal_are_not_a_sheets_text():
    sheet = ["Bills are paid monthly.", "Boise, Idaho", "ID2021-11"]
    address = ["Send claims to:", "Salem, Oregon"]
    assert strays([sheet] * 5 + [address], []) == [set(), *[{1, 2}] * 4, set()]
