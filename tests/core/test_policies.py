"""Every record that a user can reach has a policy, and one that states no scope shows nothing."""

import pytest
from django.apps import apps
from django.contrib import admin
from django.core.exceptions import ImproperlyConfigured

from accesstariff.core.api.urls import resources
from accesstariff.core.db.policies import Policy, known_policies
from accesstariff.core.db.records import Record, visible
from accesstariff.core.links import link
from accesstariff.core.tables.loading import known_tables, tables_load
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import Customer
from tests.support import business
from tests.support.api import client_of

# Each way in to the customers: their screen, the API and the change log.
ADDRESSES = [
    "/admin/directory/customer/",
    "/api/v1/customers/",
    "/api/v1/changes/?kind=directory.customer",
]


@pytest.fixture
def clerk(db):
    """Works for one carrier."""
    Customer.objects.create(name="Juniper Long Distance")
    permissions = ("view_customer", "add_customer", "view_change")
    return business.staff("clerk", *permissions, carriers=[business.carrier()])


@pytest.fixture
def customers_file(tmp_path):
    path = tmp_path / "customers.csv"
    path.write_text("customer,address\nLarkspur Telecom,\n")
    return path


def get(client, user, address):
    client.force_login(user)
    return (client_of(user) if address.startswith("/api/") else client).get(address)


def test_every_model_that_a_user_can_reach_has_a_policy():
    admin.autodiscover()
    screens = admin.site._registry
    reachable = {model for model in apps.get_models() if issubclass(model, Record)}
    reachable |= {*screens, *(inline.model for screen in screens.values() for inline in screen.inlines)}
    reachable |= {resource.model for resource in resources if hasattr(resource, "model")}
    reachable |= {table.model for table in known_tables().values()}
    assert reachable - known_policies().keys() == set()


def test_every_policy_says_what_a_user_of_one_carrier_sees(clerk):
    for model, policy in known_policies().items():
        assert policy.listed(model._default_manager.all(), clerk).model is model


def test_a_model_with_no_policy_is_closed_even_to_an_administrator(admin_user, monkeypatch, customers_file):
    monkeypatch.delitem(known_policies(), Customer)
    with pytest.raises(ImproperlyConfigured, match=r"directory\.Customer has no policy"):
        visible(Customer.objects.all(), admin_user)
    with pytest.raises(ImproperlyConfigured):
        tables_load([customers_file], user=admin_user)


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_model_with_no_stated_scope_is_closed_to_a_user_of_one_carrier(client, clerk, monkeypatch, address):
    assert "Juniper" in get(client, clerk, address).text
    monkeypatch.setitem(known_policies(), Customer, Policy(Customer))
    with pytest.raises(ImproperlyConfigured, match=r"directory\.Customer has no carrier_path"):
        get(client, clerk, address)


class NoCustomers(Policy):
    def limited(self, rows, user, carriers):
        return rows.none()

    def may_load(self, user):
        return False


def test_screens_the_api_the_change_log_and_load_follow_one_policy(
    client, clerk, monkeypatch, customers_file
):
    assert tables_load([customers_file], user=clerk, dry_run=True)["customers"].added == 1
    monkeypatch.setitem(known_policies(), Customer, NoCustomers(Customer))
    for address in [*ADDRESSES, link("trail_change_changelist")]:
        answer = get(client, clerk, address)
        assert answer.status_code == 200
        assert "Juniper" not in answer.text
    with pytest.raises(Refusal, match="You may not load customers"):
        tables_load([customers_file], user=clerk)
