"""An office's time zone or state that was typed wrong, and calls of a day that has not come."""

from datetime import date, timedelta
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps
from django.utils import timezone

from accesstariff.core.db.mending import mend
from accesstariff.core.links import link
from audits.checks.selectors.verification import verify
from billing.runs.selectors.review import review_of
from billing.usage.models import Conversion
from billing.usage.readers.fields import AHEAD
from billing.usage.rules.totals import Counts
from billing.usage.selectors import live_totals, suspended
from billing.usage.services import lots_retry, profile_start
from carriers.accounts.models import Account
from tests.support import business
from tests.support.billing import bill
from tests.support.calls import calls_text, imported, saved

HOURS = {"seconds": "36000"}


@pytest.fixture
def account(db):
    business.office()
    return business.account()


def correct_office(**fields):
    office = business.office()
    for name, value in fields.items():
        setattr(office, name, value)
    return mend(office.save, keep=lambda _: True)[1]


def problems():
    findings = verify(Account.objects.all(), today=date(2026, 3, 1)).findings
    return [finding.message for finding in findings if not finding.is_explained]


@pytest.mark.parametrize("written", ["in the cell", "in the profile", "under release 0.2"])
def test_a_corrected_time_zone_is_pointed_out_until_the_file_is_read_again(
    account, admin_client, jobs, written
):
    # It is still January in Boise, and February in New York.
    call = HOURS | {"start": "2026-02-01 06:00:00"}
    if written == "in the profile":
        profile = profile_start(name="Switch", sample=saved(calls_text(call)))
        profile.time_zone = "UTC"
        profile.save()
        [file] = imported(call, profile=profile).files
    else:
        [file] = imported(call | {"start": "2026-02-01T06:00:00Z"}).files
    imported({"seconds": "0"})
    wrong = bill(account, "2026-02-01")
    [warning] = correct_office(time_zone="America/New_York").warnings
    assert "the calls in 1 file keep the times of the old zone" in warning
    if written == "under release 0.2":
        Conversion.objects.all().delete()
        import_module("billing.usage.migrations.0006_note_conversions").note_conversions(apps, None)
    said = "calls.csv was read when CMBRIDAADS0 was in America/Boise, not America/New_York"
    assert [problem[: len(said)] for problem in problems()] == [said]
    assert said in admin_client.get(file.get_absolute_url()).text
    assert "1 file of calls read in the wrong time zone" in admin_client.get("/", follow=True).text
    flags = review_of(bill(account, "2026-03-01", issue=False)).flags
    assert "Time zone corrected" in [flag.label for flag in flags]

    form = {"chosen": [file.pk], "reason": "The office is in the east"}
    seen = admin_client.post(link("usage_callfile_outdated"), form).context["seen"]
    with jobs():
        admin_client.post(link("usage_callfile_outdated"), form | {"previewed": seen})
    assert live_totals().get(calls=1, intrastate__gt=0).day == date(2026, 2, 1)
    invoice = bill(account, "2026-03-01")
    assert invoice.usage == -invoice.adjustments == wrong.usage > 0  # off-peak in both zones
    assert problems() == []


def test_a_file_with_the_offices_own_times_needs_no_new_reading(account):
    imported(HOURS)
    bill(account, "2026-02-01")
    assert not correct_office(time_zone="America/New_York")
    assert (bill(account, "2026-03-01").adjustments, problems()) == (0, [])


def test_a_corrected_state_is_trued_up(db):
    business.office(state="WA")
    account = business.account("lumen")
    business.federal_rates("lumen", {"local-switching-term": "0.000700", "ccl-term": "0"})
    imported(HOURS | {"direction": "T"})  # between two numbers in Idaho, and so interstate for now
    assert bill(account, "2026-02-01").usage == 0
    [effect] = correct_office(state="ID").effects
    assert effect.charges == bill(account, "2026-03-01").adjustments == 600 * Decimal("0.0007")
    assert problems() == []


def test_a_call_of_a_day_to_come_is_suspended_until_then(account, monkeypatch):
    now = timezone.now()
    days = [timezone.localdate(), timezone.localdate() + timedelta(2)]
    assert imported(*({"start": f"{day} 23:59:00"} for day in days)).counts == Counts(accepted=1, suspended=1)
    assert (suspended().get().cause, suspended().get().day) == (AHEAD, days[1])
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(2))
    assert lots_retry(lots=suspended()) == Counts(accepted=1)
