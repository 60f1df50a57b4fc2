import pytest

from accesstariff.core.links import link
from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.errors import Refusal
from carriers.accounts.selectors.books import terms_book
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors import account_reports, report_flags
from carriers.jurisdiction.services import report_withdraw
from tests.support.api import client_of
from tests.support.billing import bill
from tests.support.business import account, carrier, day, office
from tests.support.calls import saved
from tests.support.factors import report, set_today, traffic

pytestmark = pytest.mark.django_db

ROW = {"account": "A-100", "kind": "piu", "applies_to": "all", "percent": "40", "received": "2026-04-03"}


def load(**changes):
    row = ROW | changes
    return tables_load([saved(f"{','.join(row)}\n{','.join(row.values())}\n", "factors.csv")])["factors"]


@pytest.mark.parametrize(
    ("under", "changes", "cause"),
    [
        ("lumen", {"percent": "40.5"}, "percent.*whole number"),
        ("lumen", {"office": "CMBRIDAADS0"}, "office.*one PIU for all offices"),
        ("lumen", {"study_from": "2026-01-01"}, "study_through.*both"),
        ("ctc", {"kind": "pvu"}, "kind.*takes no PVU"),
        ("ctc", {"office": "PRSRWAAADS0"}, "office.*not an office of Weiser"),
        ("ctc", {"quarter": "2026 Q3"}, "quarter.*began after"),
        ("sprint", {"service": "FGB"}, "service.*all feature groups"),
    ],
)
def test_load_refuses_what_the_tariff_forbids(under, changes, cause):
    account(under)
    office()
    office("PRSRWAAADS0", carrier("GORGE"))
    with pytest.raises(Refusal, match=f"row 2.*{cause}"):
        load(**changes)


@pytest.mark.parametrize("text", ["2025 Q4", "q4-2025", "2025Q4", "11/30/2025"])
def test_a_quarter_is_read_as_people_write_it(text):
    account()
    load(quarter=text)
    assert FactorReport.objects.get().covered.start == day("2025-10-01")


def test_loading_again_does_not_revive_a_withdrawn_report():
    made = account()
    load()
    report_withdraw(report=FactorReport.objects.get(), reason="Another account's")
    assert (load().skipped, account_reports(made)) == (1, [])
    assert (load(percent="41").added, len(account_reports(made))) == (1, 1)


def test_a_factor_for_one_feature_group_leaves_the_others_alone():
    made = account(piu=20)
    report(made, 80, "2026-01-05", service="fgb")
    traffic(made, 1, {"unknown": 1000}, feature_group="B")
    traffic(made, 1, {"intrastate": 1000}, feature_group="D")
    lines = bill(made, "2026-02-01").lines.filter(rate_code="transport-premium")
    assert sorted(line.quantity for line in lines) == [200, 800]


def test_a_billed_report_is_withdrawn_and_never_deleted(admin_client):
    made = account(piu=20)
    cited = report(made, 80, "2026-01-05")
    traffic(made, 2, {"unknown": 1000})
    bill(made, "2026-02-01")
    assert (
        admin_client.post(link("jurisdiction_factorreport_delete", cited.pk), {"post": "yes"}).status_code
        == 403
    )

    admin_client.post(link("jurisdiction_factorreport_withdraw", cited.pk), {"reason": "Another account's"})
    later = bill(made, "2026-03-01")
    assert (later.summary["terminating"]["interstate"], later.adjustments) == (200, 0)
    assert "Another account" in admin_client.get(cited.get_absolute_url()).text


def test_a_billed_developed_piu_is_frozen(admin_client):
    made = account("sprint")
    load(source="developed")
    type(made).objects.update(billed_through="2026-04-30")
    developed = FactorReport.objects.get()
    assert admin_client.post(developed.get_absolute_url(), {"percent": 1}).status_code == 403
    with pytest.raises(Refusal, match="cannot change"):
        load(source="developed", percent="41")
    with pytest.raises(Refusal, match="frozen"):
        report_withdraw(report=developed, reason="Wrong")


def test_staff_are_warned_of_a_large_move(admin_client):
    values = {"account": account(piu=20).pk, "kind": "piu", "applies_to": "all", "source": "customer"}
    add = link("jurisdiction_factorreport_add")
    page = admin_client.post(add, values | {"percent": 26, "received_date": "2026-04-03"}, follow=True)
    assert "Flagged: Up 6 points from 20." in page.text
    assert "required" in admin_client.post(add, {"percent": "x", "source": "customer"}).text
    for field, far in (("received_date", "0001-01-01"), ("quarter_date", "9999-12-31")):
        far_off = values | {"percent": 20, "received_date": "2026-04-03", field: far}
        assert "not between the years 1900" in admin_client.post(add, far_off).text


def test_a_withdrawn_report_can_still_be_struck_and_either_can_be_taken_back(admin_client):
    cited = report(account(), 80, "2026-01-05")

    def state_after(page, **answers):
        admin_client.post(link(f"jurisdiction_factorreport_{page}", cited.pk), {"reason": "Why", **answers})
        return FactorReport.objects.get().state

    assert state_after("withdraw", in_error="no") == "withdrawn"
    assert state_after("restore") == "accepted"
    assert state_after("withdraw", in_error="no") == "withdrawn"
    assert state_after("withdraw", in_error="yes") == "struck"
    with pytest.raises(Refusal, match="not in force"):
        report_withdraw(report=cited, reason="From a page that was opened before", in_error=True)
    assert state_after("restore") == "accepted"


def typed(made, **changes):
    return ROW | {"account": made.pk, "received_date": ROW["received"], "source": "customer"} | changes


@pytest.mark.parametrize(("received", "cause"), [("2026-04-04", "not come yet"), ("0001-04-03", "1900")])
def test_a_day_that_cannot_be_is_refused_however_it_is_entered(
    admin_client, admin_user, monkeypatch, received, cause
):
    set_today(monkeypatch, "2026-04-03")
    values = typed(account(), received_date=received)
    assert cause in admin_client.post(link("jurisdiction_factorreport_add"), values).text
    assert cause in client_of(admin_user).post("/api/v1/factors/", values).text
    with pytest.raises(Refusal, match=r"row 2.*received"):
        load(received=received)
    assert not FactorReport.objects.exists()


def test_a_report_entered_twice_is_on_file_once(admin_client, admin_user):
    values = typed(account())
    add = link("jurisdiction_factorreport_add")
    assert admin_client.post(add, values).status_code == 302
    assert "already has PIU 40" in admin_client.post(add, values | {"percent": 41}).text
    assert client_of(admin_user).post("/api/v1/factors/", values).status_code == 409
    assert (load().skipped, FactorReport.objects.count()) == (1, 1)


@pytest.mark.parametrize("late_scope", ["all", "terminating"])
def test_a_late_answer_for_an_older_quarter_does_not_outrank_a_newer_quarters(late_scope):
    made = account(start="2026-04-01", piu=20)
    report(made, 30, "2026-04-03")
    late = report(made, 90, "2026-04-10", quarter_date=day("2025-10-01"), applies_to=late_scope)
    traffic(made, 1, {"unknown": 1000})
    assert bill(made, "2026-05-01").summary["terminating"]["interstate"] == 300
    assert report_flags(late, terms_book(made, late.received_date)) == [
        "The report for Q1 2026 governs instead"
    ]


def test_a_late_answer_governs_if_no_newer_one_has_come():
    made = account(start="2026-04-01", piu=20)
    report(made, 30, "2026-01-10")
    report(made, 90, "2026-04-10", quarter_date=day("2025-10-01"))
    traffic(made, 1, {"unknown": 1000})
    assert bill(made, "2026-05-01").summary["terminating"]["interstate"] == 900


def test_saving_a_piu_for_all_traffic_names_the_narrower_ones_that_still_govern(admin_client):
    made = account(piu=40)
    report(made, 10, "2026-01-05", applies_to="terminating")
    report(made, 11, "2026-02-05", applies_to="terminating")
    report(made, 50, "2026-02-05", applies_to="originating", source="designated")  # which it ends
    page = admin_client.post(link("jurisdiction_factorreport_add"), typed(made), follow=True)
    assert "still govern their traffic: PIU 11, terminating, received 2026-02-05. " in page.text


def test_a_piu_that_comes_with_an_order_is_flagged_like_any_other():
    made = account("lumen", piu=20)
    ordered = report(made, 90, "2026-02-20", source="order", service="fgb")
    assert report_flags(ordered, terms_book(made, ordered.received_date)) == ["Up 70 points from 20"]
