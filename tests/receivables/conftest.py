import pytest

from tests.support import business


@pytest.fixture
def account(db, no_pdfs):
    """Under ctc, at 18% a year. Its first bill is dated February 10 and due on March 10."""
    return business.account("ctc", start="2026-01-10")
