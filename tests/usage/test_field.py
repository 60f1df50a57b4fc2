"""Files from the field, from their import to S-100's bill. The amounts are worked out from its tariff."""

from decimal import Decimal

import pytest

from accesstariff.core.links import link
from billing.invoices.models import Invoice
from billing.runs.selectors.review import review_of
from billing.usage.models import CallFile, Profile, Rule, StruckCall
from billing.usage.services import profile_start
from carriers.directory.models import Office
from tests.support import QUARTER
from tests.support.api import client_of
from tests.support.business import command
from tests.support.calls import calls_text, saved
from tests.support.forms import form_at

OURS = {"office": "BOISIDAADS0"}
DAILY = [OURS | {"start": f"2026-01-{day:02} 10:00:00", "seconds": "300"} for day in range(1, 32)]
RUNAWAY = OURS | {"start": "2026-01-20 11:00:00", "seconds": "302400"}


@pytest.fixture(autouse=True)
def setup(db):
    command("add_tariff", "sprint", "united", "ctc")
    command("load", QUARTER / "setup")


def bill(day="2026-02-01", *more):
    command("bill", "--date", day, "--account", "S-100", *more)
    return Invoice.objects.get(account__number="S-100", bill_date=day)


def flags(draft):
    return {flag.label: flag for flag in review_of(draft).flags}


def calls_in(*calls, profile=None):
    return command("import_usage", saved(calls_text(*calls)), *(["--profile", profile] if profile else []))


def test_a_ring_group_is_billed_for_its_answered_leg():
    leg = (
        '"","2085550101","2085550102","in","","PJSIP/juniper-00000001","PJSIP/10{}-00000002","Dial","",'
        '"2026-01-15 10:00:00",,"",6004,{},"","","1768496400.1",""\n'
    )
    path = saved(leg.format(1, 0) + leg.format(2, 6000))
    profile = profile_start(name="Asterisk", sample=path)
    office = Office.objects.get(clli=OURS["office"])
    Rule.objects.create(profile=profile, cic="0701", direction="O", route="direct", office=office)
    command("import_usage", path, "--profile", "Asterisk")
    assert bill().usage == Decimal("2.94")


def test_dialed_prefixes_warn_and_flag_until_a_profile_strips_them():
    dialed = ["912125550101", "1234#12125550102", "101070112125550103", "918005550104"]
    calls = [call | {"seconds": "6000", "called": text} for call, text in zip(DAILY, dialed, strict=False)]
    assert "in 3 calls" in calls_in(*calls)["warnings"][0]
    assert "75% of its minutes" in flags(bill())["Jurisdiction unknown"].detail

    path = saved(calls_text(*calls))
    profile_start(name="Switch", sample=path)
    Profile.objects.update(prefixes="9, 1234#")
    command("import_usage", path, "--profile", "Switch", "--replace", "--reason", "Prefixes")
    draft = bill()
    assert (draft.usage, "Jurisdiction unknown" in flags(draft)) == (Decimal("2.50"), False)


def test_a_jump_in_the_unknown_share_is_flagged():
    calls_in(*DAILY)
    bill("2026-02-01", "--issue")
    february = [call | {"start": call["start"].replace("-01-", "-02-")} for call in DAILY[:28]]
    calls_in(*(call | {"calling": ""} for call in february[:7]), *february[7:])
    assert "25% of its minutes, against 0%" in flags(bill("2026-03-01"))["Jurisdiction unknown"].detail


@pytest.mark.parametrize(("calling", "is_flagged_again"), [("", False), ("92085550101", True)])
def test_a_share_that_is_always_high_is_flagged_again_only_for_unread_numbers(calling, is_flagged_again):
    calls_in(*(call | {"calling": calling} for call in DAILY))
    assert "Jurisdiction unknown" in flags(bill())
    bill("2026-02-01", "--issue")
    calls_in(OURS | {"start": "2026-02-10 10:00:00", "seconds": "6000", "calling": calling})
    assert ("Jurisdiction unknown" in flags(bill("2026-03-01"))) == is_flagged_again


def test_a_runaway_is_flagged_and_set_aside_from_its_flag(admin_client, jobs):
    calls_in(*DAILY)
    right = bill().usage
    calls_in(RUNAWAY)
    flag = flags(bill())["Very long call"]
    assert "84.0 hours" in flag.detail
    address = link("usage_struckcall_strike", CallFile.objects.first().pk, 2)
    narrowed = ["", "&minute=11:00&number=(208) 555-0102", "&minute=10:00", "&number=2125550101"]
    assert [address in admin_client.get(flag.link + more).text for more in narrowed] == [
        True,
        True,
        False,
        False,
    ]

    with jobs():
        form_at(admin_client, address).filled(reason="Its end was lost").send(admin_client)
    draft = bill()
    assert (draft.usage, "Very long call" in flags(draft)) == (right, False)


def test_a_billed_runaway_is_credited_and_charged_again_when_it_is_brought_back(admin_user, jobs):
    calls_in(*DAILY)
    right = bill().usage
    calls_in(RUNAWAY)
    too_much = bill("2026-02-01", "--issue").usage - right
    api = client_of(admin_user)
    asked = {"file": CallFile.objects.first().pk, "row": 2, "reason": "Its end was lost"}
    assert api.post("/api/v1/calls-set-aside/add/?preview=true", asked).status_code == 200
    assert not StruckCall.objects.exists()

    with jobs():
        api.post("/api/v1/calls-set-aside/add/", asked)
    assert bill("2026-03-01", "--issue").adjustments == -too_much
    with jobs():
        api.post(
            f"/api/v1/calls-set-aside/{StruckCall.objects.get().pk}/bring-back/", {"reason": "It was real"}
        )
    draft = bill("2026-04-01")
    assert (draft.adjustments, "Very long call" in flags(draft)) == (too_much, True)


def test_a_profile_is_made_changed_and_copied_through_the_api(admin_user):
    api = client_of(admin_user)
    with saved(calls_text(OURS)).open("rb") as sample:
        made = api.post("/api/v1/import-profiles/from-sample/", {"name": "A", "sample": sample}, "multipart")
    address = f"/api/v1/import-profiles/{made.data['id']}/"
    assert api.patch(address, {"columns": {"colour": "x"}}).status_code == 400
    assert api.patch(address, {"prefixes": "9"}).data["columns"]["start"] == "start"
    rule = api.post("/api/v1/import-rules/", {"profile": made.data["id"], "cic": "0701"}).data
    exported = api.get(f"{address}export/").data
    api.post("/api/v1/import-profiles/from-export/", {"exported": exported, "name": "B"})
    api.post(f"/api/v1/import-rules/{rule['id']}/remove/")
    assert list(Rule.objects.values_list("profile__name", "profile__prefixes", "cic")) == [("B", "9", "0701")]
