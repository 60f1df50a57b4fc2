import pytest

from tests.support import business


@pytest.fixture
def account(transactional_db, monkeypatch):
    monkeypatch.setattr("billing.runs.services.billing.invoice_pdf_write", lambda **_: None)
    return business.account("ctc", start="2026-01-01")
