"""A table's key holds on the screens and in the API too, and `verify` finds what was doubled before."""

from datetime import date

import pytest
from django.db.models import UniqueConstraint

from accesstariff.core.tables.loading import known_tables
from audits.checks.selectors.keys import KEYS
from audits.checks.selectors.verification import verify
from carriers.accounts.models import Account, AccountCic
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Service
from tests.support import business
from tests.support.api import client_of
from tests.support.receivables import load

SERVICE = {"circuit": "VG-1", "rate_code": "ct-voice-2w-monthly", "start_date": "2026-01-01"}
CHARGE = {"rate_code": "ct-voice-2w-install", "incurred_date": "2026-01-05"}
FACTOR = {"percent": "40", "received_date": "2026-01-05"}
OPENING = "account,kind,date,amount,reference\nA-100,invoice,2025-12-01,10,OLD-1"


@pytest.fixture
def account(db):
    return business.account()


def problems(accounts=None):
    verdict = verify(accounts or Account.objects.all(), today=date(2026, 1, 20))
    return [(finding.kind, finding.subject) for finding in verdict.problems]


def test_each_tables_key_is_a_constraint_or_is_verified():
    def has_constraint(model):
        unique_fields = [f for f in model._meta.fields if f.unique and not (f.primary_key or f.is_relation)]
        return unique_fields or any(isinstance(each, UniqueConstraint) for each in model._meta.constraints)

    verified = {key.model for key in KEYS}
    tables = known_tables().values()
    rest = {table.name for table in tables if not (has_constraint(table.model) or table.model in verified)}
    # A rate is a numbered revision of its sheet. Two payments may be equal, and `recognition` asks.
    # Staff may enter one claim in parts, and `dispute_open` refuses an equal one.
    assert rest == {"rates", "payments", "disputes"}


@pytest.mark.parametrize(
    ("route", "values", "apart"),
    [("services", SERVICE, {"circuit": "VG-2"}), ("charges", CHARGE, {"reference": "Second visit"})],
)
def test_a_second_with_the_same_key_is_refused(account, admin_user, route, values, apart):
    api = client_of(admin_user)
    values = values | {"account": account.pk}
    assert api.post(f"/api/v1/{route}/", values).status_code == 201
    assert "A-100 already has" in api.post(f"/api/v1/{route}/", values).text
    other = api.post(f"/api/v1/{route}/", values | apart).json()
    back = {name: values.get(name, "") for name in apart}
    assert "A-100 already has" in api.patch(f"/api/v1/{route}/{other['id']}/", back).text
    assert problems() == []


def test_a_customers_name_is_one_in_any_case(account, admin_user):
    answer = client_of(admin_user).post("/api/v1/customers/", {"name": account.customer.name.upper()})
    assert "already a customer" in answer.text


@pytest.mark.parametrize(("model", "values"), [(Service, SERVICE), (Charge, CHARGE), (FactorReport, FACTOR)])
def test_verify_finds_a_record_that_is_there_twice(account, model, values):
    model.objects.create(account=account, **values)
    assert problems() == []
    model.objects.create(account=account, **values)
    assert problems() == [("duplicate", "A-100")]


def test_verify_finds_an_opening_invoice_that_is_there_twice(account):
    load("opening_items", OPENING)
    entry = account.entries.get()
    entry.pk = None
    entry.save()
    assert problems() == [("duplicate", "A-100")]


def test_services_that_were_doubled_can_be_edited_and_told_apart(account, admin_user):
    first, second = (Service.objects.create(account=account, **SERVICE) for _ in range(2))
    api = client_of(admin_user)
    assert api.patch(f"/api/v1/services/{first.pk}/", {"end_date": "2026-01-09"}).status_code == 200
    assert problems() == [("duplicate", "A-100")]
    assert api.patch(f"/api/v1/services/{second.pk}/", {"start_date": "2026-01-10"}).status_code == 200
    assert problems() == []


def test_verify_finds_a_shared_cic_from_either_account(account):
    business.account(number="B-100", owner=business.carrier("GORGE"))
    other = business.account(number="A-200")
    assert problems() == problems(Account.objects.filter(pk=account.pk)) == [("cic", "A-200")]
    AccountCic.objects.filter(account=account).update(end_date="2026-01-09")
    AccountCic.objects.filter(account=other).update(start_date="2026-01-10")
    assert problems() == []
