"""Sheets on paper."""

from datetime import date
from decimal import Decimal

import pypdfium2
import pytest

from carriers.tariffs.models import Rate, Tariff, Term
from carriers.tariffs.printing import PrintedSheet, overlong_sheets, sheets_pdf
from carriers.tariffs.selectors import revisions_in_force
from carriers.tariffs.services import past_revision_record
from tests.support import business
from tests.support.downloads import pdf_lines

pytestmark = pytest.mark.django_db


def record(level, text, amounts=None, years=2, number="97"):
    about = {"name": "Idaho No. 1", "company": "Weiser Telephone"}
    return past_revision_record(
        tariff=Tariff.objects.get_or_create(code="weiser", defaults=about)[0],
        number=number,
        level=level,
        title="Switched access",
        text=text,
        transmittal=f"26-0{level}",
        issued_date=date(2026, 1 + level, 1),
        effective_date=date(2026, 1 + level, 15),
        rates=[
            Rate(
                code=code,
                name=code.title(),
                section="6.1",
                kind="usage",
                unit="minute",
                applies="minutes",
                amount=Decimal(amount),
            )
            for code, amount in (amounts or {}).items()
        ],
        terms=[Term(kind="limitation", section="2.4", values={"years": years})],
        reason="Filed",
        source="Invented",
    )


@pytest.fixture
def revised():
    old = record(
        2, "Bills are due in 30 days.\n\nOrders are free.", {"switching": "0.0200", "port": "0.0010"}
    )
    new = record(3, "Bills are due in 31 days.", {"switching": "0.0150"}, years=3)
    symbols = {"text-0": "C", "text-1": "D", "rate-switching": "R", "rate-port": "D", "terms-limitation": "C"}
    return PrintedSheet(new, old, symbols)


def test_a_clean_sheet_has_its_header_symbols_and_footer(revised):
    [lines] = pdf_lines(sheets_pdf([revised], officer="The General Manager"))
    assert lines[:4] == [
        "Weiser Telephone",
        "Idaho No. 1",
        "3rd Revised Sheet 97",
        "Cancels 2nd Revised Sheet 97",
    ]
    assert "Bills are due in 31 days. (C)" in lines
    assert "6.1 Switching $0.0150 minute (R)" in lines
    assert lines.count("(D)") == 2
    assert "Port" not in "".join(lines)
    assert lines[-3:] == [
        "Issued: April 1, 2026 Effective: April 15, 2026",
        "Transmittal No. 26-03",
        "Issued by: The General Manager",
    ]


def test_a_redline_shows_old_and_new_text_and_rates_and_no_form_of_terms(revised):
    [lines] = pdf_lines(sheets_pdf([revised], redline=True))
    assert {
        "Bills are due in 30 31 days. (C)",
        "Orders are free. (D)",
        "6.1 Switching $0.0200 $0.0150 minute (R)",
    } <= set(lines)
    assert "Years" not in "".join(lines)


def test_the_stamp_has_two_by_one_and_a_half_inches_at_the_top_right(revised):
    revised.revision.sheet.tariff.company = "Weiser Telephone " * 9
    page = pypdfium2.PdfDocument(sheets_pdf([revised]))[0]
    assert page.get_textpage().get_text_bounded(left=5.5 * 72, bottom=9.1 * 72) == ""


def test_text_too_long_for_its_sheet_is_reported_and_printed_whole():
    short = PrintedSheet(record(0, "Short.", number="96"))
    long = PrintedSheet(record(0, "\n\n".join(f"Rule {number}." for number in range(90))))
    assert overlong_sheets([short, long]) == [long.revision]
    printed = pdf_lines(sheets_pdf([long]))
    assert printed[1][2] == "Original Sheet 97 (continued)"
    assert {f"Rule {number}." for number in range(90)} <= {line for page in printed for line in page}


def test_users_text_is_printed_as_typed_and_stays_on_the_page():
    text = '= #emph[$5] *and* <b> // "official" @x'
    pdf = sheets_pdf([PrintedSheet(record(0, f"{text}\n\n{'W' * 300}"))])
    assert text in pdf_lines(pdf)[0]
    assert pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_bounded(right=8 * 72).count("W") == 301


def test_the_starter_with_the_longest_rate_tables_fits_its_sheets():
    revisions = revisions_in_force(business.tariff("united"), date(2026, 1, 1))
    assert overlong_sheets([PrintedSheet(revision) for revision in revisions]) == []
