from decimal import Decimal

import pytest

from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.values.errors import Refusal
from audits.factors.models import Comparison, PiuList
from audits.factors.selectors import adjustments_billed, correction_preview
from audits.factors.selectors.lists import yearly_lists
from audits.factors.selectors.measures import comparisons_refresh, piu_chart
from audits.factors.services import audit_step_record
from carriers.jurisdiction.services.steps import ladder_step_record, step_undo
from tests.support.billing import bill
from tests.support.business import account, carrier, day, staff
from tests.support.downloads import pdf_text
from tests.support.factors import opened, report, report_request, set_today, take, traffic

pytestmark = pytest.mark.django_db

# Under ctc a terminating minute costs 0.01867 + 0.01867 + 0.01716, so 1,000 of them cost $54.50.
HALF_AND_HALF = {"intrastate": 5000, "interstate": 5000}


@pytest.fixture
def found():
    """Two bills at PIU 80, and an audit that finds 50."""
    made = account(piu=80)
    traffic(made, 2, HALF_AND_HALF)
    bill(made, "2026-03-01")
    audit = opened(made)
    take(audit, "started", "2026-03-02", auditor="company")
    take(audit, "completed", "2026-03-05", percent=Decimal(50))
    take(audit, "furnished", "2026-03-05")
    return audit


def test_the_preview_is_what_the_next_bill_carries_and_it_links_back(found, admin_client):
    assert [row.change for row in correction_preview(found, day("2026-03-21"))] == [Decimal("163.50")] * 2
    assert not found.account.factor_reports.exists()

    take(found, "applied", "2026-03-21")
    invoice = bill(found.account, "2026-04-01")
    assert adjustments_billed(found) == {invoice: Decimal("327.00")}
    line = admin_client.get(
        link("invoices_invoice_line", invoice.pk, invoice.lines.filter(section="adjustments")[0].pk)
    )
    assert admin_client.get(line.context["origin"]).url == found.get_absolute_url()
    assert bill(found.account, "2026-05-01").adjustments == 0


def test_a_lock_that_divides_a_period_links_the_reversed_lines_too():
    made = account(start="2025-12-10", piu=80)
    traffic(made, 1, HALF_AND_HALF)
    bill(made, "2026-01-10")
    audit = opened(made, "2026-04-01")
    take(audit, "started", "2026-04-01", auditor="company")
    take(audit, "completed", "2026-04-02", percent=Decimal(100))
    take(audit, "furnished", "2026-04-02")
    take(audit, "applied", "2026-04-20")
    invoice = bill(made, "2026-02-10")
    assert adjustments_billed(audit) == {invoice: Decimal("-109.00")}


def test_taking_back_an_applied_result_reverses_its_adjustments(found):
    take(found, "applied", "2026-03-21")
    bill(found.account, "2026-04-01")
    with pytest.raises(Refusal, match="Only the last"):
        step_undo(case=found, name="completed")
    step_undo(case=found, name="applied")
    assert (found.status, bill(found.account, "2026-05-01").adjustments) == ("open", Decimal("-327.00"))


def test_the_result_letter_states_the_reach_and_the_time_to_contest(found):
    letter = pdf_text(attachments_of(found).get().path.read_bytes())
    for words in (
        "50 percent",
        "October 1, 2025 through September 30, 2026",
        "by March 20, 2026",
        "2.3.9(B)",
    ):
        assert words in letter


def test_every_running_clock_is_on_the_home_page(found, admin_client, monkeypatch):
    request = report_request(found.account, "2026-01-20")
    ladder_step_record(request=request, name="letter", day=day("2026-03-09"), today=day("2026-03-09"))
    set_today(monkeypatch, "2026-04-02")
    admin_client.force_login(staff("analyst", "view_audit", "view_reportrequest"))
    clocks = {item.link: item.due for item in admin_client.get("/admin/").context["work"]}
    assert clocks[found.get_absolute_url()] == day("2026-03-20")
    assert clocks[request.get_absolute_url()] == day("2026-04-08")


def test_a_settled_contest_replaces_the_finding(found):
    take(found, "contested", "2026-03-20")
    take(found, "settled", "2026-03-25", percent=Decimal(60))
    assert [each.percent for each in take(found, "applied", "2026-03-25").reports.all()] == [60]


def test_a_case_that_makes_no_sense_is_refused():
    made = account()
    audit = opened(made)
    with pytest.raises(Refusal, match="is not closed"):
        opened(made)
    with pytest.raises(Refusal, match="has no PVU"):
        opened(made, kind="pvu")
    with pytest.raises(Refusal, match="before the step that it follows"):
        take(audit, "inquiry", "2026-03-01")
    with pytest.raises(Refusal, match="still to come"):
        audit_step_record(audit=audit, name="inquiry", day=day("2026-03-04"), today=day("2026-03-03"))
    with pytest.raises(Refusal, match="needs a percentage"):
        take(audit, "agreed", "2026-03-03")


def test_accounts_are_ranked_by_the_dollars_at_stake():
    for number, cic, piu in (("NEAR", "0701", 55), ("ALL", "0702", 100), ("LOW", "0703", 40)):
        made = account(number=number, cic=cic, piu=piu)
        traffic(made, 1, HALF_AND_HALF, first=1, start=f"2026-02-{int(cic) - 698:02} 09:00:00")
        bill(made, "2026-03-01")
    comparisons_refresh(today=day("2026-03-02"))
    assert [
        (row.account.number, row.reported, row.measured, row.at_stake) for row in Comparison.objects.all()
    ] == [
        ("ALL", 100, 50, Decimal("272.50")),
        ("NEAR", 55, 50, Decimal("27.24")),  # (93.35 − 84.02) × 2 + (85.80 − 77.22)
        ("LOW", 40, 50, Decimal("-54.50")),
    ]


def test_a_rising_share_of_calls_without_a_number_is_marked():
    made = account(piu=30)
    traffic(made, 3, {"intrastate": 4500, "unknown": 500})
    traffic(made, 3, {"intrastate": 3500, "unknown": 1500}, first=3)
    report(made, 35, "2026-06-05")
    bill(made, "2026-07-01")
    comparisons_refresh(today=day("2026-07-02"))
    row = Comparison.objects.get()
    assert (row.unnumbered_before, row.unnumbered, row.is_rising) == (10, 30, True)
    assert piu_chart(made).series == {
        "Reported": [*[30] * 5, 35],
        "Measured": [0] * 6,
        "Billed": [*[30] * 5, 35],
    }


def test_the_page_says_why_each_report_does_or_does_not_govern(admin_client):
    made = account("united", start="2025-12-20", piu=30)
    for percent, received in ((31, "2025-07-10"), (32, "2025-10-10"), (33, "2026-01-12"), (34, "2026-01-20")):
        report(made, percent, received)
    bill(made, "2026-01-20")
    report(made, 35, "2025-12-01")
    page = admin_client.get(link("factors_comparison_explain", made.pk, bill="2026-01-20"))
    assert {each.percent: why for each, why in page.context["explanation"].reports_explained} == {
        31: "A newer report replaced it.",
        32: "",
        33: "This tariff holds a PIU until the second month of the quarter.",
        34: "It came on or after the bill date, and a report never reaches back.",
        35: "It was not on file when the bill was issued.",
    }


def test_the_yearly_list_holds_what_customers_reported(admin_client, monkeypatch):
    set_today(monkeypatch, "2027-02-01")
    admin_client.force_login(staff("analyst", "view_piulist", "add_piulist"))
    made = account()
    account(number="B-200", cic="0702")
    account("sprint", "S-100", owner=carrier("SAWTOOTH"))
    for percent, received, source in (
        (41, "2026-04-03", "customer"),
        (50, "2026-09-01", "designated"),
        (43, "2027-01-05", "customer"),
    ):
        report(made, percent, received, source=source)
    (owed,) = yearly_lists(2026)
    assert owed.due == day("2027-03-01")
    assert [row[1:5] for row in owed.rows] == [
        ["A-100", "Q1 2026", "all", 41],
        ["B-200", "", "No report", ""],
    ]

    assert "PIUs reported in 2026" in admin_client.get("/admin/").text
    admin_client.post(link("factors_piulist_sent", 2026, made.carrier_id))
    assert "A-100 Q1 2026 all 41" in pdf_text(attachments_of(PiuList.objects.get()).get().path.read_bytes())
    assert "PIUs reported in 2026" not in admin_client.get("/admin/").text
    report(made, 44, "2026-07-03")
    as_sent = attachments_of(PiuList.objects.get()).get().path.read_bytes()
    assert admin_client.get(link("factors_piulist_pdf", 2026, made.carrier_id)).getvalue() == as_sent


def test_pages_open_for_the_carriers_own_staff_alone(found, client, monkeypatch):
    set_today(monkeypatch, "2026-04-20")
    made, request = found.account, report_request(found.account, "2026-04-20")
    comparisons_refresh(today=day("2026-04-20"))
    models = ("audit", "reportrequest", "factorreport", "comparison", "piulist", "invoice")
    permissions = [f"{action}_{model}" for action in ("view", "add", "change") for model in models]
    lists = [
        link("jurisdiction_reportrequest_quarter"),
        link("factors_audit_changelist"),
        link("factors_comparison_changelist"),
        link("factors_piulist_yearly", year=2026),
    ]
    records = [
        found.get_absolute_url(),
        request.get_absolute_url(),
        link("factors_audit_step", found.pk, "applied"),
        link("factors_comparison_explain", made.pk),
        link("factors_piulist_pdf", 2026, made.carrier_id),
        link("factors_piulist_xlsx", 2026, made.carrier_id),
        link("jurisdiction_reportrequest_print_letter", request.pk, "letter"),
    ]
    for user, is_own, status in [
        (staff("own", *permissions, carriers=[made.carrier]), True, 200),
        (staff("neighbor", *permissions, carriers=[carrier("GORGE")]), False, 404),
        (staff("nobody"), False, 403),
    ]:
        client.force_login(user)
        assert ["A-100" in client.get(address).text for address in lists] == [is_own] * len(lists)
        assert [client.get(address).status_code for address in records] == [status] * len(records)
        opening = client.post(link("factors_audit_open"), {"account": "a-100"})
        assert (opening.status_code == 200 and "account" not in opening.context["form"].errors) == is_own
