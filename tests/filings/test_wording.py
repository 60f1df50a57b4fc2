"""A figure stands once, and the words of a sheet keep up with what bills."""

import pytest

from carriers.filings.printing import DOCUMENTS
from carriers.tariffs.printing import as_filed, sheets_pdf
from carriers.tariffs.services import revision_correct
from tests.support.downloads import pdf_lines, pdf_pages
from tests.support.filings import accepted, draft, findings, letters, revised, write
from tests.support.priced_sheets import TEXT, in_force, limitation, rates
from tests.support.sheets import revision

pytestmark = pytest.mark.django_db


def body(filing, name="clean-sheets"):
    return pdf_lines(DOCUMENTS[name](filing))[-1][4:-3]


def found(filing, topic):
    return [(str(each.sheet), each.blocks) for each in findings(filing, topic)]


def test_a_rate_cut_prints_once_where_the_text_places_it():
    in_force()
    filing = draft("own", rates={"switching": "0.0100", "port": "99.00"})

    assert body(filing) == [
        "Rates",
        "3.1 Switched Access",
        "(A) Each minute costs $0.0100 at the end office. (R)",
        "(B) A charge must be billed within 2 years.",
        "Monthly",
        "- DS1 port $99.00 (I)",
        "Section Rate Amount Per",
        "Installation $50.00 trunk",
        "Nothing else is charged.",
    ]
    assert "(A) Each minute costs $0.012500 $0.0100 at the end office. (R)" in body(filing, "redline")
    assert letters(filing) == {"3": "(R) (I)"}
    assert found(filing, "Old figure") + found(filing, "Wording") == []


def test_a_figure_that_was_typed_twice_is_linked_for_the_next_revision():
    in_force("Each minute costs $ .012500 here.")
    filing = draft("own")
    write(filing, "3", text=revision("own", "3").text_to_revise, rates=rates(switching="0.0100"))

    assert body(filing)[1] == "Each minute costs $0.0100 here. (R)"
    assert letters(filing) == {"3": "(R)"}


def test_a_replaced_figure_is_found_in_the_prose_of_any_sheet():
    in_force(other="Switching at $0.012500 is billed monthly. A deposit is $95.00.")
    filing = draft("own")
    write(filing, "3", text=f"{TEXT} It was $0.0125.", rates=rates(switching="0.0100", port="90.00"))

    assert found(filing, "Old figure") == [("Sheet 3", True), ("Sheet 2", False)]


def test_a_change_of_terms_marks_its_paragraph_and_needs_new_words():
    in_force()
    filing = draft("own")
    write(filing, "3", text=f"{TEXT} Ever.", terms=limitation(3))
    assert "(B) A charge must be billed within 2 years. (C)" in body(filing)
    assert ["linked to them does not" in each.message for each in findings(filing, "Wording")] == [True]

    write(filing, "3", text=TEXT.replace("2 years", "3 years"))
    assert findings(filing, "Wording") == []


def test_terms_that_no_paragraph_states_are_pointed_out():
    in_force("Bills are sent monthly.")
    write(filing := draft("own"), "3", text="Bills are sent often.", terms=limitation(3))

    assert ["No paragraph is linked" in each.message for each in findings(filing, "Wording")] == [True]


def test_a_rate_in_words_cannot_change_unseen():
    in_force("Installation costs fifty dollars. {{in words: install}}")

    assert found(draft("own", rates={"install": "60.00"}), "Wording") == [("Sheet 3", True)]


def test_a_tag_for_a_rate_that_is_gone_must_be_mended():
    in_force()
    write(filing := draft("own"), "3", rates=rates(port=""))

    assert found(filing, "Wording") == [("Sheet 3", True)]


def test_a_correction_that_drops_a_rate_keeps_its_figure_in_the_text():
    in_force()

    corrected = revision_correct(
        revision=revision("own", "3"), rates=rates(port=""), reason="Not ours", source="File"
    )

    assert "DS1 port\t$95.00" in corrected.text


def test_words_bullets_print_and_a_character_that_the_font_lacks_must_be_mended():
    in_force()
    write(filing := draft("own"), "2", text="\uf0b7\tBills are sent monthly, at ≤ ½ § ✓.")
    assert body(filing)[1].startswith("• Bills are sent monthly")
    assert findings(filing, "Character") == []

    write(filing, "2", text="Bills 账 are sent.")
    [finding] = findings(filing, "Character")
    assert finding.blocks
    assert "“账” (U+8D26)" in finding.message


def test_the_tariff_in_force_prints_as_it_was_filed_even_after_a_correction():
    in_force()
    filing = draft("own", rates={"switching": "0.0100"})
    write(filing, "3", text=TEXT.replace("Nothing else", "No tax"))
    filed = pdf_pages(DOCUMENTS["clean-sheets"](filing))[-1]
    accepted(filing)
    sheet = revised(filing).revision

    assert pdf_pages(sheets_pdf(as_filed([sheet]))) == [filed]
    corrected = revision_correct(
        revision=sheet, text=f"Left out.\n\n{sheet.text}", reason="Typing", source="File"
    )
    assert pdf_pages(sheets_pdf(as_filed([corrected]))) == [filed.replace("Rates 3.1", "Rates Left out. 3.1")]
    assert "Issued by: General Manager" in filed
    assert "No tax is charged. (C)" in filed


@pytest.mark.parametrize(
    ("added", "warnings"),
    [
        ("Originating $0.0388010 $0.0388010 See FCC", 1),
        ("Originating\t$0.0388010\t$0.0388010", 0),
        ("As set forth in FCC No. (N) 13.", 1),
        ("It may be amended. (T)", 1),
        ("(N) Notices are in writing, as in (R) below.", 0),
    ],
)
def test_what_a_scan_left_in_the_text_is_pointed_out(added, warnings):
    in_force()
    filing = draft("own")
    write(filing, "3", text=f"{TEXT}\n\n{added}")

    assert found(filing, "Layout") == [("Sheet 3", False)] * warnings
