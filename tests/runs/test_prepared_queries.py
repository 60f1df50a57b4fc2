"""A prepared query gives what the ORM would, on every call."""

from datetime import date

import pytest
from django.db.models import Value

from accesstariff.core.db.prepared import prepared
from carriers.accounts.models import Account
from tests.support import business


@pytest.fixture
def account(db):
    return business.account("ctc")


@prepared
def started_by(day, carrier_id):
    accounts = Account.objects.filter(start_date__lte=day, number__startswith="")
    return accounts if carrier_id is None else accounts.filter(carrier=carrier_id)


@prepared
def figures(pk):
    return Account.objects.filter(pk=pk).values_list("start_date", "piu", "is_automatic")


def test_each_call_takes_its_own_arguments(account):
    day, carrier = account.start_date, account.carrier_id
    assert started_by(day, carrier) == started_by(day, None) == [account]
    assert started_by(date.min, carrier) == started_by(day, carrier + 1) == []


def test_rows_are_read_afresh_and_converted(account):
    for piu in (35, None):
        Account.objects.update(piu=piu)
        assert figures(account.pk) == [(account.start_date, piu, False)]
        [found] = started_by(account.start_date, None)
        assert (found.piu, found.start_date, found._state.adding) == (piu, account.start_date, False)


def test_related_records_come_with_the_rows(account, django_assert_num_queries):
    accounts = Account.objects.select_related("tariff__federal").prefetch_related("cics")
    [found] = prepared(lambda pk: accounts.filter(pk=pk))(account.pk)
    expected = account.tariff, account.tariff.federal, list(account.cics.all())
    with django_assert_num_queries(0):
        assert (found.tariff, found.tariff.federal, list(found.cics.all())) == expected


@pytest.mark.parametrize(
    "build",
    [lambda: Account.objects.annotate(one=Value(1)), lambda: Account.objects.values_list("pk", flat=True)],
)
def test_rows_that_it_cannot_make_are_refused(build):
    with pytest.raises(TypeError, match="models with no annotations, or tuples"):
        prepared(build)()
