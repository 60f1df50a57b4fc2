"""Two people add the same thing at the same moment."""

from functools import partial

import pytest
from django.contrib.admin.models import LogEntry
from django.db import transaction

from accesstariff.core.links import link
from accesstariff.core.tables.loading import tables_load
from carriers.accounts.models import AccountCic
from carriers.directory.models import Customer
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Service
from carriers.tariffs.models import Tariff
from tests.support import business
from tests.support.api import client_of
from tests.support.calls import saved
from tests.support.races import at_once, browser_of, guard_off_and_on

TABLES = {
    "services": (Service, "account,circuit,rate,quantity,start\nA-100,C-1,ct-voice-2w-monthly,1,2026-01-01"),
    "charges": (Charge, "account,date,rate,quantity\nA-100,2026-01-05,ct-voice-2w-install,1"),
    "factors": (FactorReport, "account,kind,applies_to,percent,received\nA-100,piu,all,40,2026-01-05"),
}


@guard_off_and_on
@pytest.mark.parametrize("name", TABLES)
def test_two_loads_of_one_file(account, name, is_guarded):
    model, text = TABLES[name]
    load = partial(tables_load, [saved(text, f"{name}.csv")])
    counts = at_once(load, load, writing=model, is_guarded=is_guarded)
    assert sorted(each[name].added for each in counts) == ([0, 1] if is_guarded else [1, 1])
    assert model.objects.count() == (1 if is_guarded else 2)


@guard_off_and_on
def test_two_accounts_ask_for_one_cic(account, admin_user, is_guarded):
    other = business.account(number="A-200", cic="0702")
    asks = [
        partial(client_of(admin_user).post, "/api/v1/cics/", {"account": each.pk, "cic": "0999"})
        for each in (account, other)
    ]
    answers = at_once(*asks, writing=AccountCic, is_guarded=is_guarded)
    assert sorted(each.status_code for each in answers) == ([201, 400] if is_guarded else [201, 201])


@guard_off_and_on
def test_the_carriers_lock_alone_keeps_a_cic_to_one_account(account, is_guarded):
    """For a service that runs outside the lock on records, such as an order's."""

    @transaction.atomic
    def give(to):
        cic = AccountCic(account=to, cic="0999")
        cic.full_clean()
        cic.save()

    other = business.account(number="A-200", cic="0702")
    at_once(partial(give, account), partial(give, other), writing=AccountCic, is_guarded=is_guarded)
    assert AccountCic.objects.filter(cic="0999").count() == (1 if is_guarded else 2)


@guard_off_and_on
def test_equal_creates_through_the_api(transactional_db, admin_user, is_guarded):
    clients = [client_of(admin_user) for _ in range(2)]
    for client in clients:
        client.raise_request_exception = False
    asks = [partial(client.post, "/api/v1/customers/", {"name": "Alder"}) for client in clients]
    answers = at_once(*asks, writing=Customer, is_guarded=is_guarded)
    assert sorted(each.status_code for each in answers) == ([201, 400] if is_guarded else [201, 500])


@guard_off_and_on
def test_equal_creates_on_a_screen(transactional_db, admin_user, is_guarded):
    address = link("directory_customer_add")
    asks = [partial(browser_of(admin_user).post, address, {"name": "Alder"}) for _ in range(2)]
    answers = at_once(*asks, writing=Customer, is_guarded=is_guarded)
    assert sorted(each.status_code for each in answers) == ([200, 302] if is_guarded else [302, 500])
    assert any("already exists" in each.text for each in answers) == is_guarded


@guard_off_and_on
def test_equal_creates_on_a_page_that_takes_no_lock(transactional_db, admin_user, monkeypatch, is_guarded):
    if not is_guarded:
        monkeypatch.setattr("accesstariff.core.web.screens.retried_on_conflict", lambda _, answer: answer())
    address = link("tariffs_tariff_install", "ctc")
    asks = [partial(browser_of(admin_user).post, address) for _ in range(2)]
    answers = at_once(*asks, writing=Tariff, is_guarded=is_guarded)
    assert sorted(each.status_code for each in answers) == ([302, 302] if is_guarded else [302, 500])
    assert Tariff.objects.filter(code="ctc").count() == 1


@guard_off_and_on
def test_equal_deletes_through_the_api(transactional_db, admin_user, is_guarded):
    address = f"/api/v1/customers/{Customer.objects.create(name='Alder').pk}/"
    asks = [partial(client_of(admin_user).delete, address) for _ in range(2)]
    answers = at_once(*asks, writing=LogEntry, is_guarded=is_guarded)
    assert sorted(each.status_code for each in answers) == ([204, 404] if is_guarded else [204, 204])
    assert Customer.history.filter(history_type="-").count() == (1 if is_guarded else 2)
