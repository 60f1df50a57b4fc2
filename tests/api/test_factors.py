"""Factors, and the requests for them."""

from decimal import Decimal
from urllib.parse import urlsplit

import pytest

from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.services.tokens import form_link
from tests.support import business, factors
from tests.support.api import get, post
from tests.support.billing import bill

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

WHY = {"reason": "Send the study."}


def test_a_factor_is_withdrawn_and_restored_and_a_developed_one_is_corrected(api, account):
    route = f"factors/{factors.report(account, 40, '2026-01-05').pk}"
    assert post(api, f"{route}/withdraw", WHY | {"in_error": True})["state"] != "accepted"
    assert post(api, f"{route}/restore", WHY)["state"] == "accepted"
    developed = FactorReport.objects.create(
        account=account, percent=Decimal(30), received_date=business.day("2026-04-01"), source="developed"
    )
    assert post(api, f"factors/{developed.pk}/correct", WHY | {"percent": 35})["percent"] == "35"


def test_a_customer_is_reminded_and_its_answers_are_reviewed(api, client, jobs, mailoutbox, monkeypatch):
    factors.set_today(monkeypatch, "2026-04-01")
    account = business.account(piu=40)
    with jobs():
        post(api, "report-requests/remind")
    assert [each.to for each in mailoutbox] == [[account.email]]

    request = factors.report_request(account, "2026-04-01")
    route, address = f"report-requests/{request.pk}", urlsplit(form_link(request)).path
    for percent, verb in ((97, "reject"), (98, "reject-and-tell"), (99, "accept")):
        client.post(address, {"contact": "Access manager", "piu-all": percent})
        post(api, f"{route}/{verb}", WHY)
    states = account.factor_reports.order_by("percent").values_list("state", flat=True)
    assert list(states) == ["rejected", "rejected", "accepted"]
    assert ["Send the study." in each.body for each in mailoutbox] == [False, True]
    post(api, f"{route}/revoke-links")
    assert client.get(address).status_code == 404


def test_a_step_of_a_ladder_is_printed_corrected_and_taken_back(api, monkeypatch):
    factors.set_today(monkeypatch, "2026-03-03")
    request = factors.report_request(business.account("sprint", start="2025-01-01"), "2026-03-03")
    route = f"report-requests/{request.pk}"
    step = {"name": get(api, f"{route}/next-steps")["steps"][0]["name"]}
    assert post(api, f"{route}/print-letter", step)["record"] == request.pk
    post(api, f"{route}/step", step | {"day": "2026-03-03"})
    factors.set_today(monkeypatch, "2026-03-05")
    post(api, f"{route}/correct-step", step | WHY | {"day": "2026-03-04"})
    assert [each["taken_date"] for each in get(api, "ladder-steps")["results"]] == ["2026-03-04"]
    post(api, f"{route}/undo-step", step)
    assert get(api, "ladder-steps")["count"] == 0


def test_pius_are_compared_and_the_yearly_list_is_sent(api, jobs, monkeypatch):
    factors.set_today(monkeypatch, "2026-02-10")
    account = business.account(piu=40)
    factors.traffic(account, 1, {"intrastate": 500, "interstate": 1500})
    bill(account, "2026-02-01")
    with jobs():
        post(api, "piu-comparisons/refresh")
    (compared,) = get(api, "piu-comparisons")["results"]
    assert (Decimal(compared["reported"]), Decimal(compared["measured"])) == (40, 75)

    factors.set_today(monkeypatch, "2027-02-01")
    assert (
        post(api, "piu-lists/sent", {"carrier": account.carrier_id, "year": 2026})["filed_date"]
        == "2027-02-01"
    )
