from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.values.errors import Refusal
from billing.runs.services import account_bill
from carriers.filings.models import Filing, FilingProfile
from carriers.filings.services import drafting, workflow
from carriers.tariffs.selectors import rate_book
from carriers.tariffs.services import revision_correct
from tests.support import business
from tests.support.business import day
from tests.support.filings import (
    accepted,
    draft,
    filed,
    findings,
    paste,
    peak_minutes,
    person,
    revised,
    write,
)
from tests.support.sheets import revision

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]


@pytest.fixture
def cut():
    return draft(rates={"switching-ls2": "0.01000"})


def price(on, code="switching-ls2"):
    return str(rate_book(business.tariff("ctc")).price(code, day(on)).amount)


def test_the_revision_number_follows_the_one_on_record():
    first = accepted(draft("sprint", rates={"local-switching-direct-orig": "0.03"}))
    second = draft("sprint", "26-2", "2026-03-01", "2026-04-01", {"local-switching-direct-orig": "0.02"})
    assert str(revised(first)) == "2nd Revised Page 97, cancels 1st Revised"
    assert str(revised(second)) == "3rd Revised Page 97, cancels 2nd Revised"


def test_only_an_accepted_revision_bills_and_only_from_its_date(cut):
    filed(cut)
    assert price("2026-03-01") == "0.01867"
    accepted(cut, day=day("2026-01-20"))
    assert [price("2026-02-14"), price("2026-02-15")] == ["0.01867", "0.01000"]


def test_late_acceptance_corrects_the_billed_period_once(cut):
    account = business.account(start="2026-02-01")
    business.office()
    peak_minutes("2026-02-10", "2026-02-17")
    account_bill(account=account, day=day("2026-03-01"), issue=True)
    accepted(cut, day=day("2026-03-10"))
    account.refresh_from_db()
    april, may = account_bill(account=account, day=day("2026-05-01"), issue=True).invoices
    # The 1,000 minutes after the cut were billed at 0.01867, and owe 0.01.
    assert (april.adjustments, may.adjustments) == (Decimal("-8.67"), 0)


def test_an_accepted_filing_is_permanent(cut):
    accepted(cut)
    with pytest.raises(Refusal, match="is now “accepted”"):
        write(cut, "269", text="Changed")
    with pytest.raises(Refusal, match="is now “accepted”"):
        workflow.filing_withdraw(filing=cut, user=person("analyst"), note="Too late")
    with pytest.raises(Refusal, match="is final"):
        revised(cut).revision.save()


def test_steps_cannot_be_skipped(cut):
    with pytest.raises(Refusal, match="needs it to be “in review”"):
        workflow.filing_approve(filing=cut, user=person("manager"))
    with pytest.raises(Refusal, match="needs it to be “filed"):
        workflow.filing_accept(filing=cut, user=person("analyst"), day=day("2026-02-01"))


@pytest.mark.parametrize(("sender", "cause"), [("analyst", "sent it"), ("manager", "edited it last")])
def test_neither_author_nor_sender_approves(cut, sender, cause):
    workflow.filing_submit(filing=cut, user=person(sender))
    with pytest.raises(Refusal, match=cause):
        workflow.filing_approve(filing=cut, user=person("analyst"))


def test_a_one_person_office_approves_its_own_draft(cut):
    FilingProfile.objects.create(tariff=cut.tariff, needs_second_person=False)
    workflow.filing_approve(filing=cut, user=person("analyst"))
    assert cut.status == "approved"


def test_approval_is_of_the_version_that_was_read(cut):
    workflow.filing_submit(filing=cut, user=person("analyst"))
    read = cut.version
    workflow.filing_return(filing=cut, user=person("analyst"), note="One more change")
    paste(cut, "rate,amount\nswitching-ls2,0.09")
    workflow.filing_submit(filing=cut, user=person("analyst"))
    with pytest.raises(Refusal, match="has changed since you opened it"):
        workflow.filing_approve(filing=cut, user=person("manager"), version=read)


def test_suspension_and_deferral_move_the_effective_date(cut):
    step = {"filing": filed(cut), "user": person("analyst")}
    workflow.filing_defer(**step, day=day("2026-02-01"), effective_date=day("2026-03-01"))
    with pytest.raises(Refusal, match="later than 2026-03-01"):
        workflow.filing_suspend(**step, effective_date=day("2026-02-20"))
    workflow.filing_suspend(**step, effective_date=day("2026-09-01"))
    assert price("2026-10-01") == "0.01867"
    lifted = {"day": day("2026-06-01"), "effective_date": day("2026-06-10")}
    with pytest.raises(Refusal, match="was suspended until 2026-09-01, and 2026-06-10 is before that"):
        accepted(cut, **lifted)
    accepted(cut, **lifted, is_date_ordered=True)
    assert [price("2026-06-09"), price("2026-06-10")] == ["0.01867", "0.01000"]


def test_acceptance_cannot_precede_the_filing(cut):
    with pytest.raises(Refusal, match="before Filing 26-1 was filed"):
        accepted(cut, day=day("2026-01-01"))
    with pytest.raises(ValidationError, match="before the issue date"):
        accepted(cut, effective_date=day("2025-01-01"))


def test_a_rejected_filing_frees_its_sheets_and_their_numbers(cut):
    workflow.filing_reject(filing=filed(cut), user=person("analyst"), day=day("2026-02-01"), note="No study")
    again = accepted(draft(number="26-2", rates={"switching-ls2": "0.01500"}))
    assert str(revised(again)) == "1st Revised Sheet 269, cancels Original"
    assert price("2026-03-01") == "0.01500"


def test_two_filings_on_one_sheet_are_caught_and_the_later_keeps_both_changes(cut):
    other = draft(number="26-2", effective="2026-04-01", rates={"transport-premium": "0.01200"})
    assert [finding.blocks for finding in findings(other, "Two filings")] == [False]
    filed(cut)
    with pytest.raises(Refusal, match=r"Sheet 269: Filing 26-1 \(filed\) also revises it"):
        filed(other)
    accepted(cut)
    with pytest.raises(Refusal, match="1st Revised Sheet 269 has come on record"):
        filed(other)
    assert drafting.sheet_catch_up(entry=revised(other), user=person("analyst")) == []
    accepted(other)
    assert str(revised(other)) == "2nd Revised Sheet 269, cancels 1st Revised"
    assert [price("2026-04-01"), price("2026-04-01", "transport-premium")] == ["0.01000", "0.01200"]


def test_catching_up_names_what_both_changed(cut):
    other = draft(number="26-2", effective="2026-04-01", rates={"switching-ls2": "0.00900"})
    accepted(cut)
    clashes = drafting.sheet_catch_up(entry=revised(other), user=person("analyst"))
    assert clashes == ["Local switching LS2, premium; FGC and FGD"]


def test_an_unknown_revision_number_is_asked_for_and_never_guessed():
    filing = draft("lumen", rates={"late-payment-factor": "0.0003"})
    with pytest.raises(Refusal, match="Sheet 2-26: Its present revision number is not on record"):
        filed(filing)
    revision_correct(revision=revision("lumen", "2-26"), level=2, reason="Read it", source="Stamped copy")
    drafting.sheet_catch_up(entry=revised(filing), user=person("analyst"))
    assert str(revised(filed(filing))) == "3rd Revised Sheet 2-26, cancels 2nd Revised"


def test_history_names_who_did_each_step_and_the_files_are_kept(cut):
    accepted(cut, uploads=[SimpleUploadedFile("stamped.pdf", b"%PDF stamped")])
    lines = [(x.history_user.username, x.history_change_reason) for x in cut.history.order_by("version")]
    assert [(who, deed.split()[0].strip(".,")) for who, deed in lines] == [
        ("analyst", "Begun"),
        ("analyst", "Changed"),
        ("analyst", "Sent"),
        ("manager", "Approved"),
        ("analyst", "Filed"),
        ("analyst", "Accepted"),
    ]
    assert [each.name for each in attachments_of(cut)] == ["ctc-26-1-as-filed-2026-01-02.zip", "stamped.pdf"]


def test_the_api_asks_the_desks_permissions_for_sending_back_and_withdrawing(client):
    client.force_login(business.staff("drafter", "view_filing", "change_filing"))
    drafted, pending = draft(number="26-2"), draft(number="26-3")
    Filing.objects.filter(pk=pending.pk).update(status=Filing.Status.FILED)

    def posted(filing, action):
        return client.post(f"/api/v1/filings/{filing.pk}/{action}/", {"note": "Why"}).status_code

    assert (posted(pending, "send-back"), posted(pending, "withdraw")) == (403, 403)
    assert posted(drafted, "withdraw") == 200
