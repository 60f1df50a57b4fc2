import pytest

from tests.support import business


@pytest.fixture
def no_pdfs(monkeypatch):
    """These tests issue hundreds of bills, and typesetting them would take most of the time."""
    monkeypatch.setattr("billing.runs.services.invoice_pdf_write", lambda **_: None)


@pytest.fixture
def account(db, no_pdfs):
    """Under ctc, at 18% a year. Its first bill is dated February 10 and due on March 10."""
    return business.account("ctc", start="2026-01-10")
