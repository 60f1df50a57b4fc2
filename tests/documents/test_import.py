from datetime import date
from decimal import Decimal

import pytest
from django.core.management import CommandError

from accesstariff.core.values.errors import Refusal
from carriers.documents.models import Document
from carriers.documents.services.acceptance import document_accept
from carriers.documents.services.review import (
    document_discard,
    document_import,
    sheet_review,
    sheet_split,
    sheets_mark,
)
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.selectors import revisions_in_force
from tests.support import business, shared
from tests.support import documents as made_up

pytestmark = pytest.mark.django_db


def imported(text=None, code="larkspur", user=None):
    content = text or made_up.as_text()
    return document_import(name="tariff.txt", content=content.encode(), code=code, user=user)[0]


def reviewed(document):
    ids = document.sheets.filter(state="to-review").values_list("pk", flat=True)
    sheets_mark(document=document, ids=set(ids), state="reviewed")
    return document


def in_force(tariff, day="2026-01-01"):
    return {revision.sheet.number: revision for revision in revisions_in_force(tariff, business.day(day))}


def switching(amount="0.012500"):
    return Rate(
        code="switching", name="Local switching", kind="usage", applies="minutes", amount=Decimal(amount)
    )


def test_the_command_makes_one_draft_however_often_it_runs_and_nothing_counts(tmp_path):
    path = tmp_path / "tariff.pdf"
    path.write_bytes(made_up.as_pdf())

    report = business.command("import_tariff", path, "--code", "larkspur")

    assert [(sheet["number"], sheet["revision"]) for sheet in report["sheets"]] == made_up.NUMBERS
    assert [(warning["sheet"], warning["kind"]) for warning in report["warnings"]] == [("3", "check-sheet")]
    assert business.command("import_tariff", path, "--code", "Larkspur") == report
    assert (Document.objects.count(), Tariff.objects.count(), SheetRevision.objects.count()) == (1, 0, 0)


@pytest.mark.parametrize(
    ("name", "code", "cause"),
    [
        ("absent.txt", "new", "absent.txt: No such file"),
        ("tariff.txt", "two words", "cannot be a tariff's code"),
        ("tariff.txt", "sprint-fcc", "only referred to"),
    ],
)
def test_the_command_refuses(tmp_path, name, code, cause):
    business.tariff("sprint")
    (tmp_path / "tariff.txt").write_text(made_up.as_text())

    with pytest.raises(CommandError, match=cause):
        business.command("import_tariff", tmp_path / name, "--code", code)
    assert not Document.objects.exists()


def test_acceptance_waits_for_review_and_records_only_the_rates_that_were_entered():
    document = imported()
    with pytest.raises(Refusal, match="5 sheets still to review"):
        document_accept(document=document, name="Tariff No. 1")
    sheet_review(sheet=document.sheets.get(number="3"), version=0, rates=[switching()])
    sheets_mark(document=document, ids=[document.sheets.get(number="2.1").pk], state="left-out")

    tariff = document_accept(document=reviewed(document), name="Tariff No. 1", federal_name="F.C.C. No. 1")

    sheets = in_force(tariff)
    assert [(number, each.level) for number, each in sheets.items()] == [
        ("Title", 0),
        ("1", 1),
        ("2", 0),
        ("3", 2),
    ]
    assert (sheets["3"].effective_date, sheets["3"].source) == (date(2024, 6, 3), "tariff.txt")
    assert [(rate.code, rate.shown) for rate in Rate.objects.all()] == [("switching", "$0.012500")]
    assert tariff.federal.code == "larkspur-fcc"
    with pytest.raises(Refusal, match="has been accepted"):
        document_accept(document=document)


def test_a_refusal_leaves_nothing_half_done():
    document = reviewed(imported(made_up.as_text() + "\fOriginal Sheet No. 4\nNo date is printed here."))

    with pytest.raises(Refusal, match="Original Sheet 4 has no effective date"):
        document_accept(document=document, name="Tariff No. 1")
    assert not Tariff.objects.exists()

    sheet = in_force(document_accept(document=document, name="No. 1", assumed_date=date(2020, 4, 1)))["4"]
    assert (sheet.effective_date, sheet.is_date_assumed) == (date(2020, 4, 1), True)


def test_two_sheets_cannot_share_a_number_and_revision_or_a_rate_code():
    document = imported()
    sheet_review(sheet=document.sheets.get(number="2.1"), version=0, number="2", rates=[switching()])
    sheet_review(sheet=document.sheets.get(number="3"), version=0, rates=[switching()])

    with pytest.raises(
        Refusal, match=r"Several sheets are numbered 2\..*\nThe rate switching is on 2 sheets"
    ):
        document_accept(document=reviewed(document), name="Tariff No. 1")


def test_text_is_attached_to_a_starter_whose_rates_and_dates_stay():
    tariff = business.tariff("sprint")
    before = in_force(tariff)["97"]
    text = "1st Revised Page 97\nEffective: August 9, 2014\nLocal switching is a composite rate."

    document_accept(document=reviewed(imported(text, "sprint")))

    after = in_force(tariff)["97"]
    assert (after.corrects, after.text) == (before, "Local switching is a composite rate.")
    assert after.effective_date == date(2014, 7, 31)
    fields = ["code", "amount", "cell", "is_uncertain"]
    assert list(after.rates.values(*fields)) == list(before.rates.values(*fields)) != []

    document_accept(document=reviewed(imported(text + "\n", "sprint")))
    assert in_force(tariff)["97"] == after


@pytest.mark.parametrize(
    ("printed", "entered", "amount", "is_uncertain"),
    [
        ("0.0125", [], "0.012500", False),
        ("0.0100", [], "0.012500", True),
        ("0.0100", ["0.0100"], "0.0100", False),
    ],
)
def test_a_later_revision_takes_over_rates_and_holds_those_it_does_not_print(
    printed, entered, amount, is_uncertain
):
    first = imported()
    sheet_review(sheet=first.sheets.get(number="3"), version=0, rates=[switching()])
    tariff = document_accept(document=reviewed(first), name="Tariff No. 1")
    later = imported(f"3rd Revised Sheet No. 3\nEffective: July 1, 2025\nLocal switching ${printed}")
    sheet_review(sheet=later.sheets.get(), version=0, rates=[switching(each) for each in entered])

    document_accept(document=later)

    rate = in_force(tariff)["3"].rates.get()
    assert (rate.revision.level, f"{rate.amount:f}", rate.is_uncertain) == (3, amount, is_uncertain)
    assert not in_force(tariff, "2025-06-30")["3"].rates.get().is_uncertain


def test_an_inferred_number_is_marked_on_record():
    document = imported("Original Sheet 1\nOne applies.\fTwo applies.\fOriginal Sheet 3\nThree applies.")

    tariff = document_accept(document=reviewed(document), name="No. 1", assumed_date=date(2020, 1, 1))

    assert ["inferred" in revision.note for revision in in_force(tariff).values()] == [False, True, False]


def test_a_sheet_is_split_where_a_header_was_lost():
    document = imported()

    sheet_split(sheet=document.sheets.get(number="2.1"), version=0, line=1, number="2.2")

    assert [(sheet.number, sheet.text[:12]) for sheet in document.sheets.all()][3:] == [
        *(("2.1", "1.1 Deposits"), ("2.2", "Effective Ju"), ("3", "2.1 Switched"))
    ]


def test_two_reviewers_do_not_overwrite_each_other():
    document = imported()
    mine, theirs = document.sheets.get(number="2"), document.sheets.get(number="2")
    sheet_review(sheet=theirs, version=0, title="Theirs")

    with pytest.raises(Refusal, match="Someone has changed"):
        sheet_review(sheet=mine, version=0, title="Mine")


def test_a_discarded_file_can_be_imported_afresh():
    first = imported()
    document_discard(document=first)

    assert imported() != first
    with pytest.raises(Refusal, match="has been discarded"):
        reviewed(first)


def test_a_limited_user_imports_only_for_their_own_carriers():
    business.tariff("sprint")
    user = business.staff("analyst", carriers=[business.carrier()])

    with pytest.raises(Refusal, match="your carriers"):
        imported(code="sprint", user=user)
    tariff = document_accept(document=reviewed(imported(user=user)), name="No. 1", user=user)
    assert list(tariff.carriers.all()) == [business.carrier()]


@pytest.mark.parametrize("code", ["sprint", "irec"])
def test_a_starter_takes_its_filed_text_and_keeps_its_rates(code):
    def rates():
        return {
            (number, rate.code, rate.issuer_id, rate.amount)
            for number, revision in in_force(tariff).items()
            for rate in revision.rates.all()
        }

    tariff = business.tariff(code)
    before = rates()
    business.command("import_tariff", shared("tariffs", code, "text.txt"), "--code", code)

    document_accept(document=reviewed(Document.objects.get()), assumed_date=date(2002, 12, 27))

    assert rates() == before
    assert "late" in in_force(tariff)["28" if code == "sprint" else "69"].text


def test_a_filed_tariff_is_not_taken_for_the_federal_companion():
    Tariff.objects.create(code="larkspur-fcc", name="Filed here")
    with pytest.raises(Refusal, match="needs the code larkspur-fcc, which is taken"):
        document_accept(document=reviewed(imported()), name="Tariff No. 1", federal_name="F.C.C. No. 1")


def test_a_file_over_the_limit_is_refused_for_its_size(monkeypatch):
    monkeypatch.setattr("carriers.documents.services.review.MAX_MEGABYTES", 1)
    with pytest.raises(Refusal, match=r"big\.pdf: A file may have 1 MB at most"):
        document_import(name="big.pdf", content=b"%PDF-1.7".ljust(2**20 + 1), code="larkspur")
