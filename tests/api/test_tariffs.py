"""Starters, imported documents, and the turns that a filing can take."""

import shutil

import pytest

from carriers.documents.models import Document
from carriers.filings.models import FilingProfile
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.selectors.reading import unnumbered
from carriers.tariffs.services import folder_install
from carriers.tariffs.starters import FOLDER, SOURCE
from tests.support import business, filings, folders
from tests.support.api import get, patch, post, upload
from tests.support.billing import bill
from tests.support.factors import set_today

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

NOTE = {"note": "By order"}


def test_a_starter_is_installed_numbered_and_its_companion_promoted(api):
    route = f"tariffs/{post(api, 'tariffs/install-starter', {'code': 'lumen'})['id']}"
    tariff = Tariff.objects.get(code="lumen")
    first, *rest = unnumbered(tariff)
    post(
        api, f"{route}/number", {"source": "The stamped copy", "levels": [{"revision": first.pk, "level": 3}]}
    )
    assert unnumbered(tariff) == rest
    assert tariff.federal.is_companion
    post(api, f"tariffs/{tariff.federal_id}/promote", {"is_filed_by_us": False})
    assert not Tariff.objects.get(pk=tariff.federal_id).is_companion


def test_what_a_newer_starter_offers_is_taken(api, tmp_path):
    older = shutil.copytree(FOLDER / "lumen", tmp_path / "lumen")
    (older / "terms-notices.yaml").unlink()
    route = f"tariffs/{folder_install(path=older, source=SOURCE).tariff.pk}"
    first, *rest = get(api, f"{route}/starter-offers")["offers"]
    post(api, f"{route}/update-from-starter", {"revisions": [first["revision"]]})
    assert get(api, f"{route}/starter-offers")["offers"] == rest


def test_filed_text_is_added_and_an_import_is_discarded(api, jobs):
    folders.installed("own", "port,monthly,port,12.50,")
    text = "Original Sheet 1\n\n2.1 Pay in 30 days.\n\fOriginal Sheet 2\n\n3.1 A port is $12.50.\n"
    with jobs():
        job = upload(api, "documents/filed-text", "own.txt", text, code="own")
    assert (done := get(api, f"jobs/{job['id']}"))["state"] == "done", done["message"]
    assert "A port is" in SheetRevision.objects.official().filter(sheet__number="2").latest("pk").text
    document = Document.objects.create(code="other", name="filed.pdf")
    assert post(api, f"documents/{document.pk}/discard")["state"] == "discarded"


def test_a_filing_is_sent_back_deferred_suspended_rejected_and_redated(api, jobs, monkeypatch):
    set_today(monkeypatch, "2026-03-20")
    tariff = folders.installed("own", "port,monthly,port,12.50,")
    account = business.account("own")
    account.services.create(circuit="C-1", rate_code="port", start_date=account.start_date)
    bill(account, "2026-02-01")
    filing = filings.draft("own", rates={"port": "12.00"}, effective="2026-03-01")
    route = f"filings/{filing.pk}"
    assert patch(api, route, {"reason": "A cut"})["reason"] == "A cut"
    profile = FilingProfile.objects.get_or_create(tariff=tariff)[0]
    assert (
        patch(api, f"filing-profiles/{profile.pk}", {"addressee": "The Secretary"})["addressee"]
        == "The Secretary"
    )
    with jobs():
        post(api, "impact-studies/price", {"filing": filing.pk, "months": 1})
    assert {(each["present"], each["proposed"]) for each in get(api, "impact-lines")["results"]} == {
        ("12.50", "12.00")
    }

    post(api, f"{route}/submit")
    assert post(api, f"{route}/send-back", NOTE)["status"] == "draft"
    filing.refresh_from_db()
    filings.filed(filing)
    later = {"day": "2026-02-01", "effective_date": "2026-03-05"}
    assert post(api, f"{route}/defer", later)["effective_date"] == "2026-03-05"
    assert post(api, f"{route}/suspend", {"effective_date": "2026-03-10"})["status"] == "suspended"
    assert post(api, f"{route}/reject", NOTE | {"day": "2026-03-02"})["status"] == "rejected"
    assert post(api, f"{route}/undo", NOTE)["status"] == "suspended"
    post(api, f"{route}/accept", {"day": "2026-03-10"})
    post(api, f"{route}/redate", NOTE | {"day": "2026-03-10", "effective_date": "2026-03-15"})
    rates = [
        get(api, f"tariffs/{tariff.pk}/rate", code="port", date=day) for day in ("2026-03-14", "2026-03-15")
    ]
    assert [each["amount"] for each in rates] == ["12.50", "12.00"]
