"""The steps of orders, and what happens to a circuit without one. The figures are those of tests/cases."""

from datetime import date

import pytest

from carriers.orders.models import Charge, Obligation, Service
from carriers.orders.printing import renewal_notices
from tests.support import business, folders
from tests.support.api import delete, get, patch, post
from tests.support.factors import set_today
from tests.support.orders import Story

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

TRUNKS = {
    "received_date": date(2026, 3, 5),
    "standard_date": date(2026, 3, 24),
    "service_date": date(2026, 3, 24),
    "feature_group": "D",
    "trunks": 24,
}


def ordered(**more):
    story = Story("united", "2026-03-01")
    story.order(**TRUNKS | {"items": [{"code": "ef-ds1"}]} | more)
    return story, f"orders/{story.current.pk}"


def test_an_order_is_put_off_and_cancelled(api):
    story, route = ordered()
    moved = post(api, f"{route}/reschedule", {"day": "2026-03-10", "service_date": "2026-04-03"})
    assert moved["service_date"] == "2026-04-03"
    assert post(api, f"{route}/cancel", {"day": "2026-03-16"})["status"] == "cancelled"
    story.bill(date(2026, 4, 1), amounts="26.15 672.06 26.15")


def test_a_cancellation_by_word_is_confirmed_in_writing(api):
    story = Story("ctc", "2026-01-01")
    dates = {"received_date": date(2026, 1, 5), "service_date": date(2026, 2, 2)}
    story.order(items=[{"code": "ct-voice-2w-monthly"}], **dates)
    route = f"orders/{story.current.pk}"
    post(api, f"{route}/cancel", {"day": "2026-01-28", "cost": "750", "is_oral": True})
    post(api, f"{route}/writing", {"day": "2026-01-30"})
    story.dates(writing_due=None)
    post(api, f"{route}/writing", {"day": "2026-01-30"}, status=409)


def test_an_order_is_redesigned_and_lapses(api, monkeypatch):
    story, route = ordered()
    assert post(api, f"{route}/redesign", {"day": "2026-03-10", "options": "SS7"})["options"] == "SS7"
    set_today(monkeypatch, "2026-04-30")
    lapsed = post(api, f"{route}/lapse", {"starts_billing": False})
    assert (lapsed["status"], lapsed["closed_date"]) == ("cancelled", "2026-04-24")
    story.bill(date(2026, 4, 1), has={"Design change": "26.15"})


def test_an_orders_items_are_added_changed_removed_and_amended(api):
    story, route = ordered(items=[], confirm=False)
    kept, mistaken = (
        f"order-items/{post(api, 'order-items', {'order': story.current.pk, 'code': code})['id']}"
        for code in ("ef-ds1", "ef-ds3")
    )
    assert patch(api, kept, {"quantity": "2"})["quantity"] == "2"
    post(api, f"{mistaken}/remove")
    post(api, f"{route}/confirm", {"day": "2026-03-05"})
    post(api, f"{kept}/amend", {"quantity": "3", "reason": "Misheard"})
    assert list(story.current.items.values_list("code", "quantity")) == [("ef-ds1", 3)]


def test_overflows_are_charged_and_their_charge_holds_the_report(api):
    story, _ = ordered(routing="direct", complete=True)
    blocked = {"day": "2026-04-03", "percent": "3.1", "measurements": 20, "notified_date": "2026-04-06"}
    report = post(api, "blocking-reports", {"group": story.account.trunkgroups.get().pk, **blocked})
    route = f"blocking-reports/{report['id']}"
    charge = post(api, f"{route}/charge", {"day": "2026-04-30", "overflows": 1000})
    assert charge["quantity"] == "760"  # the tariff allows 24 x 10
    assert charge["reference"] in delete(api, route, status=409)["detail"]


def test_special_construction_is_terminated_and_underused(api):
    story = Story("united", "2026-01-01")
    liability = {"kind": "liability", "day": date(2026, 1, 10), "amount": 100000}
    story.construction([liability], approved_date=date(2021, 1, 5), units=3600, yearly_unit_amount=2)
    route = f"constructions/{story.built.pk}"
    # 70% of 3,600 units is 2,520, so 20 are short for a year. A quarter of the cost is $15,000.
    assert (
        post(api, f"{route}/underuse", {"day": "2026-01-05", "used": 2500, "years": 1})["amount"] == "40.00"
    )
    ended = post(api, f"{route}/terminate", {"day": "2026-02-15", "units": 900, "cost": "60000"})
    assert ended["amount"] == "15000.00"


def test_certificates_readiness_and_a_renewal_notice_are_recorded(api, monkeypatch):
    set_today(monkeypatch, "2026-09-15")
    story = Story("ctc", "2026-01-01")
    line = {"rate_code": "special-surcharge", "start_date": date(2026, 1, 1)}
    for circuit in ("C1", "C2"):
        story.service(circuit=circuit, **line)
    signed = {"account": story.account.pk, "signed_by": "Its officer", "received_date": "2026-09-15"}
    exempt = signed | {"circuit": "C1", "category": "telex", "effective_date": "2026-08-01"}
    assert [each["exempt_date"] for each in post(api, "services/exemption", exempt)] == ["2026-08-01"]
    assert [each["reason"] for each in post(api, "services/interstate", signed | {"circuit": "C2"})] == [
        "interstate"
    ]

    joint = business.account("lumen", "L-1", cic="0703")
    joint.services.create(
        circuit="C3", rate_code="icb-arrangement", is_joint=True, start_date=joint.start_date
    )
    post(api, "services/ready", {"account": joint.pk, "circuit": "C3", "day": "2026-04-21"})
    assert Service.objects.get(circuit="C3").ready_date == date(2026, 4, 21)

    term = Story("united", "2026-01-01", number="U-1", cic="0702")
    term.service(rate_code="node-oc3-1y", start_date=date(2026, 1, 1))
    post(api, "services/renewal", {"account": term.account.pk, "circuit": "C1"})
    assert len(renewal_notices(term.account, "C1")) == 1


def test_a_notice_is_copied_to_the_other_accounts_and_its_date_follows_a_change(api):
    first, second = (business.account("united", number=f"U-{each}", cic=f"070{each}") for each in (1, 2))
    notice = {
        "account": first.pk,
        "kind": "number-change",
        "subject": "Numbers",
        "planned_date": "2026-12-15",
    }
    made = post(api, "obligations", notice)
    moved = patch(api, f"obligations/{made['id']}", {"planned_date": "2026-12-22"})
    assert (date.fromisoformat(moved["due_date"]) - date.fromisoformat(made["due_date"])).days == 7
    post(api, f"obligations/{made['id']}/extend")
    assert Obligation.objects.get(account=second).planned_date == date(2026, 12, 22)


def test_a_charge_is_given_its_interstate_rate(api):
    folders.installed("state", "installation,nonrecurring,order,300,")
    federal = folders.installed("federal", "connection,nonrecurring,order,100,", interstate=True)
    account = business.account("state", bills_interstate=True, interstate_tariff=federal)
    charge = Charge.objects.create(account=account, rate_code="installation", incurred_date=date(2026, 1, 5))
    route = f"charges/{charge.pk}"
    post(api, f"{route}/interstate-rate", {"interstate_rate_code": "juggling"}, status=400)
    post(api, f"{route}/interstate-rate", {"interstate_rate_code": "connection"})
    assert get(api, route)["interstate_rate_code"] == "connection"
