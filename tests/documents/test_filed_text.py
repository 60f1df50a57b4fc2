"""The filed text over its starter. The figures in docs/importing-a-tariff.md come from here."""

import re
from dataclasses import replace
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from carriers.documents.models import Document
from carriers.documents.readers.matching import matched
from carriers.documents.rules.typesetting import typeset
from carriers.documents.selectors.placement import known_sheets
from carriers.documents.services.filed_text import filed_text_add
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.printing import as_filed
from carriers.tariffs.selectors import revisions_in_force
from carriers.tariffs.selectors.comparing import Content
from carriers.tariffs.services import past_revision_record
from tests.support import business, shared
from tests.support.documents import read
from tests.support.filings import accepted, draft, peak_minutes, write
from tests.support.sheets import revision

pytestmark = pytest.mark.django_db

PAYMENT = "2. Rules\n\n2.4.1 Payment\n\nA late bill bears interest at 0.000329 per day until it is paid.\n(C)"


def add(code, text):
    content = text.encode() if isinstance(text, str) else text
    return filed_text_add(name="text.txt", content=content, code=business.tariff(code).code)


def in_force(code):
    return {each.sheet.number: each for each in revisions_in_force(business.tariff(code), date(2026, 1, 1))}


def facts(code):
    """All that bills, or warns a reader, in every revision."""

    def of(each):
        rows = [*each.rates.values(), *each.terms.values()]
        provisions = [row | {"id": 0, "revision_id": 0, "amount": str(row.get("amount"))} for row in rows]
        note = re.sub(r"\n?The text was placed by its order.*", "", each.note)
        return each.title, each.is_withdrawn, each.is_date_assumed, note, provisions

    official = SheetRevision.objects.official().filter(sheet__tariff__code=code)
    return {(each.sheet_id, each.effective_date): of(each) for each in official}


def has_section(sheet, section):
    """A scan drops the dots of a number, or makes commas of them."""
    digits = re.findall(r"\d", re.match(r"[\d.]*", section)[0])
    return bool(re.search(rf"(?<![\d.]){'[.,]?'.join(digits)}(?!\d)", sheet.prose))


def as_listed(sheets):
    """For each line of the tariff's own contents and indexes, whether the sheet that it names has it."""
    for each in sheets.values():
        chapter = re.match(
            r"Index (\d+)|Contents$|", each.sheet.number if "Index" in each.sheet.number else each.title
        )
        entries = re.findall(r"(?m)^\s*(\d+\.[\d.]+)?\s([^\n\d]+?)\s(\d+(?:-\d+)?)\s*$", each.prose)
        for section, subject, page in entries if chapter[0] else []:
            named = sheets.get(page) or sheets.get(f"{chapter[1] or section.partition('.')[0]}-{page}")
            if named and named.text and section:
                yield has_section(named, section)
            elif named and named.text and chapter[1]:
                yield re.sub(r"\W", "", subject.lower()) in re.sub(r"\W", "", named.prose.lower())


@pytest.mark.lengthy
@pytest.mark.parametrize(
    ("code", "with_text", "listed_elsewhere"),
    [("sprint", 127, 0), ("ctc", 272, 2), ("irec", 334, 6), ("united", 295, 1), ("lumen", 109, 1)],
)
def test_a_starter_takes_its_text_and_keeps_all_else(code, with_text, listed_elsewhere):
    business.tariff(code)
    before = facts(code)

    add(code, shared("tariffs", code, "text.txt").read_bytes())

    assert facts(code) == before
    sheets = in_force(code)
    contents = {each: Content.of(each) for each in sheets.values() if each.text}
    listed = list(as_listed(sheets))
    amounts = [
        each.states(rate) for each in contents.values() for rate in each.rates if rate.amount is not None
    ]
    terms = [
        has_section(sheet, term.section)
        for sheet, each in contents.items()
        for term in each.terms
        if term.section
    ]
    print(
        code, len(contents), *(f"{sum(each)} of {len(each)}" for each in (listed, amounts, terms)), sep=" | "
    )
    assert len(contents) == with_text
    assert listed.count(False) <= listed_elsewhere < len(listed) / 4
    assert sum(amounts) >= 0.9 * len(amounts) > 0
    assert sum(terms) >= 0.8 * len(terms) > 0


def test_the_text_changes_no_bill():
    account = business.account()
    business.office()
    peak_minutes("2026-01-14", "2026-02-10")
    [january] = account_bill(account=account, day=date(2026, 2, 1), issue=True).invoices

    add("ctc", shared("tariffs", "ctc", "text.txt").read_bytes())

    account.refresh_from_db()
    [february] = account_bill(account=account, day=date(2026, 3, 1), issue=True).invoices
    charged = [[(line.rate_code, line.amount) for line in each.lines.all()] for each in (january, february)]
    assert charged[0] == charged[1] != []


@pytest.mark.parametrize(("code", "misplaced"), [("sprint", 0), ("ctc", 5), ("irec", 6), ("united", 0)])
def test_sheets_find_their_places_with_every_header_hidden(code, misplaced):
    tariff = business.tariff(code)
    sheets = read(shared("tariffs", code, "text.txt").read_bytes()).sheets
    hidden = [
        replace(sheet, number="", basis="none", level=None, pages=[at]) for at, sheet in enumerate(sheets)
    ]

    places = {
        at: sheet for sheet in matched(hidden, known_sheets(tariff), tariff.company) for at in sheet.pages
    }

    headed = [(sheet.number, places[at]) for at, sheet in enumerate(sheets) if sheet.basis == "header"]
    wrong = [found for number, found in headed if found.number != number]
    unwarned = [found.number for found in wrong if found.basis == "content" and not found.warnings]
    assert len(wrong) <= misplaced
    assert unwarned == []


def test_the_step_from_the_tariffs_page_links_figures_and_keeps_old_symbols_in_the_margin(admin_client):
    tariff = business.tariff("sprint")
    address = link("documents_document_filed_text", tariff.pk)
    assert address in admin_client.get(tariff.get_absolute_url()).text

    def send():
        upload = SimpleUploadedFile("filed.txt", f"Original Page 28\n{PAYMENT}".encode())
        return admin_client.post(address, {"upload": upload}, follow=True).text

    assert "The text of 1 page is on record." in send()
    sheet = revision("sprint", "28")
    assert "interest at {{late-factor}} per day" in sheet.text
    assert [row.symbol for block in as_filed([sheet])[0].blocks() for row in block.rows] == ["", "", "(C)"]
    assert "margin" not in sheet.text_to_revise
    assert "nothing has changed" in send()
    assert revision("sprint", "28") == sheet


def test_the_command_leaves_out_what_would_replace_text_or_change_a_bill(tmp_path):
    add("sprint", f"Original Page 28\n{PAYMENT}")
    before = facts("sprint")
    path = tmp_path / "later.txt"
    path.write_text(f"Original Page 28\n{PAYMENT} Or more.\f2nd Revised Page 97\n8.3.5 Switching\n$0.0388010")

    report = business.command("import_tariff", path, "--code", "sprint", "--attach")

    causes = [warning["message"][:26] for warning in report["warnings"] if warning["kind"] == "left-out"]
    assert causes == ["The sheet has text already", "It is not the revision on "]
    assert facts("sprint") == before


def test_a_scan_gives_its_text_to_the_revision_that_it_shows_and_not_to_one_filed_since():
    write(filing := draft("sprint", rates={"late-factor": "0.000100"}), "28")
    accepted(filing)

    add("sprint", f"Page 28\n{PAYMENT}")

    revisions = SheetRevision.objects.official().filter(sheet__number="28")
    assert {each.level: "0.000329" in each.prose for each in revisions} == {0: True, 1: False}


def test_the_unnumbered_sheets_of_an_earlier_import_are_withdrawn_once_their_text_has_its_place():
    grounds = {
        "title": "Payment",
        "effective_date": date(2012, 7, 13),
        "reason": "Imported",
        "source": "text.txt",
    }
    past_revision_record(tariff=business.tariff("sprint"), number="Unnumbered 3", text=PAYMENT, **grounds)

    add("sprint", f"Original Page 28\n{PAYMENT}")

    assert revision("sprint", "Unnumbered 3").is_withdrawn


@pytest.mark.parametrize(("code", "other"), [("ctc", "sprint"), ("lumen", "sprint"), ("united", "lumen")])
def test_the_text_of_another_tariff_is_refused(code, other):
    with pytest.raises(Refusal, match="does not look like"):
        add(code, shared("tariffs", other, "text.txt").read_bytes())
    assert not Document.objects.exists()


def test_scanned_text_is_given_back_its_shape():
    scanned = (
        "- 4. Charges (Cont'd)\n  - Access Orders 4.2.1\n\nA.\n"
        "Each order that the customer places with the company is\n"
        "priced as follows:\n(T)\n\nMonthly\nNonrecurring\n\n1.\nTrunks\n\n-\nDS1\n$  4.85\n20.00\n"
    )
    assert typeset(scanned).split("\n\n") == [
        "4. Charges (Cont'd)",
        "  4.2.1 Access Orders",
        "    A. Each order that the customer places with the company is priced as follows: {{margin: T}}",
        "\tMonthly\tNonrecurring\n      1. Trunks\n        - DS1\t$4.85\t20.00",
    ]
