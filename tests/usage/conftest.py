import pytest

from tests.support import business


@pytest.fixture
def account(db):
    """A-100 under `ctc`, with CIC 0701 at CMBRIDAADS0, Idaho, from 2025."""
    business.office()
    return business.account(start="2025-01-01")
