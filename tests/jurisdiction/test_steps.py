"""Steps that were recorded wrongly, and the letters that go with them."""

from decimal import Decimal

import pytest

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.values.errors import Refusal
from audits.factors.services import audit_step_correct
from carriers.jurisdiction.selectors import account_reports
from carriers.jurisdiction.services.steps import ladder_step_correct, ladder_step_record, step_undo
from tests.support.api import client_of
from tests.support.billing import load_tables
from tests.support.business import account, command, day
from tests.support.downloads import pdf_text
from tests.support.factors import opened, report_request, set_today, take

pytestmark = pytest.mark.django_db

TODAY = day("2026-06-01")


def climb(request, name, on, **fields):
    return ladder_step_record(request=request, name=name, day=day(on), today=day(on), **fields)


def designated(on):
    return command("remind", "--date", on)["designated"]


@pytest.fixture
def overdue():
    return report_request(account(piu=80), "2026-01-20")


@pytest.fixture
def applied():
    audit = opened(account(piu=80))
    take(audit, "started", "2026-03-02", auditor="company")
    take(audit, "completed", "2026-03-05", percent=Decimal(50))
    take(audit, "furnished", "2026-04-05", is_own_letter=True)
    take(audit, "applied", "2026-04-21")
    return audit


def test_an_audited_factor_is_mended_only_on_its_case(applied, admin_client, admin_user):
    factor, case = applied.account.factor_reports.get(), applied.get_absolute_url()
    assert case in admin_client.get(factor.get_absolute_url()).text
    assert admin_client.post(factor.get_absolute_url(), {"percent": 40}).status_code == 403
    api, address = client_of(admin_user), f"/api/v1/factors/{factor.pk}/"
    for answer in (api.patch(address, {"percent": "40"}), api.post(f"{address}withdraw/", {"reason": "No"})):
        assert (answer.status_code, case in answer.json()["detail"]) == (409, True)
    table = "account,kind,applies_to,percent,received,source\nA-100,piu,all,{},2026-04-21,audit\n"
    assert load_tables(factors=table.format(50))["factors"].skipped == 1
    with pytest.raises(Refusal, match=r"row 2.*Result applied"):
        load_tables(factors=table.format(40))

    values = {"day": "2026-03-05", "percent": "40", "reason": "Misread"}
    page = admin_client.post(link("factors_audit_correct", applied.pk, "completed"), values, follow=True)
    assert "corrected from 50%" in page.text
    assert [step.percent for step in applied.steps.exclude(percent=None)] == [40, 40]
    assert [(f.report_id, f.percent) for f in account_reports(applied.account)] == [(factor.pk, 40)]


def test_a_corrected_day_of_completion_moves_the_days_that_the_result_governs(applied):
    def complete(on):
        audit_step_correct(audit=applied, name="completed", day=day(on), today=TODAY, reason="Mistyped")
        return account_reports(applied.account)[0].locked

    with pytest.raises(Refusal, match=r"Result furnished.*before the step that it follows"):
        complete("2026-04-06")
    # The quarter before completion, that quarter, and two more.
    lock = complete("2026-04-02")
    assert (lock.start, lock.last) == (day("2026-01-01"), day("2026-12-31"))


def test_a_case_says_if_an_earlier_release_let_its_factor_be_edited(applied, admin_client):
    applied.account.factor_reports.update(percent=Decimal(40))
    assert "Its factor was edited" in admin_client.get(applied.get_absolute_url()).text
    audit_step_correct(audit=applied, name="completed", day=day("2026-03-05"), today=TODAY, reason="Agree")
    assert [factor.percent for factor in account_reports(applied.account)] == [50]


def test_a_step_is_taken_back_with_those_after_it_and_their_factors(applied, admin_client):
    undo = link("factors_audit_undo", applied.pk)
    assert "Strikes PIU 50" in admin_client.get(undo, {"step": "completed"}).text
    assert "has moved on" in admin_client.post(undo, {"step": "completed", "last": "furnished"}).text
    admin_client.post(undo, {"step": "completed", "last": "applied", "reason": "Another account's"})
    assert (list(applied.taken), applied.status) == (["started"], "open")
    factor = applied.account.factor_reports.get()
    assert (factor.state, "Another account's" in factor.note) == ("struck", True)


def test_the_figure_and_day_of_work_papers_are_corrected_with_their_factor(overdue):
    climb(overdue, "letter", "2026-01-20", is_own_letter=True)
    climb(overdue, "designated", "2026-02-20")
    climb(overdue, "demand", "2026-02-21", is_own_letter=True)
    climb(overdue, "demand-received", "2026-02-23")
    climb(overdue, "papers", "2026-03-20", percent=Decimal(85))
    mend = {"request": overdue, "today": TODAY, "reason": "Mistyped"}
    ladder_step_correct(name="papers", day=day("2026-02-27"), percent=Decimal(35), **mend)
    newest = account_reports(overdue.account)[0]
    assert (newest.percent, newest.received_date) == (35, day("2026-02-27"))
    for on, cause in (("2026-01-25", "PIU designated.*30 days first"), ("2026-06-02", "still to come")):
        with pytest.raises(Refusal, match=cause):
            ladder_step_correct(name="letter", day=day(on), **mend)
    assert overdue.steps.get(name="letter").taken_date == day("2026-01-20")


def test_an_undone_automatic_designation_stays_undone_until_a_new_letter(overdue, admin_client):
    climb(overdue, "letter", "2026-01-20", is_own_letter=True)
    assert designated("2026-02-20") == ["A-100"]
    step_undo(case=overdue, name="designated")
    assert (designated("2026-02-21"), account_reports(overdue.account)) == ([], [])
    assert "will not be made again" in admin_client.get(overdue.get_absolute_url()).text

    step_undo(case=overdue, name="letter")
    climb(overdue, "letter", "2026-02-21", is_own_letter=True)
    assert designated("2026-03-24") == ["A-100"]


def test_a_day_to_come_designates_nobody(overdue, monkeypatch):
    climb(overdue, "letter", "2026-01-20", is_own_letter=True)
    set_today(monkeypatch, "2026-02-19")
    assert (designated("2026-02-20"), account_reports(overdue.account)) == ([], [])


@pytest.mark.parametrize("on", ["2062-03-03", "0001-03-03"])
def test_a_step_or_an_audit_on_a_day_that_cannot_be_is_refused(overdue, admin_client, on):
    forms = {
        link("jurisdiction_reportrequest_step", overdue.pk, "letter"): "day",
        link("factors_audit_open"): "opened_date",
    }
    for address, field in forms.items():
        assert field in admin_client.post(address, {field: on}).context["form"].errors


@pytest.mark.parametrize("is_audit", [False, True])
def test_the_letter_on_file_is_the_one_that_was_printed(overdue, client, admin_user, monkeypatch, is_audit):
    case = opened(overdue.account) if is_audit else overdue
    screen, name = ("factors_audit", "inquiry") if is_audit else ("jurisdiction_reportrequest", "letter")
    set_today(monkeypatch, "2026-03-09")
    client.force_login(admin_user)
    for _ in range(2):
        printed = client.post(link(f"{screen}_print_letter", case.pk, name), follow=True).getvalue()

    set_today(monkeypatch, "2026-03-12")
    client.force_login(admin_user)
    step = link(f"{screen}_step", case.pk, name)
    assert "printed on 2026-03-09, so it was not mailed" in client.post(step, {"day": "2026-03-06"}).text
    client.post(step, {"day": "2026-03-11"})
    assert case.steps.get().letter == attachments_of(case).get()
    assert case.steps.get().letter.path.read_bytes() == printed
    assert "March 9, 2026" in pdf_text(printed)
    assert "by April 8, 2026" in pdf_text(printed)


@pytest.fixture(params=["ladder", "audit"])
def letter_step(request, overdue, client, admin_user, monkeypatch):
    """On March 12: a case whose first letter is still to go, and the pages that record and correct it."""
    if request.param == "audit":
        case, screen, name = opened(overdue.account), "factors_audit", "inquiry"
    else:
        case, screen, name = overdue, "jurisdiction_reportrequest", "letter"
    set_today(monkeypatch, "2026-03-12")
    client.force_login(admin_user)
    return case, link(f"{screen}_step", case.pk, name), link(f"{screen}_correct", case.pk, name)


def test_no_letter_is_backdated_to_a_past_day_of_mailing(letter_step, client):
    case, record, _ = letter_step
    assert "No letter had been printed here by 2026-03-03" in client.post(record, {"day": "2026-03-03"}).text
    assert not case.steps.exists()

    client.post(record, {"day": "2026-03-03", "is_own_letter": "on"})
    assert (case.steps.get().taken_date, case.steps.get().letter) == (day("2026-03-03"), None)
    assert not attachments_of(case).exists()


@pytest.mark.parametrize("is_from_0_2", [False, True])
def test_a_mailing_is_never_moved_before_the_date_on_its_letter(letter_step, client, is_from_0_2):
    case, record, correct = letter_step
    client.post(record, {"day": "2026-03-12"})
    letter = case.steps.get().letter
    assert "March 12, 2026" in pdf_text(letter.path.read_bytes())
    if is_from_0_2:
        case.steps.update(letter=None)
    refusal = "printed on 2026-03-12, so it was not mailed on 2026-03-03"
    assert refusal in client.post(correct, {"day": "2026-03-03", "reason": "Mistyped"}).text
    assert case.steps.get().taken_date == day("2026-03-12")

    step_undo(case=case, name=case.steps.get().name)
    assert refusal in client.post(record, {"day": "2026-03-03"}).text
    client.post(record, {"day": "2026-03-12"})
    assert case.steps.get().letter == attachments_of(case).get() == letter
