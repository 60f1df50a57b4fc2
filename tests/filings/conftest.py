import pytest
from django.db import transaction

from carriers.filings.models import FilingProfile
from tests.support import business


@pytest.fixture(scope="module")
def starters(django_db_setup, django_db_blocker):
    """The starters that most tests file in, installed once for a whole module."""
    with django_db_blocker.unblock(), transaction.atomic():
        for code in ("ctc", "sprint", "united"):
            business.tariff(code)
        # Its real sheets have none, and printing five new ones would slow every test.
        FilingProfile.objects.create(tariff=business.tariff("united"), check_sheet_number="")
        yield
        transaction.set_rollback(True)
