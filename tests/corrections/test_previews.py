"""The screen, the API and `load` show the same effect before a priced record is corrected."""

from decimal import Decimal
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.db.mending import mend
from accesstariff.core.links import link
from billing.receivables.services.payments import check_return
from billing.usage.models import AreaCode
from carriers.jurisdiction.models import FactorReport
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import bill, import_traffic, traffic
from tests.support.calls import saved
from tests.support.factors import report
from tests.support.mending import post_agreeing, preview_of
from tests.support.receivables import pay

OWED = Decimal("27.26")  # 1,000 minutes under ctc cost $35.43 at PIU 35, and $8.17 at 85
TABLE = "account,kind,applies_to,percent,received\nA-100,piu,all,35,2026-01-05"
FORM = {"applies_to": "all", "percent": "35", "received_date": "2026-01-05"}


@pytest.fixture
def wrong(db, no_pdfs):
    business.office()
    wrong = report(business.account("ctc"), 85, "2026-01-05")
    import_traffic(traffic("2026-01-13", 1000))
    bill(wrong.account, "2026-02-01")
    return wrong


def percent():
    return FactorReport.objects.get(state="accepted").percent


def test_the_screen_saves_only_with_a_reason_and_the_figures_that_were_shown(wrong, admin_client):
    def post(**more):
        return admin_client.post(wrong.get_absolute_url(), FORM | more, follow=True)

    asked = post(change_reason="Misread")
    preview = preview_of(asked)
    assert [(each.invoice, each.change) for each in preview.effects] == [("WEISER-000001", OWED)]
    assert "successfully" not in asked.text
    assert preview_of(post(previewed=preview.fingerprint, change_reason=" "))
    assert (
        "figures have changed" in post(previewed=preview.fingerprint, change_reason="Why", percent="30").text
    )
    assert percent() == 85

    assert "adjusted by $27.26" in post(previewed=preview.fingerprint, change_reason="Misread").text
    assert wrong.history.latest().history_change_reason == "Misread"
    assert bill(wrong.account, "2026-03-01").adjustments == OWED


def test_a_second_correction_tells_what_the_next_bill_will_carry(wrong, admin_client):
    """At PIU 50 the minutes cost $27.26."""
    post_agreeing(admin_client, wrong.get_absolute_url(), FORM)
    saved = post_agreeing(admin_client, wrong.get_absolute_url(), FORM | {"percent": "50"})
    assert "adjusted by $19.09, where it was to be $27.26" in saved.text
    assert bill(wrong.account, "2026-03-01").adjustments == Decimal("19.09")


def test_the_load_screen_previews_and_keeps_the_files_for_the_answer(wrong, admin_client):
    table = SimpleUploadedFile("factors.csv", TABLE.encode())
    asked = admin_client.post(link("core_job_load"), {"uploads": table, "change_reason": "Misread"})
    assert (preview_of(asked).change, percent()) == (OWED, 85)
    agreed = {"previewed": preview_of(asked).fingerprint, "change_reason": "Misread"}
    admin_client.post(link("core_job_load"), dict(asked.context["sent"]) | agreed)
    assert percent() == 35
    assert wrong.history.latest().history_change_reason == "Loaded from factors.csv, row 2: Misread"


def test_a_returned_check_shows_the_late_charges_that_it_had_spared(wrong):
    """$8.17 at 18% a year for the 30 days from March 2 to April 1."""
    payment = pay(wrong.account, "2026-02-10", "8.17")
    bill(wrong.account, "2026-04-01")
    returned = partial(check_return, payment=payment, day=business.day("2026-04-20"), reason="No funds")
    assert mend(returned, keep=bool)[1].change == Decimal("0.12")


def test_an_edit_that_alters_no_bill_asks_nothing(wrong, admin_client):
    saved = admin_client.post(wrong.get_absolute_url(), FORM | {"percent": "85", "note": "By letter"})
    assert saved.status_code == 302


def test_the_api_previews_on_request(wrong, admin_user):
    address = f"/api/v1/factors/{wrong.pk}/"
    api = client_of(admin_user)
    assert api.patch(f"{address}?preview=true", {"percent": "35"}).json()["change"] == "27.26"
    assert percent() == 85
    assert api.patch(f"{address}?reason=Misread", {"percent": "35"}).json()["percent"] == "35"
    assert wrong.history.latest().history_change_reason == "Misread"
    assert bill(wrong.account, "2026-03-01").adjustments == OWED


def test_load_tells_what_it_corrects(wrong):
    table = saved(TABLE, "factors.csv")
    assert business.command("load", table, "--dry-run")["corrections"]["change"] == "27.26"
    assert percent() == 85
    assert business.command("load", table, "--reason", "Misread")["corrections"]["change"] == "27.26"
    assert "Misread" in wrong.history.latest().history_change_reason
    assert business.command("load", table)["corrections"]["bills"] == []
    assert bill(wrong.account, "2026-03-01").adjustments == OWED


def test_a_developed_piu_whose_calls_were_wrong_is_named_and_can_be_corrected(db, no_pdfs, admin_client):
    """Under sprint a direct originating minute is $0.038801. Area code 986 is in Idaho."""
    business.office()
    account = business.account("sprint", start="2026-03-05")
    wrong = AreaCode.objects.create(code=986, place="OR")
    import_traffic(
        traffic("2026-03-10", 600, place="intrastate"),
        traffic("2026-03-10", 400, place="intrastate", called="9865550100"),
        traffic("2026-04-14", 1000),
    )
    assert [str(bill(account, on).usage) for on in ("2026-04-05", "2026-05-05")] == ["23.28", "23.28"]

    _, preview = mend(wrong.delete, keep=lambda _: True)
    assert "developed as 40, and the calls now give 0" in preview.summary
    developed = FactorReport.objects.get(source="developed")
    address = link("jurisdiction_factorreport_correct", developed.pk)
    assert address in admin_client.get(developed.get_absolute_url()).text
    post_agreeing(admin_client, address, {"percent": "0", "reason": "The area code was wrong"})
    assert bill(account, "2026-06-05").adjustments == 2 * (Decimal("38.80") - Decimal("23.28"))
    assert bill(account, "2026-07-05").adjustments == 0
