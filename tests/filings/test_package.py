from io import BytesIO
from zipfile import ZipFile

import pytest

from accesstariff.core.values.errors import Refusal
from carriers.documents.readers import read_tariff
from carriers.filings.printing import DOCUMENTS, filing_package
from carriers.filings.services import drafting
from carriers.tariffs.printing import PrintedSheet, sheets_pdf
from carriers.tariffs.selectors import revisions_in_force
from tests.support import business
from tests.support.business import day
from tests.support.downloads import pdf_pages
from tests.support.filings import accepted, draft, filed, founded, person, write

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]


def test_the_package_has_the_letter_the_sheets_and_the_redline():
    filing = draft(
        "united", reason="#set page(width: 1pt) *stays text*", rates={"local-switching-orig": "0.012"}
    )
    package = ZipFile(BytesIO(filing_package(filing)))
    assert package.namelist() == [f"united-26-1-{name}.pdf" for name in DOCUMENTS]
    [letter], (*_, clean), (*_, redline) = (pdf_pages(package.read(name)) for name in package.namelist())
    for words in (
        "Washington Utilities and Transportation Commission",
        "44 days of notice, which meets the requirement of WAC 480-80-121",
        "(R) Reduction",
        "#set page(width: 1pt) *stays text*",
        "1st Revised Sheet 6-139, cancels Original",
    ):
        assert words in letter
    for words in (
        "Cancels Original Sheet 6-139",
        "$0.012 minute (R)",
        "Effective: February 15, 2026",
        "General Manager",
    ):
        assert words in clean
    assert "0.014441" in redline
    assert "0.014441" not in clean
    assert filing_package(filing) == filing_package(filing)


def test_the_filed_sheets_read_back_with_their_numbers():
    filing = draft("sprint", rates={"installation": "50.00"})
    read = read_tariff("sheets.pdf", DOCUMENTS["clean-sheets"](filing))
    assert [(sheet.number.upper(), sheet.level) for sheet in read.sheets] == [
        ("CS-1", 0),
        ("CS-1.1", 0),
        ("98", 1),
    ]


def test_a_sheet_that_is_too_long_is_reported_and_printed_whole():
    filing = founded({"2": "\n\n".join(f"Rule {number} stands." for number in range(150))})
    with pytest.raises(Refusal, match="Sheet 2: It is too long for one page"):
        filed(filing)
    assert "Rule 149 stands." in pdf_pages(DOCUMENTS["clean-sheets"](filing))[-1]


def test_the_letter_names_the_issuing_carriers_concerned():
    filing = draft("irec", rates={"custer-lt-orig": "0.02", "albion-lt-orig": "0.01"})
    assert "on behalf of Albion and Custer" in pdf_pages(DOCUMENTS["cover-letter"](filing))[0]


def test_an_adoption_renames_later_sheets_and_leaves_earlier_ones():
    accepted(founded({"2": "Bills.", "3": "Deposits."}))
    write(filing := draft("own"), "3", text="No deposits.")
    notice = {"number": "Title 1", "company": "Birch Fiber", "since": day("2026-01-01")}
    drafting.adoption_notice_add(filing=filing, user=person("analyst"), **notice)
    assert (
        "Birch Fiber adopts the tariff of Alder Telephone" in pdf_pages(DOCUMENTS["cover-letter"](filing))[0]
    )
    assert business.tariff("own").company == "Alder Telephone"
    accepted(filing)
    revisions = revisions_in_force(business.tariff("own"), day("2026-03-01"))
    pages = pdf_pages(sheets_pdf([PrintedSheet(revision) for revision in revisions]))
    assert [page.split()[0] for page in pages] == ["Birch", "Birch", "Alder", "Birch"]
    assert business.tariff("own").company == "Birch Fiber"
