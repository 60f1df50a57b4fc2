"""What the public can read of a tariff, and what it never can."""

from decimal import Decimal

import pytest
from django.urls import reverse

from accesstariff.core.links import link
from carriers.filings.models import FilingProfile
from carriers.filings.services import workflow
from carriers.filings.services.decisions import decision_undo
from carriers.tariffs.models import Rate
from carriers.tariffs.services import revision_correct
from tests.support.business import day
from tests.support.downloads import pdf_pages
from tests.support.filings import accepted, draft, filed, founded, person, write

pytestmark = pytest.mark.django_db


@pytest.fixture
def tariff():
    first = founded({"2": "Bills are due in <b>30</b> days."})
    port = Rate(code="inner-code", name="Port", kind="monthly", amount=Decimal("12.50"), note="Ask counsel")
    write(first, "3", title="Rates", rates=[port])
    FilingProfile.objects.filter(tariff=accepted(first).tariff).update(is_published=True)
    return first.tariff


def at(name, *args, **query):
    return reverse(f"published:{name}", args=["own", *args], query=query)


def sheet(tariff, number):
    return tariff.sheets.get(number=number).pk


def test_nothing_is_published_until_it_is_switched_on(client, admin_client):
    tariff = accepted(founded({"2": "Bills."})).tariff
    write(pending := draft("own"), "2", text="Monthly bills.")
    pages = [at(name) for name in ("contents", "pdf", "search")]
    pages += [at(name, sheet(tariff, "2")) for name in ("sheet", "sheet_pdf")]
    pages += [at(name, filing.pk) for filing in [filed(pending)] for name in ("proposal", "proposal_pdf")]
    for settings, status in [({"is_published": "on"}, 200), ({}, 404)]:
        assert {client.get(page).status_code for page in pages} == {604 - status}
        admin_client.post(
            link("filings_filing_settings", tariff.pk), {"needs_second_person": "on"} | settings
        )
        assert {client.get(page).status_code for page in pages} == {status}
        assert (tariff.name in client.get("/tariffs/").text) == bool(settings)


def test_the_sheets_as_of_any_date(client, tariff):
    write(filing := draft("own"), "2", text="Bills are due in 45 days.")
    accepted(filing)
    before, after = (
        client.get(at("sheet", sheet(tariff, "2"), on=on)).text for on in ("2026-02-14", "2026-02-15")
    )
    assert "&lt;b&gt;30" in before
    assert "45 days" in after
    assert "45 days" not in before
    assert "45 days" in pdf_pages(client.get(at("pdf")).content)[1]
    assert "45 days" not in pdf_pages(client.get(at("pdf", on="2026-02-14")).content)[1]
    assert [len(client.get(at("search", q="45", on=on)).context["hits"]) for on in ("2026-02-14", "")] == [
        0,
        1,
    ]
    assert "None is on record" in client.get(at("contents", on="2001-01-01")).text
    assert "is not a date" in client.get(at("contents", on="soon")).text
    decision_undo(filing=filing, user=person("analyst"), note="Wrong filing")
    assert "45 days" not in client.get(at("sheet", sheet(tariff, "2"))).text


def test_a_proposal_shows_only_while_the_commission_has_it(client, tariff):
    filing = draft("own", reason="Quietly planned")
    write(filing, "2", text="Bills are secret.")
    write(filing, "4", title="Secret", text="New and secret.")
    step = {"filing": filing, "user": person("analyst")}

    def check_hidden():
        shown = [at("contents", on="2099-01-01"), at("sheet", sheet(tariff, "2"), on="2099-01-01")]
        assert not [
            page for page in shown for word in ("ecret", "Quietly", "26-1") if word in client.get(page).text
        ]
        assert not client.get(at("search", q="secret", on="2099-01-01")).context["hits"]
        hidden = [at("proposal", filing.pk), at("proposal_pdf", filing.pk), at("sheet", sheet(tariff, "4"))]
        assert {client.get(page).status_code for page in hidden} == {404}

    check_hidden()
    workflow.filing_submit(**step)
    workflow.filing_approve(filing=filing, user=person("manager"))
    check_hidden()
    workflow.filing_file(**step, day=day("2026-01-02"))
    assert "Quietly planned" in client.get(at("contents")).text
    assert "Transmittal No. 26-1</a> revises this sheet" in client.get(at("sheet", sheet(tariff, "2"))).text
    assert "<ins>secret.</ins>" in client.get(at("proposal", filing.pk, redline="")).text
    workflow.filing_return(**step, note="Amended")
    check_hidden()
    workflow.filing_reject(filing=filed(filing), user=person("analyst"), day=day("2026-02-01"), note="No")
    check_hidden()


def test_an_accepted_filing_shows_as_corrected_until_it_takes_effect(client, tariff):
    entry = write(filing := draft("own", effective="2099-01-01"), "2", text="Bills are due in 54 days.")
    accepted(filing, day=day("2026-02-01"))
    entry.revision.refresh_from_db()
    grounds = {"reason": "Misread", "source": "Copy", "note": "Smudged"}
    revision_correct(revision=entry.revision, text="Bills are due in 45 days.", **grounds)
    assert "45 days" in client.get(at("proposal", filing.pk)).text
    page = client.get(at("sheet", sheet(tariff, "2"), on="2099-01-01")).text
    assert "may be incomplete" in page
    assert "Smudged" not in page


def test_codes_and_notes_are_neither_shown_nor_searched(client, tariff):
    page = client.get(at("sheet", sheet(tariff, "3"))).text + client.get(at("search", q="12.50")).text
    assert "<mark>$12.50</mark>" in page
    assert not [word for word in ("inner-code", "counsel", "/admin/") if word in page]
    assert not [
        word for word in ("inner-code", "counsel") if client.get(at("search", q=word)).context["hits"]
    ]
