"""Every route, held against the table of what each role may do."""

import logging
import tomllib
from pathlib import Path

import pytest
from django.contrib.auth.models import AnonymousUser, Group
from django.http import Http404
from django.urls import path, resolve

from accesstariff import urls
from accesstariff.core.web.screens import Screen
from carriers.directory.services.roles import ROLES
from carriers.filings.models import Filing
from carriers.filings.services.steps import STEPS
from carriers.tariffs.models import Tariff
from tests.roles.routes import site_routes, status_of
from tests.support import business

TABLE = tomllib.loads(Path(__file__).with_name("roles.toml").read_text())

LIMITED = "Administrator of one carrier"
ADMINISTRATORS = {"Administrator", LIMITED}
# The users that each word of the table stands for.
WHO = {
    "public": {*ROLES, LIMITED, "No role", "Visitor"},
    "logged_in": {*ROLES, LIMITED, "No role"},
    "every_role": {*ROLES, LIMITED},
    "analyst": {"Analyst", *ADMINISTRATORS},
    "approver": {"Approver", *ADMINISTRATORS},
    "clerk": {"Billing clerk", *ADMINISTRATORS},
    "analyst_or_approver": {"Analyst", "Approver", *ADMINISTRATORS},
    "analyst_or_clerk": {"Analyst", "Billing clerk", *ADMINISTRATORS},
    "administrator": ADMINISTRATORS,
    "no_one": set(),
}
NOT_IF_LIMITED = "not_if_limited"

TURNED_AWAY = {401, 403}
NOT_SERVED = 405
NO_SUCH_ID = 999999  # a route asks who the user is before it looks for the record

STEP_ROUTE = "/admin/filings/filing/*/step/*/"
# These go by the state of a filing, and so are tried on a real draft.
OF_A_DRAFT = ("/admin/filings/filing/*/step/", "/api/v1/filings/*/send-back/", "/api/v1/filings/*/withdraw/")
ADDRESSES = {
    "/api/v1/quotes/*/": "/api/v1/quotes/due/",
    "/admin/*/": "/admin/accounts/",
    "/admin/autocomplete/": "/admin/autocomplete/?app_label=accounts&model_name=account&field_name=customer",
}


def routes():
    """The methods of each route. Each step of a filing has its own permission, and counts as a route."""
    found = dict(site_routes())
    methods = found.pop(STEP_ROUTE)
    return found | {f"/admin/filings/filing/*/step/{name}/": methods for name in STEPS}


def requests_named(prefix, entries):
    """(method, route) for each entry in a row of the table."""
    for entry in entries.split():
        method, _, rest = entry.rpartition(":")
        yield method, prefix + ("" if rest == "." else rest)


def stated():
    """Who may make each request, by method and route."""
    served = routes()
    allowed = {}
    for prefix, rows in TABLE.items():
        for who, entries in rows.items():
            for only_method, route in requests_named(prefix, entries):
                assert route in served, f"There is no route {route}."
                for method in [only_method] if only_method else served[route]:
                    if who == NOT_IF_LIMITED:
                        allowed[method, route] -= {LIMITED}
                    else:
                        assert (method, route) not in allowed, f"{method} {route} is stated twice."
                        allowed[method, route] = set(WHO[who])
    return allowed


def unstated():
    return {(method, route) for route, methods in routes().items() for method in methods} - stated().keys()


def test_the_table_states_every_route():
    assert unstated() == set()


def test_a_route_that_the_table_lacks_is_found(monkeypatch):
    monkeypatch.setattr("tests.roles.routes.get_resolver", lambda: path("", (with_new_page(), None, None)))
    assert unstated() == {("GET", "/new/*/"), ("POST", "/new/*/")}


def with_new_page():
    return [*urls.urlpatterns, path("new/<int:pk>/", lambda request, pk: None)]


@pytest.fixture
def users(db):
    def with_role(name, role, carriers=()):
        user = business.staff(name.replace(" ", "-"), carriers=carriers)
        user.groups.add(Group.objects.get(name=role))
        return user

    return {
        "Visitor": AnonymousUser(),
        "No role": business.staff("no-role"),
        **{role: with_role(role, role) for role in ROLES},
        LIMITED: with_role(LIMITED, "Administrator", [business.carrier()]),
    }


@pytest.fixture
def undrawn(monkeypatch, caplog):
    """Lists, menus, workbooks and the schema take most of the time, and have no say in who may have them."""

    def stop_at_the_list(screen, request):
        raise Http404

    monkeypatch.setattr(Screen, "get_changelist_instance", stop_at_the_list)
    monkeypatch.setattr("django.contrib.admin.site.each_context", lambda *_: {})
    monkeypatch.setattr("accesstariff.core.output.downloads.workbook", lambda *_, **__: b"")
    monkeypatch.setattr("drf_spectacular.generators.SchemaGenerator.get_schema", lambda *_, **__: {})
    caplog.set_level(logging.ERROR, "django.request")


def mistakes(users, expected, record_id):
    """The requests for which the users who are let in are not those expected."""
    wrong = {}
    for (method, route), allowed in expected.items():
        address = ADDRESSES.get(route) or route.replace("*", str(record_id))
        match = resolve(address.partition("?")[0])
        statuses = {name: status_of(match, method, address, user) for name, user in users.items()}
        # A page that takes only a POST says so to anyone, before it asks who they are.
        answered = {name for name, status in statuses.items() if status != NOT_SERVED}
        let_in = {name for name in answered if statuses[name] not in TURNED_AWAY}
        if let_in != allowed & answered:
            wrong[f"{method} {route}"] = {"let in": let_in - allowed, "turned away": allowed - let_in}
    return wrong


def test_each_role_may_do_what_the_table_says_and_no_more(users, undrawn):
    expected = {request: who for request, who in stated().items() if not request[1].startswith(OF_A_DRAFT)}
    assert mistakes(users, expected, NO_SUCH_ID) == {}


def test_each_role_may_take_the_steps_of_a_filing_that_the_table_says(users, undrawn):
    tariff = Tariff.objects.create(code="own", name="Tariff No. 1", company="Alder Telephone", state="ID")
    tariff.carriers.add(business.carrier())
    draft = Filing.objects.create(tariff=tariff, issued_date="2026-01-02", effective_date="2026-02-15")
    expected = {request: who for request, who in stated().items() if request[1].startswith(OF_A_DRAFT)}
    assert mistakes(users, expected, draft.pk) == {}
