"""The downloads and searches that the screens offer."""

from datetime import date
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.utils import timezone

from accesstariff.core.links import link
from billing.receivables.services.disputes import dispute_open
from carriers.filings.checks import tariff_findings
from carriers.orders.models import OrderEvent
from tests.support import business, factors, filings, folders
from tests.support.api import client_of, get, post
from tests.support.calls import calls_text, imported
from tests.support.downloads import pdf_text, sheet_rows
from tests.support.logins import with_role
from tests.support.orders import Story
from tests.support.receivables import billed

pytestmark = pytest.mark.django_db


def fetch(client, route, **query):
    response = client.get(f"/api/v1/{route}/", query)
    assert response.status_code == 200, response.json()
    return response.getvalue()


def test_a_runs_bills_a_letter_and_the_journals_exports(api, account, admin_client):
    bill = billed(account, "2026-02-01", "100.00")
    mailed = {"mailed": bill.invoice.mailed_date}
    names = ZipFile(BytesIO(fetch(api, "deliveries/zip", **mailed))).namelist()
    assert sorted(names) == ["WEISER-000001.pdf", "WEISER-000001.xlsx"]
    outsider = client_of(with_role("outsider", "Auditor", carriers=[business.carrier("GORGE")]))
    assert outsider.get("/api/v1/deliveries/zip/", mailed).status_code == 404

    dispute = dispute_open(bill=bill, day=date(2026, 2, 10), amount=bill.amount, grounds="Not ordered")
    assert "WEISER-000001" in pdf_text(fetch(api, f"disputes/{dispute.pk}/letter"))
    days = {"first": "2026-02-01", "last": "2026-02-28"}
    for route, page in (("ledger", "for_ledger"), ("quickbooks", "for_quickbooks"), ("iif", "for_desktop")):
        content = fetch(api, f"journal/{route}", **days)
        assert b"100.00" in content
        assert content == admin_client.get(link(f"checks_journal_{page}"), days).getvalue()


def test_calls_are_found_and_their_file_and_suspended_records_are_fetched(api, account):
    calls = [{"seconds": "60"}, {"seconds": "120", "calling": "2085550177"}, {"cic": "0999"}]
    (file,) = imported(*calls).files
    assert fetch(api, f"call-files/{file.pk}/original").decode().split() == calls_text(*calls).split()
    assert [b"0999" in line for line in fetch(api, "set-aside/records").splitlines()] == [False, True]
    (found,) = get(api, "calls-set-aside/find", number="208 555 0177")["calls"]
    assert (found["file"], found["account"], "120 seconds" in found["call"]) == (file.pk, account.pk, True)
    of_account = {"ban": "A-100", "first": "2026-01-01", "last": "2026-01-31"}
    assert len(get(api, "calls-set-aside/find", **of_account)["calls"]) == 2

    outsider = client_of(with_role("outsider", "Auditor", carriers=[business.carrier("GORGE")]))
    assert outsider.get("/api/v1/calls-set-aside/find/", of_account).status_code == 400
    assert get(outsider, "calls-set-aside/find", number="208 555 0177")["calls"] == []
    assert b"0999" not in fetch(outsider, "set-aside/records")


def test_a_draft_is_tried_and_its_rates_impact_and_redline_are_fetched(api, jobs, no_pdfs):
    tariff = folders.installed("own", "port,monthly,port,12.50,")
    filing = filings.draft("own", rates={"port": "12.00"}, effective="2026-03-01")
    route, ports = f"tariffs/{tariff.pk}/trial", {"rate_0": "port", "quantity_0": 3, "piu": 0}
    assert [get(api, route, **ports, **draft)["total"] for draft in ({}, {"filing": filing.pk})] == [
        "37.50",
        "36.00",
    ]
    assert b"12.00" in fetch(api, f"filings/{filing.pk}/rates")
    with jobs():
        post(api, "impact-studies/price", {"filing": filing.pk})
    (study,) = get(api, "impact-studies")["results"]
    assert sheet_rows(fetch(api, f"impact-studies/{study['id']}/workbook"))[0][:2] == [
        "Customer",
        "Present",
    ]

    revision = filings.revised(filings.accepted(filing)).revision
    redline = pdf_text(fetch(api, f"revisions/{revision.pk}/redline"))
    assert ("12.50" in redline, "12.00" in redline) == (True, True)
    in_word = [
        f"tariffs/{tariff.pk}/word",
        *(f"revisions/{revision.pk}/{each}" for each in ("word", "redline-word")),
    ]
    texts = [ZipFile(BytesIO(fetch(api, each))).read("word/document.xml") for each in in_word]
    assert [(b"12.50" in text, b"12.00" in text) for text in texts] == [
        (False, True),
        (False, True),
        (True, True),
    ]
    assert [each["revision"] for each in get(api, "tariffs/search-text", q="port")["hits"]] == [revision.pk]
    findings = get(api, "filings/findings-in-force", tariff=tariff.pk)["findings"]
    assert [each["message"] for each in findings] == [
        each.message for each in tariff_findings(tariff, timezone.localdate())
    ]


def test_the_papers_of_an_order_and_of_a_years_reports(api):
    story = Story("ctc", "2026-01-01")
    dates = {"received_date": date(2026, 1, 5), "service_date": date(2026, 2, 2)}
    story.order(items=[{"code": "ct-voice-2w-monthly"}], complete=True, **dates)
    confirmed = OrderEvent.objects.get(step="confirm")
    assert "PON-1" in pdf_text(fetch(api, f"order-events/{confirmed.pk}/confirmation"))
    assert "36.47" in pdf_text(fetch(api, "services/record", account=story.account.pk))

    factors.report(story.account, 41, "2026-04-03")
    year = {"carrier": story.account.carrier_id, "year": 2026}
    assert "A-100 Q1 2026 all 41" in pdf_text(fetch(api, "piu-lists/pdf", **year))
    assert "A-100" in sheet_rows(fetch(api, "piu-lists/xlsx", **year))[1]
    first, second = (
        get(api, "quarterly-reports", quarter=day)["results"] for day in ("2026-02-01", "2026-05-01")
    )
    assert [each["status"] for each in first + second] == ["received", "overdue"]
