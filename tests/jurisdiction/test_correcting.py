"""A report that was wrong from the start."""

from decimal import Decimal

import pytest

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors import account_reports
from carriers.jurisdiction.services import report_add, report_correct, report_restore, report_withdraw
from tests.support.api import client_of
from tests.support.billing import load_tables
from tests.support.business import account, command, day
from tests.support.calls import saved
from tests.support.factors import report

pytestmark = pytest.mark.django_db

TABLE = "account,kind,applies_to,percent,received\nA-100,piu,all,{},2026-01-05\n"


def on_screen(client, user, wrong):
    values = {"applies_to": "all", "percent": "35", "received_date": "2026-01-05", "change_reason": "Misread"}
    assert client.post(wrong.get_absolute_url(), values).status_code == 302


def by_api(client, user, wrong):
    answer = client_of(user).patch(f"/api/v1/factors/{wrong.pk}/", {"percent": "35"}).json()
    assert (answer["id"], answer["percent"]) == (wrong.pk, "35")


def by_load(client, user, wrong):
    assert load_tables(factors=TABLE.format(35))["factors"].changed == 1


@pytest.mark.parametrize("correct", [on_screen, by_api, by_load])
def test_a_correction_keeps_the_id_and_what_was_said_before(correct, admin_client, admin_user):
    wrong = report(account(), 85, "2026-01-05")
    correct(admin_client, admin_user, wrong)
    live = FactorReport.objects.get(state="accepted")
    assert (live.pk, live.percent) == (wrong.pk, 35)
    assert [(each.percent, each.state) for each in live.earlier_versions] == [(85, "corrected")]
    assert "PIU 85, all" in admin_client.get(live.get_absolute_url()).text
    assert "It now says" in admin_client.get(live.corrects.get_absolute_url()).text


def test_each_correction_lengthens_the_chain_and_a_note_does_not():
    wrong = report(account(), 85, "2026-01-05")
    for changes in ({"percent": Decimal(53)}, {"note": "By phone"}, {"percent": Decimal(35)}):
        report_correct(report=wrong, changes=changes)
    newer, older = wrong.earlier_versions
    assert (newer.percent, older.percent, older.latest_version) == (53, 85, wrong)
    with pytest.raises(Refusal, match="not in force"):
        report_correct(report=older, changes={"percent": Decimal(1)})


def test_an_old_file_that_undoes_a_correction_says_so():
    account()
    old, new = (saved(TABLE.format(percent), f"factors {percent}.csv") for percent in (85, 35))
    command("load", str(old))
    assert command("load", str(new))["tables"]["factors"] == {"added": 0, "changed": 1, "skipped": 0}
    (warning,) = command("load", str(old))["tables"]["factors"]["warnings"]
    assert "row 2 undoes a correction" in warning
    assert "from 35 to PIU 85" in warning


def test_an_old_file_does_not_bring_back_a_date_that_was_corrected():
    made = account()
    load_tables(factors=TABLE.format(85))
    report_correct(report=FactorReport.objects.get(), changes={"received_date": day("2026-02-05")})
    assert load_tables(factors=TABLE.format(85))["factors"].skipped == 1
    assert [factor.received_date for factor in account_reports(made)] == [day("2026-02-05")]


def test_neither_a_correction_nor_a_restoring_takes_anothers_key(admin_client):
    made = account()
    first, second = report(made, 85, "2026-01-05"), report(made, 35, "2026-01-06")
    values = {"applies_to": "all", "percent": "35", "received_date": "2026-01-05"}
    assert "already has PIU 85" in admin_client.post(second.get_absolute_url(), values).text

    report_withdraw(report=first, reason="Wrong")
    report_add(report=FactorReport(account=made, percent=Decimal(58), received_date=day("2026-01-05")))
    page = admin_client.post(link("jurisdiction_factorreport_restore", first.pk), {"reason": "Right"})
    assert "already has PIU 58" in page.text
    with pytest.raises(Refusal, match="not withdrawn"):
        report_restore(report=second, reason="It never was")


def test_what_an_earlier_release_let_in_can_be_mended():
    made = account()
    doubled = {"account": made, "percent": 85, "received_date": day("2062-01-05")}
    first, second = FactorReport.objects.create(**doubled), FactorReport.objects.create(**doubled)
    report_correct(report=first, changes={"percent": Decimal(35)})
    report_correct(report=first, changes={"received_date": day("2026-01-05")})
    report_withdraw(report=second, reason="Twice", in_error=True)
    assert [(f.percent, f.received_date) for f in account_reports(made)] == [(35, day("2026-01-05"))]
