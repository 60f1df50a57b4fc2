import pytest
from django.db import transaction

from carriers.tariffs.starters import starter_codes
from tests.support import business


@pytest.fixture(scope="module")
def starters(django_db_setup, django_db_blocker):
    """The starter tariffs, installed once for a whole module."""
    with django_db_blocker.unblock(), transaction.atomic():
        for code in starter_codes():
            business.tariff(code)
        yield
        transaction.set_rollback(True)
