from datetime import date

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from accesstariff.core.values.errors import Refusal
from carriers.documents.rules.figures import find_figures
from tests.support import documents as made_up
from tests.support.documents import numbers, read, warned

FORMATS = {
    "pages.txt": made_up.as_text,
    "unbroken.txt": lambda: made_up.as_text("\n"),
    "gaps.txt": lambda: made_up.as_text("\n\n\n\n"),
    "footers.txt": lambda: made_up.as_text(at_foot=True),
    "unbroken-footers.txt": lambda: made_up.as_text("\n", at_foot=True),
    "windows.txt": lambda: made_up.as_text().replace("\n", "\r\n").encode("utf-16"),
    "old-mac.txt": lambda: (
        made_up.as_text("\n").replace("\n", "\r").replace("No. ", "No.\xa0").encode("cp1252")
    ),
    "tariff.md": made_up.as_markdown,
    "old-mac.md": lambda: made_up.as_markdown().replace("\n", "\r").replace("# ", "#\xa0"),
    "markdown.txt": made_up.as_markdown,
    "tariff.pdf": made_up.as_pdf,
    "footers.pdf": lambda: made_up.as_pdf(made_up.pages(at_foot=True)),
    "tariff.docx": made_up.as_docx,
    "misnamed.txt": made_up.as_docx,
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_same_sheets(name):
    reading = read(FORMATS[name](), name)

    assert numbers(reading) == made_up.NUMBERS
    assert [sheet.text.split() for sheet in reading.sheets] == [
        " ".join(text).split() for _, text, _ in made_up.SHEETS
    ]
    original, revised = (date(2020, 3, 2), date(2020, 4, 1)), (date(2024, 5, 3), date(2024, 6, 3))
    assert [(sheet.issued_date, sheet.effective_date) for sheet in reading.sheets] == [
        *(original, revised, original, original, revised)
    ]
    assert [figure.amount for figure in find_figures(reading.sheets[4].text)] == ["0.012500", "1250.00"]
    assert [(w.sheet, w.message) for sheet in reading.sheets for w in sheet.warnings] == [
        ("3", "The check sheet lists 1st Revised, but the header says 2nd Revised.")
    ]
    assert reading.warnings == []


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("scan.pdf", lambda: made_up.as_pdf([[], []]), "scan with no text"),
        (
            "stamped.pdf",
            lambda: made_up.as_pdf([["ACCEPTED FOR FILING", "July 1, 2022"]]),
            "scan with no text",
        ),
        ("scan.tif", lambda: b"II*\0\x08\0", "scan with no text"),
        ("cut.pdf", lambda: made_up.as_pdf()[:300], "damaged"),
        ("cut.docx", lambda: made_up.as_docx()[:3000], "damaged"),
        ("page.pdf", lambda: b"Not found", "cannot be read"),
        ("old.doc", lambda: b"\xd0\xcf\x11\xe0\0\0", "Save it as PDF"),
        ("rich.rtf", lambda: rb"{\rtf1 Original Sheet 1}", "Save it as PDF"),
        ("empty.txt", lambda: b" \n", "holds no text"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_its_name_and_the_cause(name, content, cause):
    with pytest.raises(Refusal, match=f"^{name}: .*{cause}"):
        read(content(), name)


def test_words_automatic_numbers_and_bullets_are_read():
    document = docx.Document()
    document.add_paragraph("Original Sheet No. 7")
    for words, style in [("Bills.", "List Number"), ("Deposits.", "List Number"), ("Cash.", "List Bullet")]:
        document.add_paragraph(words, style=style)

    [sheet] = read(made_up.saved_docx(document), "tariff.docx").sheets

    assert sheet.text == "1.\tBills.\n2.\tDeposits.\n•\tCash."


def test_scanned_pages_among_others_are_reported():
    pages = made_up.pages()
    reading = read(made_up.as_pdf([*pages[:3], [], pages[4]]), "tariff.pdf")

    assert reading.warnings[0].message.endswith("may be scans: 4.")
    assert warned(reading, "missing") == ["2.1"]


@pytest.mark.parametrize(
    "field",
    [
        '<w:fldSimple w:instr=" PAGE "><w:r><w:t>9</w:t></w:r></w:fldSimple>',
        '<w:r><w:fldChar w:fldCharType="begin"/></w:r><w:r><w:instrText>PAGE \\* Arabic</w:instrText></w:r>'
        '<w:r><w:t>9</w:t></w:r><w:r><w:fldChar w:fldCharType="end"/></w:r>',
    ],
)
def test_a_word_header_that_counts_pages_numbers_each_of_them(field):
    document = docx.Document()
    header = document.sections[0].header.paragraphs[0]
    header.text = "Original Page "
    header._p.extend(parse_xml(f"<w:p {nsdecls('w')}>{field}</w:p>"))
    document.add_paragraph("Service is offered here.")
    document.add_page_break()
    document.add_paragraph("Bills are due monthly.")
    document.add_paragraph().add_run()._r.append(parse_xml(f"<w:lastRenderedPageBreak {nsdecls('w')}/>"))
    document.add_paragraph("This ran over to another page.")
    document.add_paragraph("Deposits earn interest.").paragraph_format.page_break_before = True

    assert numbers(read(made_up.saved_docx(document), "tariff.docx")) == [(page, 0) for page in "1234"]
