"""Disputes, the bank, the portal and approvals."""

from decimal import Decimal

import pytest
from django.utils import timezone

from billing.bank.models import Credit, ReturnedItem
from billing.portal.services import sending
from billing.receivables.models import Entry
from billing.runs.models import Variance
from carriers.approvals.models import Requirement
from carriers.directory.models import Contact
from carriers.orders.models import Order
from carriers.orders.services.receiving import order_receive
from tests.support import bank, business, portal
from tests.support.api import client_of, delete, get, post
from tests.support.factors import set_today
from tests.support.logins import with_role
from tests.support.receivables import billed

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

WHY = {"reason": "Agreed"}


def owed(api):
    return [row["balance"] for row in get(api, "aging", day=str(timezone.localdate()))["results"]]


def test_a_dispute_is_answered_put_off_reopened_and_struck_out(api, account):
    bill = billed(account, "2026-02-01", "100.00")
    opened = post(api, "disputes", {"bill": bill.pk, "day": "2026-02-10", "grounds": "High", "amount": "40"})
    route = f"disputes/{opened['id']}"
    assert post(api, f"{route}/extend", WHY | {"reply_date": "2026-06-01"})["reply_date"] == "2026-06-01"
    assert post(api, f"{route}/reply", {"day": "2026-02-11", "reply": "Looking"})["reply"] == "Looking"
    post(api, f"{route}/decide", {"day": "2026-02-12", "granted": "40", "decision": "Right"})
    assert owed(api) == ["60.00"]
    assert post(api, f"{route}/reopen", WHY)["decided_date"] is None
    assert post(api, f"{route}/withdraw", WHY)["withdrawn_reason"] == "Agreed"
    assert owed(api) == ["100.00"]


def test_a_bill_is_netted_after_notice(api):
    account = business.account("irec", start="2026-01-10", owner=business.carrier("CUSTER"))
    bill = billed(account, "2026-03-10", "80.00")
    assert post(api, "notices/netting", {"account": account.pk, "day": "2026-03-10"})["kind"] == "netting"
    post(api, "ledger/net", WHY | {"bill": bill.pk, "amount": "30.00"})
    assert owed(api) == ["50.00"]


def test_an_advance_is_asked_for_and_a_guarantee_stands_for_a_deposit_until_it_is_deleted(api, monkeypatch):
    set_today(monkeypatch, "2026-02-05")
    account = business.account("lumen")
    dates = {"received_date": business.day("2026-02-02"), "service_date": business.day("2026-03-04")}
    order = order_receive(order=Order(account=account, number="1", circuit="C1", **dates))
    asked = {"day": "2026-02-02", "pay_by": "2026-03-02"}
    assert post(api, "notices/advance", asked | {"order": order.pk, "usage": "250"})["amount"] == "250.00"

    billed(account, "2026-02-01", "100.00")
    demand = asked | {"account": account.pk, "grounds": "no-credit", "amount": "150.00"}
    notice = f"notices/{post(api, 'notices/deposit', demand)['id']}"
    surety = {
        "guarantor": "Larch",
        "has_paid_well": True,
        "served_since": "2020-01-01",
        "amount": "150",
        "signed_date": "2026-02-03",
    }
    guarantee = post(api, "guarantees", {"account": account.pk, **surety})
    assert get(api, notice)["closed_date"]
    delete(api, f"guarantees/{guarantee['id']}")
    assert get(api, notice)["closed_date"] is None


def test_the_first_number_is_set_a_run_is_mailed_and_its_bills_are_verified(api, account, jobs, mailoutbox):
    post(api, "old-totals/first-number", {"carrier": account.carrier_id, "number": 4100})
    invoice = billed(account, "2026-02-01", "100.00").invoice
    with jobs():
        post(api, "deliveries/send-run", {"mailed": str(invoice.mailed_date)})
        post(api, "verifications/run")
    assert ["WEISER-004100" in each.subject for each in mailoutbox] == [True]
    assert get(api, "verifications")["count"] == 1

    found = Variance.objects.create(invoice=invoice, lines=(), amount=Decimal(1), cause="Rounding")
    assert post(api, f"upgrade-differences/{found.pk}/decide", WHY | {"adjust": False})["state"] == "left"


def test_credits_are_tied_together_and_returned(api, account):
    bank.imported(bank.bai2((142, "1000", "Z,R1,,ACH CREDIT"), (142, "70", "Z,R2,,ACH CREDIT")))
    bank.imported(bank.nacha((22, "1000", ""), payer="NOBODY"))
    ach, statement = Credit.objects.filter(amount=1000)
    tied = post(api, f"bank-credits/{ach.pk}/recorded", {"same_as": statement.pk})
    assert (tied["same_as"], bank.posted("cash")) == (statement.pk, 1070)
    small = Credit.objects.get(amount=70)
    assert post(api, f"bank-credits/{small.pk}/returned", WHY | {"day": "2026-03-09"})["status"] == "returned"

    bank.imported(bank.bai2((555, "1000", "Z,R3,,/"), on="260402"))
    route = f"returned-items/{ReturnedItem.objects.get().pk}"
    assert post(api, f"{route}/decide", WHY)["is_open"] is False
    assert post(api, f"{route}/reopen")["is_open"] is True
    post(api, f"{route}/decide", {"credit": statement.pk})
    assert bank.posted("cash") == 0


def test_portal_access_is_granted_and_revoked_and_what_was_sent_is_closed(api, settings, mailoutbox):
    settings.PORTAL = True
    party = portal.party()
    contact = Contact.objects.create(customer=party.account.customer, name="Ida", email="ida@juniper.example")
    route = f"portal-access/{post(api, 'portal-access/grant', {'contact': contact.pk})['id']}"
    post(api, f"{route}/invite")
    assert (mailoutbox[-1].to, bool(portal.last_link())) == (["ida@juniper.example"], True)
    assert post(api, f"{route}/revoke", WHY)["revoked_at"]

    sent = sending.dispute_send(grant=party.grant, invoice=party.invoice, **portal.claim())
    assert post(api, f"portal-submissions/{sent.pk}/close", {"answer": "Not ours"})["answer"] == "Not ours"
    assert post(api, f"portal-submissions/{sent.pk}/reopen")["state"] == "waiting"


def test_a_request_for_approval_is_rejected_or_withdrawn(api, account):
    billed(account, "2026-02-01", "100.00")
    Requirement.objects.create(subject="write-off", amount=Decimal(0))
    clerk = client_of(with_role("clerk", "Billing clerk"))
    loss = WHY | {"account": account.pk, "day": str(timezone.localdate()), "amount": "4.00"}
    for client, verb, status in ((api, "reject", "rejected"), (clerk, "withdraw", "withdrawn")):
        waiting = post(clerk, "ledger/write-off", loss, status=202)["approval"]
        assert post(client, f"approvals/{waiting}/{verb}", {"note": "No"})["status"] == status
    assert Entry.objects.count() == 1
