import pytest
from django.db import transaction

from carriers.tariffs.starters import starter_codes, starter_install


@pytest.fixture(scope="module")
def starters(django_db_setup, django_db_blocker):
    """The starter tariffs, installed once for a whole module."""
    outer = transaction.atomic()
    with django_db_blocker.unblock():
        outer.__enter__()
        for code in starter_codes():
            starter_install(code=code)
    yield
    with django_db_blocker.unblock():
        transaction.set_rollback(True)
        outer.__exit__(None, None, None)
