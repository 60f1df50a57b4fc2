from datetime import date, timedelta

import pytest
from django.core import mail
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.values.periods import add_months
from carriers.orders import worklist
from carriers.orders.models import Charge, Order, Outage, Service
from carriers.orders.printing import confirmation_letter, service_record_letter
from carriers.tariffs.models import Rate
from tests.support import business
from tests.support.downloads import sheet_rows
from tests.support.orders import Story

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

TRUNKS = {
    "received_date": date(2026, 3, 5),
    "service_date": date(2026, 3, 24),
    "feature_group": "D",
    "trunks": 24,
}
STEPS = ["edit", "new_item", "existing_item", "confirm", "complete", "reschedule", "redesign", "reduce"]
STEPS += ["cancel", "lapse", "writing"]
ON_ACCOUNT = [
    "service_record",
    "service_record_pdf",
    "service_exemption",
    "service_mixed_use",
    "charge_labor",
]
ON_ACCOUNT += [
    "service_add",
    "charge_add",
    "contract_add",
    "construction_add",
    "trunkgroup_add",
    "outage_add",
]


@pytest.fixture
def story():
    story = Story("united", "2026-03-01")
    story.order(**TRUNKS, items=[{"code": "ef-ds1"}])
    return story


def amounts(account):
    return sorted(str(charge.amount or charge.rate_code) for charge in account.charges.all())


def test_no_page_fails_on_an_empty_form_or_changes_anything_by_it(story, admin_client):
    ctc = business.account("ctc", "C-1", cic="0702")
    pages = [link(f"orders_order_{name}", story.current.pk) for name in STEPS]
    pages += [link("orders_order_add", account=ctc.pk, kind=kind) for kind in Order.Kind.values]
    pages += [link(f"orders_{name}", account=ctc.pk) for name in ON_ACCOUNT]
    for address in pages:
        assert admin_client.post(address).status_code == 200, address
    assert (story.current.events.count(), Order.objects.count(), Charge.objects.count()) == (2, 1, 0)


def test_viewing_allows_no_step_and_another_carrier_sees_nothing(story, client):
    order = story.current
    client.force_login(business.staff("viewer", "view_order"))
    assert "Change the date" not in client.get(order.get_absolute_url()).text
    assert {client.post(link(f"orders_order_{name}", order.pk)).status_code for name in STEPS} == {403}

    rights = ["view_order", "change_order", "view_service", "add_charge", "add_outage"]
    other = business.staff("other", *rights, carriers=[business.carrier("OTHER")])
    client.force_login(other)
    for name in ("change", "confirmation", "cancel"):
        assert client.get(link(f"orders_order_{name}", order.pk)).status_code == 404
    for name in ("service_record", "service_record_pdf", "charge_labor", "charge_add", "outage_add"):
        assert "A-100" not in client.get(link(f"orders_{name}", account=story.account.pk)).text
    assert list(worklist.items(other, date(2026, 3, 20))) == []


def test_a_refusal_comes_back_on_the_form_with_its_section(story, admin_client):
    asked = {"day": "2026-03-10", "service_date": "2026-07-23"}
    response = admin_client.post(link("orders_order_reschedule", story.current.pk), asked)
    assert "Sheet 5-10, section 5.2.3.A" in response.text
    assert amounts(story.account) == []


def test_reducing_and_cancelling_twice_charge_once_each(story, admin_client):
    order = story.current
    fewer = {"day": "2026-03-16", "trunks": 18, str(order.items.get().pk): "1"}
    for name, asked in [("reduce", fewer), ("cancel", {"day": "2026-03-16"})] * 2:
        admin_client.post(link(f"orders_order_{name}", order.pk), asked)
    # 6 x 47.09 x 12/20, then (18 x 47.09 + 550.00) x 12/20
    assert amounts(story.account) == ["169.52", "838.57", "access-order"]
    charge = story.account.charges.first()
    assert "× 12 / 20" in admin_client.get(charge.get_absolute_url()).text
    assert admin_client.post(charge.get_absolute_url(), {"description": "x"}).status_code == 403


def test_an_order_number_is_used_once(story, admin_client):
    address = link("orders_order_add", account=story.account.pk, kind="install")
    response = admin_client.post(address, TRUNKS | {"number": story.current.number, "circuit": "C2"})
    assert "already exists" in response.text


def test_other_offices_give_other_miles(admin_client):
    story = Story("united", "2026-03-01")
    for name, v in {"A": 7000, "B": 7030, "C": 7100}.items():
        story.office(name, v=v)
    story.order(**TRUNKS, confirm=False, items=[{"code": "dtt-ds1", "from_office": "A", "to_office": "B"}])
    item, ends = (
        story.current.items.get(),
        {"from_office": story.offices["A"].pk, "to_office": story.offices["C"].pk},
    )
    kept = {"code": "dtt-ds1", "quantity": 1, "miles": 10, "ends": 2, "billing_percent": 100}
    admin_client.post(link("orders_order_item", story.current.pk, item.pk), kept | ends)
    assert (item.miles, story.current.items.get().miles) == (10, 32)


def test_a_rate_is_picked_from_the_accounts_tariff(story, admin_client):
    address = link("orders_charge_add", _changelist_filters=f"account__id__exact={story.account.pk}")
    text = admin_client.get(address).text
    assert "Presubscription change, interLATA or intraLATA: $5.00 per line" in text
    assert 'value="ef-ds1"' not in text
    asked = {"account": story.account.pk, "incurred_date": "2026-03-09", "quantity": "3"}
    assert "valid choice" in admin_client.post(address, asked | {"rate_code": "switched-install"}).text
    admin_client.post(address, asked | {"rate_code": "pic-change"})
    assert "$15.00" in admin_client.get(link("orders_charge_changelist")).text


def test_labor_is_entered_in_minutes(story, admin_client):
    asked = {"day": "2026-03-08", "work": "maintenance", "people": 1, "premium_time": 40, "is_call_out": "on"}
    admin_client.post(link("orders_charge_labor", account=story.account.pk), asked)
    story.bill(date(2026, 4, 1), total="204.71")


def test_an_outage_over_a_change_of_the_clocks_lasts_its_true_time(story, admin_client):
    story.service(rate_code="ef-ds3", start_date=date(2026, 1, 1))
    address = link("orders_outage_add", account=story.account.pk)
    asked = {"services": Service.objects.get().pk, "reported_at": "2026-03-08T01:00"}
    assert "between the years" in admin_client.post(address, asked | {"restored_at": "9999-03-08T04:00"}).text
    admin_client.post(address, asked | {"restored_at": "2026-03-08T04:00"})
    assert Outage.objects.get().minutes == 120


def test_deadlines_reach_the_home_page(story, admin_user):
    def listed(day):
        return [(item.title, item.due) for item in worklist.items(admin_user, day)]

    assert listed(date(2026, 3, 10)) == []
    assert listed(date(2026, 3, 20)) == [("Order PON-1 is to be completed", date(2026, 3, 24))]
    assert listed(date(2026, 3, 25))[0][1] == date(2026, 4, 24)
    story.complete(day=date(2026, 3, 24))
    story.contract(
        rate_code="routing-diversity", amount=5, start_date=date(2026, 3, 1), end_date=date(2026, 6, 30)
    )
    story.service(rate_code="routing-diversity", start_date=date(2026, 3, 1))
    steps = [
        {"kind": "liability", "day": day, "amount": 100} for day in (date(2026, 3, 1), date(2026, 12, 1))
    ]
    story.construction(steps, approved_date=date(2026, 3, 1))
    assert [due for _, due in listed(date(2026, 5, 25))] == [date(2026, 6, 30), date(2026, 6, 1)]


def test_a_renewal_notice_is_asked_for_and_sent_once(admin_client, admin_user):
    today, story = timezone.localdate(), Story("united", "2020-01-01")
    story.service(rate_code="node-oc3-1y", start_date=add_months(today + timedelta(110), -12))
    [item] = worklist.items(admin_user, today)
    admin_client.post(item.link, {"by_email": "on"})
    [message] = mail.outbox
    assert "the term renews at the rates then in force (Original Sheet 6-66" in message.body
    assert message.attachments[0][1].startswith(b"%PDF")
    assert list(worklist.items(admin_user, today)) == []


def test_a_date_beyond_the_calendar_is_refused(story, admin_client):
    asked = {"account": story.account.pk, "rate_code": "ef-ds1", "quantity": 1, "billing_percent": 100}
    dates = {"start_date": "2026-03-01", "end_date": "9999-12-31"}
    assert "between the years" in admin_client.post(link("orders_service_add"), asked | dates).text


def test_another_accounts_cic_is_refused_on_receipt(story, admin_client):
    business.account("united", "A-200", cic="0702")
    address = link("orders_order_add", account=story.account.pk, kind="install")
    response = admin_client.post(address, TRUNKS | {"number": "2", "circuit": "C2", "cics": "0701 0702"})
    assert "CIC 0702 belongs to A-200" in response.text


def test_an_account_whose_tariff_cannot_be_read_hides_no_other_deadline(story, admin_user):
    story.service(rate_code="node-oc3-1y", start_date=date(2025, 7, 15))
    stray = business.account("irec", "A-000", owner=business.carrier("UNMATCHED"))
    dates = dict.fromkeys(["received_date", "service_date", "original_date"], date(2026, 3, 20))
    Order.objects.create(account=stray, number="STRAY", status="confirmed", **dates)
    Service.objects.create(account=stray, rate_code="any", term_months=12, start_date=date(2026, 1, 1))
    assert [item.title for item in worklist.items(admin_user, date(2026, 3, 25))] == [
        "Order STRAY is to be completed",
        "Order PON-1 is past its service date, and must be completed, billed or cancelled",
        "The term of circuit C1 ends on 2026-07-14",
    ]


def test_letters_do_not_pass_off_a_missing_price_as_nothing(admin_client):
    story = Story("united", "2026-03-01")
    story.service(rate_code="routing-diversity", start_date=date(2026, 3, 1))
    page = admin_client.get(link("orders_service_record", account=story.account.pk, day="2026-03-02"))
    assert "That leaves out 1 service with no price yet." in page.text
    total = service_record_letter(story.account, date(2026, 3, 2)).table[-1]
    assert total[0] == "Total, without what has no price yet"
    story.order(kind="disconnect", received_date=date(2026, 3, 2), service_date=date(2026, 3, 20))
    assert confirmation_letter(story.current).paragraphs[-1].endswith("no contract covers 2026-03-20.")


def exported(client, name, **query):
    """The first row of a list's workbook, by heading."""
    header, row, *_ = sheet_rows(client.get(link(f"{name}_export", **query)).content)
    return dict(zip(header, row, strict=True))


def test_a_charge_is_listed_under_the_tariff_of_its_day_and_exported_as_a_number(admin_client):
    story = Story("united", "2024-03-01")
    story.charge(rate_code="pic-change", quantity=3, incurred_date=date(2024, 3, 9))
    story.account.changes.create(
        effective_date=date(2024, 4, 1), tariff=business.tariff("sprint"), bill_day=1
    )
    assert "$15.00" in admin_client.get(link("orders_charge_changelist")).text
    assert exported(admin_client, "orders_charge")["Before PIU"] == 15


def test_a_rates_effective_date_is_exported_as_a_date(admin_client):
    effective = Rate.objects.get(code="engineering-overrun-cap").revision.effective_date
    assert exported(admin_client, "tariffs_rate", q="engineering-overrun-cap")["Effective"] == effective
