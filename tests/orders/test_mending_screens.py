"""Each mending form opens with what was entered, so that a reason and one changed field are enough."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.values.periods import add_months
from carriers.orders.models import Charge, Order, Outage, Reduction, Service, TrunkGroup
from carriers.orders.printing import renewal_notices
from carriers.orders.selectors.history import closing_step, standing_steps
from carriers.orders.services import charging
from tests.orders.test_mending import LIABILITY, MARCH_5, MARCH_16, MARCH_24, TOMORROW, TRUNKS
from tests.support import business
from tests.support.api import client_of
from tests.support.downloads import pdf_text
from tests.support.orders import Story

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]


@pytest.fixture
def story():
    return Story("united", "2026-03-01")


def send(client, address, **changes):
    """Open a form, change some fields, and send it with a reason. Gives the page that follows."""
    page = client.get(address)
    form = page.context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    hidden = dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text))
    response = client.post(address, hidden | shown | {"reason": "Misread"} | changes, follow=True)
    assert response.redirect_chain, response.context["form"].errors
    return response.text


def test_every_step_is_corrected_from_its_own_form(story, admin_client):
    story.order(**TRUNKS, piu=35)
    story.reschedule(day=date(2026, 3, 6), service_date=date(2026, 3, 25))
    story.redesign(day=date(2026, 3, 7), options="SS7")
    story.reduce(day=MARCH_16, trunks=18)
    story.lapse(today=date(2026, 5, 1), starts_billing=True)
    order = story.current
    for at in range(5):
        send(admin_client, link("orders_order_correct_step", order.pk, standing_steps(order)[at].pk))
    send(admin_client, link("orders_order_amend_item", order.pk, order.items.get().pk), quantity=2)
    page = send(admin_client, link("orders_order_amend", order.pk), piu=80)
    assert "Corrected “PIU”: Misread" in page
    assert "Its PIU deserves a look: Up 80 points" in page
    assert (Service.objects.get().quantity, TrunkGroup.objects.get().trunks) == (2, 18)


def test_a_reopened_order_shows_what_it_is_and_keeps_its_letters(story, admin_client):
    story.order(**TRUNKS)
    story.cancel(day=MARCH_16)
    order = story.current
    address = link("orders_order_take_back_step", order.pk, closing_step(order).pk)
    assert "Cancellation charge, order PON-1" in admin_client.get(address).text
    page = send(admin_client, address)
    assert "taken back" in page
    assert "Change the date" in page
    assert "not a step that still counts" in admin_client.get(address, follow=True).text
    letter = link("orders_order_confirmation_on_file", order.pk, standing_steps(order)[0].pk)
    assert admin_client.get(letter)["Content-Disposition"].endswith('2026-03-05.pdf"')


def test_a_viewer_mends_nothing(story, client):
    story.order(**TRUNKS, complete=True)
    order, step = story.current.pk, closing_step(story.current).pk
    client.force_login(business.staff("viewer", "view_order"))
    assert "Take back" not in client.get(story.current.get_absolute_url()).text
    pages = [link(f"orders_order_{name}_step", order, step) for name in ("correct", "take_back")]
    assert {client.post(each).status_code for each in [*pages, link("orders_order_amend", order)]} == {403}


def test_complete_offers_no_day_to_come(story, admin_client):
    today = timezone.localdate()
    story.order(**TRUNKS | {"received_date": today, "service_date": TOMORROW})
    address = link("orders_order_complete", story.current.pk)
    assert admin_client.get(address).context["form"]["day"].value() == today
    assert "has not come yet" in admin_client.post(address, {"day": TOMORROW}).text


def test_labor_and_construction_are_mended_from_their_charges(story, admin_client):
    job = {"day": MARCH_16, "work": "maintenance", "people": 20, "minutes": {"basic-time": 70}}
    _, second = charging.labor_record(account=story.account, **job)
    assert admin_client.post(link("orders_charge_delete", second.pk), {"post": "yes"}).status_code == 403
    send(admin_client, link("orders_charge_correct", second.pk), people=2)
    assert [charge.quantity for charge in Charge.objects.all()] == [2, 4]
    send(admin_client, link("orders_charge_take_back", second.pk))

    story.construction(LIABILITY, approved_date=MARCH_5 - timedelta(4), units=600)
    story.terminate(day=MARCH_16, units=600, cost=Decimal(60000))
    charge = Charge.objects.get()
    assert charge.get_absolute_url() in admin_client.get(story.built.get_absolute_url()).text
    assert "$1,500.00" in send(admin_client, link("orders_charge_correct", charge.pk), units=100)
    send(admin_client, link("orders_charge_take_back", charge.pk))
    story.built.refresh_from_db()
    assert (story.built.ended_units, story.built.end_date, Charge.objects.count()) == (0, None, 0)


def test_a_certificate_is_mended_on_the_whole_circuit(admin_client):
    story = Story("ctc", "2026-03-01")
    for code in ("ct-voice-2w-monthly", "ct-voice-4w-monthly"):
        story.service(rate_code=code, start_date=MARCH_5)
    story.interstate(received_date=MARCH_16)

    def address(name):
        reduction = Reduction.objects.first()
        return link(f"orders_service_{name}_reduction", reduction.service_id, reduction.pk)

    assert address("correct") in admin_client.get(Service.objects.first().get_absolute_url()).text
    send(admin_client, address("correct"), received_date=MARCH_24)
    assert [each.last_day for each in Reduction.objects.all()] == [date(2026, 3, 23)] * 2
    send(admin_client, address("take_back"))
    assert not Reduction.objects.exists()


def test_a_renewal_notice_stays_on_file_with_its_own_date(admin_client):
    today, story = timezone.localdate(), Story("united", "2020-01-01")
    story.service(rate_code="node-oc3-1y", start_date=add_months(today + timedelta(110), -12))
    address, printed = (
        link("orders_service_renewal", account=story.account.pk, circuit="C1"),
        today - timedelta(3),
    )
    admin_client.post(address, {"day": printed})
    [notice] = renewal_notices(story.account, "C1")
    assert f"{printed:%B} {printed.day}, {printed.year}" in pdf_text(notice.path)
    assert notice.get_absolute_url() in admin_client.get(address).text


def test_the_api_mends_an_order_and_an_outage(story, admin_user):
    api = client_of(admin_user)
    story.order(**TRUNKS)
    story.cancel(day=MARCH_16)
    order = f"/api/v1/orders/{story.current.pk}"

    def cancellation():
        return api.get("/api/v1/charges/").json()["results"][0]["amount"]

    assert api.post(f"{order}/correct/", {"day": "2026-03-14"}).status_code == 400
    assert api.post(f"{order}/correct/", {"reason": "x", "is_customer_late": True}).status_code == 409
    assert api.post(f"{order}/correct/", {"reason": "x", "day": "2026-03-14"}).status_code == 200
    assert cancellation() == "840.08"  # 1,680.16 x 10/20
    amended = api.post(f"{order}/amend/", {"reason": "x", "trunks": 2})
    assert amended.status_code == 200, amended.text
    story.new_price("ef-ds1-install", 450, date(2026, 3, 1))
    assert cancellation() == "272.09"  # (2 x 47.09 + 450.00) x 10/20
    assert api.post(f"{order}/reopen/", {"reason": "x"}).json()["status"] == Order.Status.CONFIRMED

    story.complete(day=MARCH_24)
    story.outage(datetime(2026, 4, 2, 8), datetime(2026, 4, 2, 12))
    outage = f"/api/v1/outages/{Outage.objects.get().pk}/"
    assert api.patch(outage, {"restored_at": "2062-04-02T09:00"}).status_code == 400
    assert api.patch(outage, {"restored_at": "2026-04-02T09:00"}).status_code == 200
    assert Outage.objects.get().minutes == 60
