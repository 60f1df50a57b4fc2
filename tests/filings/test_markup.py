"""Word copies for counsel, and what comes back."""

from copy import deepcopy
from io import BytesIO

import docx
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from docx.oxml import OxmlElement

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.values.errors import Refusal
from carriers.filings.printing import filing_docx
from carriers.filings.services.markup import markup_take
from carriers.tariffs.printing import as_filed, sheets_docx
from tests.support.documents import as_docx, saved_docx
from tests.support.filings import draft, filed, person, revised, write
from tests.support.priced_sheets import TEXT, in_force
from tests.support.sheets import revision

pytestmark = pytest.mark.django_db


@pytest.fixture
def filing():
    in_force()
    return draft("own", rates={"port": "90.00"})


def opened(filing, redline=False):
    return docx.Document(BytesIO(filing_docx(filing, redline=redline)))


def paragraph(document, words):
    return next(each for each in document.paragraphs if words in each.text)


def track(document, old, new):
    """Replace words as Word does while it tracks changes."""
    run = next(run for run in paragraph(document, old).runs if old in run.text)
    before, _, after = run.text.partition(old)
    last = run._r
    run.text = before
    for tag, words in (("w:del", old), ("w:ins", new), ("w:smartTag", after)):
        wrapper = OxmlElement(tag)
        wrapper.append(piece := OxmlElement("w:r"))
        piece.text = words
        last.addnext(wrapper)
        last = wrapper


def take(filing, document, **options):
    return markup_take(
        filing=filing, name="counsel.docx", content=saved_docx(document), user=person("analyst"), **options
    )


def amounts(filing):
    return {rate.code: f"{rate.amount:f}" for rate in revised(filing).revision.rates.all()}


def test_the_copy_has_the_filed_words_and_a_redline_tracks_its_changes(filing):
    clean = opened(filing)
    assert "(A)\tEach minute costs $0.012500 at the end office." in [each.text for each in clean.paragraphs]
    assert [cell.text for cell in clean.tables[-2].rows[1].cells] == ["-\tDS1 port", "$90.00", "(R)"]
    assert "1st Revised Sheet 3" in [each.text for each in clean.sections[-1].header.paragraphs]
    assert "Issued by: General Manager" in clean.sections[-1].footer.paragraphs[-1].text
    assert "{{" not in clean.element.xml
    changes = opened(filing, redline=True).tables[-2]._tbl
    assert (changes.xpath(".//w:del//w:delText/text()"), changes.xpath(".//w:ins//w:t/text()")) == (
        ["$95.00"],
        ["$90.00"],
    )


@pytest.mark.parametrize("redline", [False, True])
def test_a_copy_that_is_untouched_changes_nothing(filing, redline):
    write(filing, "3", text=TEXT.replace("(A) Each", "(C) Every").replace("Nothing else is charged.", ""))
    version = filing.version

    assert take(filing, opened(filing, redline)).sheets == []
    assert (filing.version, attachments_of(filing).count()) == (version, 0)


def test_counsels_changes_come_back_with_the_tags_in_place(filing):
    document = opened(filing)
    track(document, "at the end office", "wherever it is switched")
    track(document, "must", "shall")
    last = paragraph(document, "Nothing else")
    last.insert_paragraph_before("Taxes are extra.", style="List Number")
    document.add_comment(last.runs, text="Is this so?", author="Ada Quill")
    rows = document.tables[-2].rows
    rows[1]._tr.addnext(deepcopy(rows[1]._tr))
    rows[2].cells[0].paragraphs[0].text = "-\tDS3 port"
    rows[2].cells[1].text = "None"

    taken = take(filing, document)

    assert revised(filing).revision.text == (
        TEXT.replace("at the end office", "wherever it is switched")
        .replace("must", "shall")
        .replace("Nothing else", "1. Taxes are extra.\n\nNothing else")
        .replace("${{port}}", "${{port}}\n  - DS3 port\tNone")
    )
    assert taken.notes == ["Sheet 3: Ada Quill comments: “Is this so?”"]
    assert attachments_of(filing).get().name == "counsel.docx"
    assert take(filing, document).sheets == []


def test_a_changed_figure_changes_the_rate_and_says_so(filing):
    document = opened(filing)
    track(document, "0.012500", "0.011")
    document.tables[-1].rows[1].cells[2].text = "$45.00"

    taken = take(filing, document)

    assert amounts(filing) == {"switching": "0.011", "port": "90.00", "install": "45.00"}
    assert revised(filing).revision.text == TEXT
    assert taken.notes[0] == "Sheet 3: The copy changes “Local switching” from $0.012500 to $0.011."


def test_a_rate_whose_words_are_dropped_still_bills_and_is_pointed_out(filing):
    document = opened(filing)
    track(document, "$0.012500", "what is shown in 2.4")
    document.tables[-1]._tbl.remove(document.tables[-1].rows[1]._tr)

    taken = take(filing, document)

    assert amounts(filing) == {"switching": "0.012500", "port": "90.00", "install": "50.00"}
    assert ["which still bills" in note for note in taken.notes] == [True, True]


def test_a_copy_does_not_undo_a_colleagues_work_unasked(filing):
    untouched = opened(filing)
    track(document := opened(filing), "must", "shall")
    write(filing, "3", text=f"{TEXT} Ever.")

    assert take(filing, untouched).sheets == []
    with pytest.raises(Refusal, match=r"Sheet 3 has changed since counsel\.docx was downloaded"):
        take(filing, document)
    assert revised(filing).revision.text.endswith("Ever.")
    assert take(filing, document, overrule=True).sheets == ["Sheet 3"]


def test_a_copy_of_the_tariff_in_force_adds_only_its_changed_sheets_to_a_filing(admin_client):
    tariff = in_force()
    copy = admin_client.get(link("tariffs_tariff_pdf", tariff.pk, format="docx")).content
    track(document := docx.Document(BytesIO(copy)), "monthly", "quarterly")
    filing = draft("own")

    upload = SimpleUploadedFile("back.docx", saved_docx(document))
    page = admin_client.post(link("filings_filing_markup", filing.pk), {"upload": upload}, follow=True)

    assert "Revised Sheet 2." in page.text
    assert revised(filing).revision.text == "Bills are sent quarterly."
    assert admin_client.get(link("filings_filing_word", filing.pk, redline=1)).content.startswith(b"PK")


def test_what_is_no_copy_of_the_tariff_or_comes_too_late_is_refused(filing):
    def refused(content, cause):
        with pytest.raises(Refusal, match=cause):
            markup_take(filing=filing, name="x.docx", content=content, user=person("analyst"))

    refused(b"%PDF-1.7", "not a Word file")
    refused(as_docx(), "not a Word copy of Tariff No. 1")
    refused(sheets_docx(as_filed([revision("sprint", "3")])), "not a Word copy of Tariff No. 1")
    document = opened(filing)
    document.tables[-1].rows[1].cells[2].text = "about $40"
    refused(saved_docx(document), "Sheet 3, the amount of “Installation”")
    refused(filing_docx(filed(filing), redline=False), "filed")
