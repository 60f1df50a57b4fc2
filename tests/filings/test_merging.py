"""Bringing a draft up to date, and carrying a correction to the revisions that copied the mistake."""

from decimal import Decimal

import pytest

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.filings.services import drafting, workflow
from carriers.tariffs.models import Rate, Term
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.selectors.comparing import Content
from carriers.tariffs.selectors.copies import copies_of_mistakes
from carriers.tariffs.selectors.merging import Merge, Side
from carriers.tariffs.services import past_revision_record, revision_correct
from carriers.tariffs.services.carrying import correction_carry
from tests.support import business
from tests.support.business import day
from tests.support.filings import accepted, draft, findings, founded, person, revised, write
from tests.support.sheets import editor_data, rate_field, revision

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

BILLS = "2.1 The Company sends a bill each month, and the customer pays it within 30 days."
TESTS = "2.2 The Company may test a line at a time that suits both parties."
DEPOSITS = "2.3 A deposit earns interest."
REFUNDS = "2.4 Refunds are made by check."
LATER, SOONER = BILLS.replace("30", "45"), BILLS.replace("30", "20")
MUST = TESTS.replace("may", "must")


def text(*paragraphs):
    return "\n\n".join(paragraphs)


@pytest.mark.parametrize(
    ("ours", "theirs", "merged", "clashes"),
    [
        ([LATER, TESTS], [BILLS, MUST], [LATER, MUST], 0),
        ([LATER, TESTS], [LATER, MUST], [LATER, MUST], 0),
        ([TESTS], [BILLS, MUST, DEPOSITS], [MUST, DEPOSITS], 0),
        ([BILLS, TESTS, REFUNDS], [BILLS, TESTS, DEPOSITS], [BILLS, TESTS, DEPOSITS, REFUNDS], 0),
        ([BILLS, TESTS, DEPOSITS], [BILLS, TESTS, DEPOSITS], [BILLS, TESTS, DEPOSITS], 0),
        ([BILLS, f"  {TESTS}"], [LATER, TESTS], [LATER, f"  {TESTS}"], 0),
        ([LATER, TESTS], [SOONER, MUST], [LATER, MUST], 1),
        ([BILLS], [BILLS, MUST], [BILLS], 1),
        ([BILLS, TESTS, DEPOSITS], [BILLS, TESTS, "2.3 No line is resold."], [BILLS, TESTS, DEPOSITS], 1),
    ],
)
def test_text_merges_by_paragraph(ours, theirs, merged, clashes):
    merge = Merge(*(Content("Rules", text(*side)) for side in ([BILLS, TESTS], ours, theirs)))
    assert (merge.content.text, len(merge.clashes)) == (text(*merged), clashes)


def test_a_table_merges_by_row():
    merge = Merge(*(Content("Rules", f"Day\t{one}\nNight\t{two}") for one, two in ("12", "32", "14")))
    assert (merge.content.text, merge.clashes) == ("Day\t3\nNight\t4", [])


@pytest.mark.parametrize(("theirs", "clashes"), [({"usoc": "PT8"}, 0), ({"unit": "year"}, 1)])
def test_a_new_figure_clashes_with_a_new_unit_and_not_with_a_new_description(theirs, clashes):
    base = Rate(code="port", name="Port", kind="monthly", unit="month", amount=Decimal(5))
    sides = base, unsaved_copy(base, amount=Decimal(4)), unsaved_copy(base, **theirs)
    merge = Merge(*(Content(rates=[rate]) for rate in sides))
    [rate] = merge.content.rates
    assert (rate.amount, rate.usoc, len(merge.clashes)) == (4, theirs.get("usoc", ""), clashes)


def test_terms_merge_by_field():
    sides = {"days": 30}, {"days": 20}, {"days": 30, "holidays": ["New Year"]}
    [term] = Merge(*(Content(terms=[Term(kind="payment", values=each)]) for each in sides)).content.terms
    assert (term.values["days"], term.values["holidays"]) == (20, ["New Year"])


@pytest.fixture
def late():
    """A draft that gives 45 days to pay."""
    accepted(founded({"2": text(BILLS, TESTS)}))
    write(filing := draft("own", effective="2026-06-01"), "2", text=text(LATER, TESTS))
    return filing


def overtake(filing, *paragraphs):
    write(other := draft("own", "26-2"), "2", text=text(*paragraphs))
    accepted(other)
    filing.refresh_from_db()


def test_another_filings_accepted_paragraph_is_kept(late):
    overtake(late, BILLS, MUST)
    assert drafting.sheet_catch_up(entry=revised(late), user=person("analyst")) == []
    assert revised(late).revision.text == text(LATER, MUST)


def test_a_clash_blocks_review_until_it_is_settled(client, late):
    overtake(late, SOONER, MUST)
    assert drafting.sheet_catch_up(entry=revised(late), user=person("analyst"))
    with pytest.raises(Refusal, match=r"Both changed the paragraph “2\.1 The Company sends"):
        workflow.filing_submit(filing=late, user=person("analyst"))
    client.force_login(person("analyst"))
    [finding] = findings(late, "Sequence")
    page = client.post(finding.link, {"version": late.version}, follow=True)
    assert "<ins>20</ins>" in page.text
    sent = {field.name: field.value() for field in page.context["form"].hidden_fields()}
    assert "This field is required" in client.post(finding.link, sent).text
    wording = BILLS.replace("30", "35")
    assert (
        "You changed the wording"
        in client.post(finding.link, sent | {"clash-1": "ours", "clash-1-wording": wording}).text
    )
    client.post(finding.link, sent | {"clash-1": "reworded", "clash-1-wording": wording})
    assert revised(late).revision.text == text(wording, MUST)
    workflow.filing_submit(filing=late, user=person("analyst"))


def test_a_choice_holds_only_against_the_revision_that_was_shown(late):
    overtake(late, SOONER, TESTS)
    seen = str(revision("own", "2").pk)
    revision_correct(revision=revision("own", "2"), text=text(SOONER, MUST), reason="Misread", source="Copy")
    with pytest.raises(Refusal, match="changed on record again"):
        drafting.sheet_catch_up(
            entry=revised(late), user=person("analyst"), seen=seen, choices={"clash-1": Side.OURS}
        )


def test_a_sheet_that_was_withdrawn_meanwhile_is_not_revived_unasked(late):
    drafting.sheet_withdraw(filing=(other := draft("own", "26-2")), number="2", user=person("analyst"))
    accepted(other)
    step = {"entry": revised(late), "user": person("analyst")}
    assert drafting.sheet_catch_up(**step) == ["the whole of Sheet 2"]
    drafting.sheet_catch_up(**step, choices={"withdrawal": Side.THEIRS})
    assert late.contents() == []


def test_a_correction_of_only_a_note_does_not_hold_a_filing_up(late):
    revision_correct(revision=revision("own", "2"), note="Faint", reason="Noted", source="Copy")
    assert accepted(late).status == "accepted"


def record(level, *, number="269", paragraphs=(), **amounts):
    """A later revision of one of ctc's sheets, with some figures changed."""
    rates = [
        unsaved_copy(rate, amount=Decimal(amounts.get(rate.code.replace("-", "_"), rate.amount)))
        for rate in revision("ctc", number).rates.all()
    ]
    return past_revision_record(
        tariff=business.tariff("ctc"),
        number=number,
        level=level,
        effective_date=day(f"{2020 + level}-01-01"),
        rates=rates,
        **{"title": "Rates", "text": text(*paragraphs), "reason": "Filed", "source": "Copy"},
    )


def corrected(old, amount="0.01876", **changes):
    rates = [
        unsaved_copy(each, amount=Decimal(amount)) if each.code == "switching-ls2" else each
        for each in old.rates.all()
    ]
    return revision_correct(revision=old, rates=rates, reason="Misread", source="Copy", **changes)


def offered(correction):
    return [copy.revision.level for copy in copies_of_mistakes(correction)]


def test_a_correction_is_offered_to_the_revisions_that_copied_the_mistake(admin_client):
    address = link("tariffs_sheetrevision_correct", revision("ctc", "269").pk)
    first = record(1, transport_premium="0.012")
    second = record(2, transport_premium="0.011")
    record(3, switching_ls2="0.01")
    record(4, switching_ls2="0.01867")  # the same figure, by a filing of its own
    form = admin_client.get(address).context["form"]
    given = {rate_field(form, "switching-ls2", "amount"): "0.01876", "reason": "Misread", "source": "Copy"}
    offer = admin_client.post(address, editor_data(form, **given), follow=True)
    assert [copy.revision for copy in offer.context["copies"]] == [first, second]
    sheet = admin_client.post(offer.request["PATH_INFO"], {"revisions": [first.pk]}, follow=True)
    assert "1 later revision still has what was corrected" in sheet.text
    admin_client.post(offer.request["PATH_INFO"], {"revisions": [second.pk]})
    book = rate_book(business.tariff("ctc"))
    prices = [str(book.price("switching-ls2", day(f"{year}-06-01")).amount) for year in range(2020, 2025)]
    assert prices == ["0.01876", "0.01876", "0.01876", "0.01", "0.01867"]
    assert str(book.price("transport-premium", day("2022-06-01")).amount) == "0.011"
    with pytest.raises(Refusal, match="has been corrected since"):
        correction_carry(correction=offer.context["correction"], revisions=[second])


def test_a_revision_made_after_the_correction_did_not_copy_the_mistake():
    correction = corrected(revision("ctc", "269"))
    record(1, switching_ls2="0.01867")
    assert offered(correction) == []


def test_a_corrected_word_reaches_a_paragraph_that_was_reworded_elsewhere():
    first = record(1, paragraphs=[BILLS])
    record(2, paragraphs=[BILLS.replace("sends", "mails")])
    [copy] = copies_of_mistakes(corrected(first, "0.01867", text=LATER))
    assert copy.corrected.text == LATER.replace("sends", "mails")


def test_a_correction_follows_a_rate_that_moved_to_another_sheet():
    old = revision("ctc", "269")
    write(filing := draft(), "269", rates=old.rates.exclude(code="switching-ls2"))
    write(filing, "269.1", title="Switching", rates=old.rates.filter(code="switching-ls2"))
    accepted(filing)
    [copy] = copies_of_mistakes(corrected(old))
    assert (copy.revision.sheet.number, str(copy.corrected.rates[0].amount)) == ("269.1", "0.01876")


PRICED = "Premium switching costs $0.01867 a minute."


def test_a_new_figure_and_new_words_around_it_do_not_clash():
    record(1, paragraphs=[PRICED.replace("0.01867", "{{switching-ls2}}")])
    late = draft(effective="2026-06-01", rates={"switching-ls2": "0.01000"})
    reworded = revision("ctc", "269").text_to_revise.replace("costs", "is")
    accepted(write(draft(number="26-2"), "269", text=reworded).filing)
    assert drafting.sheet_catch_up(entry=revised(late), user=person("analyst")) == []
    assert revised(late).revision.prose == "Premium switching is $0.01000 a minute."


def test_a_carried_figure_is_corrected_in_the_prose_too():
    first = record(1, paragraphs=[PRICED])
    second = record(2, paragraphs=[PRICED, TESTS])
    correction = corrected(first, text=PRICED.replace("867", "876"))
    [carried] = correction_carry(correction=correction, revisions=[second])
    assert carried.prose == text("Premium switching costs $0.01876 a minute.", TESTS)
    assert offered(correction) == []
