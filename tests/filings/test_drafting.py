import pytest
from django.core.exceptions import ValidationError

from accesstariff.core.values.errors import Refusal
from carriers.filings.checks import tariff_findings
from carriers.filings.models import FilingProfile
from carriers.filings.selectors import visible_filings
from carriers.filings.selectors.check_sheet import check_sheet_entries
from carriers.filings.services import drafting
from carriers.tariffs.models import Rate, Sheet, SheetRevision
from carriers.tariffs.selectors import rate_book, revisions_in_force
from carriers.tariffs.services import past_revision_record
from tests.support import business
from tests.support.business import day
from tests.support.filings import (
    accepted,
    draft,
    filed,
    founded,
    letters,
    paste,
    person,
    revised,
    write,
)

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

BILLS = "The Company sends a bill each month, and the customer pays it within 30 days of its date."
TESTS = "The Company may test a line at a time that suits both parties."


@pytest.fixture
def own():
    return accepted(founded({"2": f"{BILLS}\n\n{TESTS}", "3": "Reserved.", "4": "Reserved."})).tariff


def listed(tariff, on):
    texts = [each.text for each in revisions_in_force(tariff, day(on)) if each.title == "Check sheet"]
    return {number: name for text in texts for number, name in check_sheet_entries(text).items()}


@pytest.mark.parametrize(
    ("row", "letter"),
    [
        ("switching-ls2,0.01,minutes premium fgc fgd off-peak", "(R)"),
        ("switching-ls2,no charge,minutes premium fgc fgd off-peak", "(R)"),
        ("switching-ls2,0.02,minutes premium fgc fgd off-peak", "(I)"),
        ("switching-ls2,0.018670,minutes premium fgc fgd off-peak", "(T)"),
        ("switching-ls2,see FCC No. 1,minutes premium fgc fgd off-peak", "(C)"),
        ("switching-ls2,0.01,minutes", "(C)"),
    ],
)
def test_a_rate_takes_its_symbol_from_its_figures(row, letter):
    paste(filing := draft(), f"rate,amount,applies\n{row}")
    assert letters(filing) == {"269": letter}


def test_new_and_discontinued_rates():
    filing = draft()
    paste(filing, "sheet,rate,amount,name,kind\n42,report,25.00,Usage report,nonrecurring")
    drafting.sheet_withdraw(filing=filing, number="152", user=person("analyst"))
    assert letters(filing) == {"42": "(N)", "152": "(D)"}
    accepted(filing)
    assert "performance-data" not in rate_book(filing.tariff).on(day("2026-02-15")).rates
    assert listed(filing.tariff, "2026-02-15")["152"] == "1st Revised"


@pytest.mark.parametrize(("code", "number", "away"), [("united", "5-9", "(K)"), ("sprint", "98", "(M)")])
def test_a_moved_rate_takes_the_symbols_of_its_tariff(code, number, away):
    filing = draft(code)
    rates = list(Rate.objects.filter(revision__sheet__number=number))
    write(filing, number, rates=[])
    write(filing, f"{number}.1", title="Moved", rates=rates)
    assert letters(filing) == {number: away, f"{number}.1": "(M)"}


@pytest.mark.parametrize(
    ("old", "new", "letter"),
    [("sends", "mails", "(T)"), ("30", "45", "(C)"), ("may test", "must test", "(C)"), (TESTS, "", "(D)")],
)
def test_text_gets_a_proposal(own, old, new, letter):
    write(filing := draft("own"), "2", text=f"{BILLS}\n\n{TESTS}".replace(old, new))
    assert letters(filing) == {"2": letter}


def test_moved_text_is_marked_on_both_sheets(own):
    write(filing := draft("own"), "2", text=BILLS)
    write(filing, "2.1", title="Tests", text=TESTS)
    assert letters(filing) == {"2": "(M)", "2.1": "(M)"}


def test_a_change_carried_forward_within_thirty_days_is_reissued(own):
    write(first := draft("own"), "2", text=f"{BILLS.replace('30', '45')}\n\n{TESTS}")
    accepted(first)
    write(second := draft("own", "26-2", effective="2026-03-16"), "2", text=BILLS.replace("30", "45"))
    assert letters(second) == {"2": "(S) (D)"}
    drafting.filing_update(filing=second, user=person("analyst"), effective_date=day("2026-03-17"))
    assert letters(second) == {"2": "(D)"}


def test_the_symbol_of_a_rate_cannot_be_chosen():
    entry = revised(draft(rates={"switching-ls2": "0.09"}))
    with pytest.raises(Refusal, match="Only the changed paragraphs"):
        drafting.symbols_choose(entry=entry, meanings={"rate-switching-ls2": "text"}, user=person("analyst"))


def test_the_check_sheet_stars_this_filing_and_itself(own):
    write(filing := draft("own"), "3", text="Deposits.")
    write(filing, "3.1", title="Rules", text="More.")
    check = filing.contents()[0]
    assert str(check) == "1st Revised Sheet 1, cancels Original"
    assert check.revision.text.splitlines()[-2:] == [
        "1\t1st Revised*\t3\t1st Revised*\t4\tOriginal",
        "2\tOriginal\t3.1\tOriginal*",
    ]


@pytest.mark.parametrize(
    ("number", "title"), [("1", "Mine"), ("9", "Check sheet"), ("9", "CHECK LIST (Cont’d), Section 2")]
)
def test_a_check_sheet_cannot_be_typed(own, number, title):
    with pytest.raises(Refusal, match="computed"):
        write(draft("own"), number, title=title, text="3 Original")


def test_the_check_sheet_agrees_on_every_day_when_filings_overtake_each_other(own):
    write(slow := draft("own", effective="2026-06-01"), "3", text="Deposits.")
    write(quick := draft("own", "26-2", effective="2026-03-01"), "4", text="Refunds.")
    filed(slow), filed(quick)
    accepted(slow), accepted(quick)
    assert listed(own, "2026-02-28") == dict.fromkeys("1234", "Original")
    assert listed(own, "2026-03-01") == {
        "1": "2nd Revised",
        "2": "Original",
        "3": "Original",
        "4": "1st Revised",
    }
    assert listed(own, "2026-06-01") == {
        "1": "3rd Revised",
        "2": "Original",
        "3": "1st Revised",
        "4": "1st Revised",
    }
    assert quick.history.filter(history_change_reason__contains="Send the commission the substitute").exists()


def test_a_revision_recorded_behind_the_check_sheet_is_found(own):
    grounds = {"title": "Rules", "reason": "Found it", "source": "Stamped copy"}
    past_revision_record(tariff=own, number="3", level=1, effective_date=day("2025-01-01"), **grounds)
    [finding] = tariff_findings(own, day("2025-01-01"))
    assert "It is 1st Revised Sheet 3, but “Original” on the check sheet" in finding.message


def test_a_long_check_sheet_goes_on_to_inserts(own):
    for number in range(5, 180):
        sheet = Sheet.objects.create(tariff=own, number=str(number))
        dates = {"effective_date": day("2024-03-01"), "accepted_at": own.history.get().history_date}
        SheetRevision.objects.create(sheet=sheet, level=22, title="Rules", **dates)
    write(filing := draft("own"), "3", text="Deposits.")
    accepted(filing)
    assert [entry.revision.sheet.number for entry in filing.contents()] == ["1", "1.1", "3"]
    assert len(listed(own, "2026-02-15")) == 180


def test_only_the_check_sheets_that_would_be_wrong_are_reissued():
    first = accepted(draft(rates={"switching-ls2": "0.01"}))
    assert [entry.revision.sheet.number for entry in first.contents()] == ["2", "3", "4", "269"]
    second = accepted(draft(number="26-2", effective="2026-06-01", rates={"switching-ls2": "0.009"}))
    assert [entry.revision.sheet.number for entry in second.contents()] == ["2", "4", "269"]
    on_check_sheet = listed(second.tariff, "2026-06-01")
    assert [on_check_sheet[n] for n in ("2", "3", "4", "269")] == [
        "2nd Revised",
        "1st Revised",
        "2nd Revised",
        "2nd Revised",
    ]


def test_a_tariff_can_do_without_a_check_sheet():
    FilingProfile.objects.create(tariff=business.tariff("sprint"), check_sheet_number="")
    assert len(draft("sprint", rates={"installation": "50.00"}).contents()) == 1


def test_taking_out_an_insert_leaves_nothing_behind(own):
    entry = write(filing := draft("own"), "9", title="Rules", text="New.")
    drafting.sheet_remove(entry=entry, user=person("analyst"))
    assert (filing.contents(), own.sheets.count()) == ([], 4)


def test_a_table_changes_rates_on_several_sheets_or_none():
    filing = draft()
    with pytest.raises(Refusal, match="row 3, column amount: “lots” is not a number"):
        paste(filing, "rate\tamount\nswitching-ls2\t0.01\nct-voice-2w-monthly\tlots")
    with pytest.raises(Refusal, match="row 2, column rate: The tariff has no rate switchin"):
        paste(filing, "rate\tamount\nswitchin\t0.01")
    assert not filing.contents()
    paste(filing, "Rate\tAmount\nswitching-ls2\t$0.01\nct-voice-2w-monthly\t40.00\nlate-payment\t18")
    assert letters(filing) == {"269": "(R)", "270": "(I)"}


def test_a_number_is_used_once_in_a_tariff():
    draft(number="a-1")
    with pytest.raises(ValidationError, match="has a filing with that number already"):
        draft(number="A-1")


def test_a_copy_has_its_own_issuers_and_starts_as_originals():
    first = founded({"2": "Bills."}, code="shared")
    custer = first.tariff.issuers.create(code="custer", name="Custer")
    write(
        first,
        "3",
        title="Rates",
        rates=[
            Rate(code="lt", name="Transport", kind="usage", applies="minutes", amount="0.0269", issuer=custer)
        ],
    )
    write(second := draft(accepted(first).tariff.code), "2", text="Monthly bills.")
    filing = founded({}, source=accepted(second).tariff)
    assert list(map(str, filing.contents())) == [f"Original Sheet {number}" for number in "123"]
    assert filing.contents()[1].revision.text == "Monthly bills."
    book = rate_book(filing.tariff, "custer", drafts=[entry.revision for entry in filing.contents()])
    assert str(book.price("lt", day("2024-03-01")).amount) == "0.0269"
    assert not Rate.objects.filter(revision__sheet__tariff=filing.tariff, issuer=custer)


def test_one_issuing_carrier_files_only_for_itself():
    tariff, custer = business.tariff("irec"), business.carrier("CUSTER")
    tariff.carriers.add(custer)
    user, issuers = business.staff("custer", carriers=[custer]), {i.code: i for i in tariff.issuers.all()}
    mine, theirs = draft("irec", issuer=issuers["custer"]), draft("irec", "26-2", issuer=issuers["albion"])
    shared = draft("irec", "26-3")
    assert set(visible_filings(user)) == {mine, shared}
    assert [e.revision.sheet.number for e in paste(mine, "rate,amount\ncuster-lt-orig,0.02", user)] == ["309"]
    for filing, rate in [(mine, "albion-lt-orig"), (mine, "late-factor"), (theirs, "custer-lt-orig")]:
        with pytest.raises(Refusal, match="your carriers alone"):
            paste(filing, f"rate,amount\n{rate},0.01", user)


@pytest.mark.parametrize("title", ["Checklist for orders", "Check sheets for new customers", "Checking"])
def test_a_title_may_begin_like_a_check_sheets(own, title):
    write(filing := draft("own"), "9", title=title, text="Give the circuit.")
    assert letters(accepted(filing)) == {"9": "(N)"}
    assert listed(own, "2026-02-15")["9"] == "Original"


def test_a_withdrawn_sheet_stays_withdrawn_until_it_is_given_something_to_say(own):
    drafting.sheet_withdraw(filing=(filing := draft("own")), number="3", user=person("analyst"))
    unchanged = {"title": "Rules", "text": "", "rates": [], "terms": []}
    assert write(filing, "3", **unchanged).revision.is_withdrawn
    accepted(filing)
    with pytest.raises(Refusal, match="Sheet 3 is withdrawn"):
        write(second := draft("own", "26-2"), "3", **unchanged)
    assert not write(second, "3", text="Deposits.").revision.is_withdrawn
