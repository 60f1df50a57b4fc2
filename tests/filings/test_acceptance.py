"""Recording the commission's decision, and putting right one that was recorded wrongly."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from carriers.filings.checks import tariff_findings
from carriers.filings.services import drafting, workflow
from carriers.filings.services.decisions import acceptance_correct, decision_undo
from carriers.tariffs.models import Rate
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.services import revision_correct
from tests.support import business
from tests.support.business import day
from tests.support.filings import (
    accepted,
    draft,
    filed,
    findings,
    founded,
    peak_minutes,
    person,
    revised,
    write,
)
from tests.support.mending import post_agreeing, preview_of
from tests.support.sheets import revision

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

OLD, NEW = "0.01867", "0.01000"


@pytest.fixture
def cut():
    """Filed on 2026-01-02, to take effect on 2026-02-15."""
    return filed(draft(rates={"switching-ls2": NEW}))


def prices(*days, code="switching-ls2"):
    return [str(rate_book(business.tariff("ctc")).price(code, day(each)).amount) for each in days]


def redate(filing, effective, **options):
    given = {"day": day("2026-02-15"), "effective_date": day(effective), "note": "Mistyped"} | options
    acceptance_correct(filing=filing, user=person("analyst"), **given)


def undo(filing):
    decision_undo(filing=filing, user=person("analyst"), note="Wrong filing")


def test_acceptance_never_drops_a_correction_made_while_the_filing_waited(client, cut):
    old = revision("ctc", "269")
    rates = [
        unsaved_copy(r, amount=Decimal("0.02")) if r.code == "transport-premium" else r
        for r in old.rates.all()
    ]
    revision_correct(revision=old, rates=rates, reason="Misread", source="Stamped copy")
    with pytest.raises(Refusal, match=r"Original Sheet 269 has been corrected .* First choose Amend"):
        accepted(cut)
    client.force_login(person("analyst"))
    assert "Must mend" in client.get(link("filings_filing_step", cut.pk, "accept")).text
    workflow.filing_return(filing=cut, user=person("analyst"), note="Carry the correction")
    drafting.sheet_catch_up(entry=revised(cut), user=person("analyst"))
    accepted(filed(cut))
    assert prices("2026-03-01") + prices("2026-03-01", code="transport-premium") == [NEW, "0.02"]


def test_a_date_to_come_is_refused_unless_it_is_the_one_filed_or_ordered(cut):
    tomorrow = timezone.localdate() + timedelta(1)
    with pytest.raises(Refusal, match="has not come yet"):
        accepted(cut, day=tomorrow)
    with pytest.raises(Refusal, match=r"was filed to take effect on 2026-02-15, and .* has not come yet"):
        accepted(cut, day=day("2026-02-15"), effective_date=tomorrow)
    accepted(cut, day=day("2026-02-15"), effective_date=tomorrow, is_date_ordered=True)
    assert "by the commission's order" in cut.history.latest().history_change_reason


def test_a_suspension_outlasts_an_amendment(cut):
    step = {"filing": cut, "user": person("analyst")}
    workflow.filing_suspend(**step, effective_date=day("2026-09-01"))
    workflow.filing_return(**step, note="Substitute sheets")
    drafting.filing_update(**step, effective_date=day("2026-06-01"))
    with pytest.raises(Refusal, match="was suspended until 2026-09-01, and 2026-06-01 is before that"):
        accepted(filed(cut))
    assert prices("2026-10-01") == [OLD]


def test_only_an_order_shortens_the_notice(cut):
    early = {"day": day("2026-01-10"), "effective_date": day("2026-01-12")}
    with pytest.raises(Refusal, match="61-307 asks 30 days of notice, and 2026-01-12 gives 10"):
        accepted(cut, **early)
    accepted(cut, **early, is_date_ordered=True)
    assert prices("2026-01-11", "2026-01-12") == [OLD, NEW]


@pytest.mark.parametrize(
    ("step", "effective", "adjustment"),
    [("redate", "2026-02-05", "-8.67"), ("redate", "2026-03-15", "8.67"), ("undo", "", "8.67")],
)
def test_a_mistaken_acceptance_is_corrected_after_billing(admin_client, cut, step, effective, adjustment):
    """1,000 minutes lie on each side of 2026-02-15, and the cut is worth 8.67 on each."""
    account = business.account(start="2026-02-01")
    business.office()
    peak_minutes("2026-02-10", "2026-02-17")
    accepted(cut)
    [bill] = account_bill(account=account, day=day("2026-03-01"), issue=True).invoices
    address = link("filings_filing_step", cut.pk, step)
    given = {"version": cut.version, "day": "2026-02-15", "effective_date": effective, "note": "Mistyped"}
    assert preview_of(admin_client.post(address, given)).change == Decimal(adjustment)
    assert prices("2026-02-14", "2026-02-15") == [OLD, NEW]
    post_agreeing(admin_client, address, given)
    account.refresh_from_db()
    april, may = account_bill(account=account, day=day("2026-05-01"), issue=True).invoices
    assert (april.adjustments, may.adjustments) == (Decimal(adjustment), 0)
    business.command("verify")
    cited = bill.lines.get(rate_code="switching-ls2", revision__level=1).revision
    assert ("never took effect" in admin_client.get(cited.get_absolute_url()).text) == (step == "undo")


def test_a_corrected_date_moves_the_sheets_and_their_check_sheet(cut):
    redate(accepted(cut), "2026-03-15")
    assert prices("2026-03-14", "2026-03-15") == [OLD, NEW]
    assert {entry.revision.effective_date for entry in cut.contents()} == {day("2026-03-15")}
    assert [f for f in tariff_findings(cut.tariff, day("2026-03-01")) if f.topic == "Check sheet"] == []
    with pytest.raises(Refusal, match="dates on record"):
        redate(cut, "2026-03-15")
    with pytest.raises(Refusal, match="asks 30 days of notice"):
        redate(cut, "2026-01-15")


def test_the_date_of_a_filing_that_moves_a_rate_can_be_corrected():
    rates = list(Rate.objects.filter(revision__sheet__number="98"))
    write(filing := draft("sprint"), "98", rates=[])
    write(filing, "98.1", title="Moved", rates=rates)
    redate(accepted(filing), "2026-03-15")
    assert "Page 98," in str(rate_book(filing.tariff).rate("installation", day("2026-03-14")).citation)


def test_an_undone_acceptance_can_be_recorded_again(cut):
    undo(accepted(cut))
    assert (cut.status, prices("2026-12-01")) == ("filed", [OLD])
    assert [f for f in tariff_findings(cut.tariff, day("2026-12-01")) if f.topic == "Check sheet"] == []
    accepted(cut, effective_date=day("2026-03-01"))
    assert prices("2026-02-28", "2026-03-01") == [OLD, NEW]
    assert str(revised(cut)) == "1st Revised Sheet 269, cancels Original"


def test_what_a_later_filing_is_built_on_is_neither_undone_nor_passed(cut):
    accepted(cut)
    later = accepted(draft(number="26-2", effective="2026-04-01", rates={"switching-ls2": "0.009"}))
    with pytest.raises(Refusal, match="Undo the acceptance of Filing 26-2 first"):
        undo(cut)
    with pytest.raises(Refusal, match="cannot move to 2026-05-01"):
        redate(cut, "2026-05-01")
    assert prices("2026-03-01", "2026-04-01") == [NEW, "0.009"]
    undo(later), undo(cut)
    assert prices("2026-04-01") == [OLD]


def test_a_draft_begun_on_an_undone_acceptance_loses_its_changes_only(cut):
    accepted(cut)
    other = draft(number="26-2", effective="2026-04-01", rates={"transport-premium": "0.012"})
    undo(cut)
    workflow.filing_reject(filing=cut, user=person("analyst"), day=day("2026-03-01"), note="No study")
    [finding] = findings(other, "Sequence")
    assert finding.blocks
    assert "The acceptance of 1st Revised Sheet 269 has been undone" in finding.message
    drafting.sheet_catch_up(entry=revised(other), user=person("analyst"))
    accepted(other)
    assert prices("2026-04-01") + prices("2026-04-01", code="transport-premium") == [OLD, "0.012"]


def test_an_undone_adoption_gives_the_company_its_name_back():
    tariff = accepted(founded({"2": "Bills."})).tariff
    notice = {"number": "Title 1", "company": "Birch Fiber", "since": day("2026-01-01")}
    drafting.adoption_notice_add(filing=(filing := draft("own")), user=person("analyst"), **notice)
    undo(accepted(filing))
    tariff.refresh_from_db()
    assert tariff.company == "Alder Telephone"
    drafting.sheet_remove(entry=revised(returned(filing)), user=person("analyst"))
    assert filing.contents() == []


def returned(filing):
    workflow.filing_return(filing=filing, user=person("analyst"), note="Amended")
    return filing


def test_a_mistaken_rejection_is_undone(cut):
    workflow.filing_reject(filing=cut, user=person("analyst"), day=day("2026-02-01"), note="Wrong filing")
    undo(cut)
    accepted(cut)
    assert prices("2026-02-15") == [NEW]
