import pytest

from tests.support import business


@pytest.fixture
def office(db):
    return business.office()


@pytest.fixture
def account(office):
    return business.account("ctc")
