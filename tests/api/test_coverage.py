import re
import tomllib
from inspect import getsource
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.contrib import admin

from accesstariff.core.api.resources import Editable
from accesstariff.core.api.urls import resources
from tests.roles import test_roles
from tests.roles.routes import site_routes

INTERNAL = {
    "core.ColumnMapping": "It is set by loading a file.",
    "receivables.ClaimRow": "Its sheet lists it.",
    "core.RememberedPost": "Answers kept for idempotency keys.",
    "core.SentForm": "Keeps a form in the browser from acting twice.",
    "collection.Secret": "A source's password or key, which nothing may show.",
    "usage.Batch": "Where a file's calls lie in the store.",
    "usage.Conversion": "The time zone that a file's starts were put into, which `verifications/` checks.",
    "usage.DailyTotal": "Sums of calls, which bills and `reconciliation/` show.",
    "usage.HeldOver": "Calls that wait for `set-aside/move-held-over/`.",
    "portal.Key": "Digests of the portal's links and sessions.",
    "invoices.InvoiceCounter": "The next invoice number.",
    "receivables.OpenItem": "Worked out from the ledger, for `aging/`.",
    "receivables.PastItem": "Worked out from the ledger, for `aging/`.",
    "bank.CashMovement": "The lines of unidentified cash in `journal/`.",
    "receivables.OpenBooks": "It follows from `closings/`.",
    "reports.MonthCheck": "The newest gives a step of `checklist/`.",
    "runs.Pricing": "The pricing version that an account's bills have been compared with.",
    "runs.Settled": "A digest that spares pricing a period again.",
    "checks.ReceivedLines": "Read from the bill's file, which is in `attachments/`.",
    "demand.DemandSum": "Worked out from the bills, for `demand/`.",
    "demand.TrafficWarning": "Worked out from the calls, as `traffic-ratio/` shows.",
    "checks.RevenueSum": "Worked out from the bills, for `revenue/`.",
}


def test_every_model_has_a_resource_or_is_internal():
    own = (model for model in apps.get_models() if model._meta.app_config.name in settings.PROJECT_APPS)
    # History tables are read through `changes/`.
    concrete = {model for model in own if not (model._meta.proxy or hasattr(model, "instance_type"))}
    served = {getattr(resource, "model", None) for resource in resources}
    served |= {getattr(resource, "shown_by", None) for resource in resources}
    assert {model._meta.label for model in concrete - served} == INTERNAL.keys()


PAGES = tomllib.loads(Path(__file__).with_name("pages.toml").read_text())
NO_ROUTE = "none: "
USUAL = {"changelist", "export", "export_csv", "change", "files", "file"}
# What a list does to the rows that are ticked, and the route that does it to one.
LIST_ACTIONS = {
    "submit_all": "filings/*/submit/",
    "approve_all": "filings/*/approve/",
    "disown_chosen": "bank-credits/*/not-ours/",
    "issue_selected": "drafts/*/issue/",
    "require_second_factor": "PATCH:users/*/",
}


def may_write(page, view):
    needs_more_than_reading = not page.permission.rpartition(".")[2].startswith(("view", "load"))
    takes_a_form = re.search(r"form_page\(|\.POST\b", getsource(view))
    return bool(page.post_only or page.to_post or page.mends or needs_more_than_reading or takes_a_form)


def own_pages():
    """Each page with its view, by its screen's address and its own name."""
    site_routes()  # which loads the screens
    return {
        (f"{model._meta.app_label}/{model._meta.model_name}", name): (page, getattr(screen, name))
        for model, screen in admin.site._registry.items()
        for name, page in getattr(screen, "pages", dict)().items()
    }


def writing_pages():
    return {
        key: page for key, (page, view) in own_pages().items() if key[1] != "files" and may_write(page, view)
    }


def routes_named(text, usual="POST"):
    for entry in [] if text.startswith(NO_ROUTE) else text.split():
        method, _, route = entry.rpartition(":")
        yield method or usual, f"/api/v1/{route}"


def test_every_page_that_writes_names_its_route_or_says_why_it_has_none():
    stated = {(screen, name): text for screen, pages in PAGES.items() for name, text in pages.items()}
    assert sorted(writing_pages().keys() - stated.keys()) == [], "Add these to tests/api/pages.toml."
    assert sorted(stated.keys() - writing_pages().keys()) == []
    served = dict(site_routes())
    named = [each for text in stated.values() for each in routes_named(text)]
    assert [(method, route) for method, route in named if method not in served.get(route, ())] == []


def test_every_page_that_reads_names_its_route_or_says_why_it_has_none():
    table = tomllib.loads(Path(__file__).with_name("reading.toml").read_text())
    stated = {(screen, name): text for screen, pages in table.items() for name, text in pages.items()}
    assert stated.keys() == {key for key in own_pages() if key[1] not in USUAL} - writing_pages().keys()
    served = dict(site_routes())
    named = [each for text in stated.values() for each in routes_named(text, "GET")]
    assert [(method, route) for method, route in named if method not in served.get(route, ())] == []


def test_a_route_lets_in_those_whom_its_page_does():
    allowed = test_roles.stated()
    differing = []
    for (screen, name), page in writing_pages().items():
        address = f"/admin/{screen}/{re.sub('<[^>]+>', '*', page.route)}"
        on_page = allowed.get(("POST", address))  # each step of a filing has a row of its own
        routes = routes_named(PAGES.get(screen, {}).get(name, ""))
        differing += [(address, route) for route in routes if on_page and allowed[route] != on_page]
    assert differing == []


def test_every_plain_form_has_a_resource_that_writes(rf, admin_user):
    request = rf.get("/")
    request.user = admin_user
    site_routes()
    edited = set()
    for model, screen in admin.site._registry.items():
        if screen.has_change_permission(request) and "change" not in getattr(screen, "pages", dict)():
            edited |= {model, *(each.model for each in screen.inlines if each.can_delete)}
    written = {resource.model for resource in resources if issubclass(resource, Editable)}
    assert len(edited) > 40
    assert {model._meta.label for model in edited - written} == set()


def deleting_pages(request):
    """The address at which each model's records are deleted: their own page, or their whole's form."""
    site_routes()
    found = {}
    for model, screen in admin.site._registry.items():
        address = f"/admin/{model._meta.app_label}/{model._meta.model_name}/*"
        if screen.has_delete_permission(request):
            found[model] = f"{address}/delete/"
        for inline in screen.get_inline_instances(request):
            if inline.can_delete and inline.has_delete_permission(request):
                found[inline.model] = f"{address}/{'settings' if 'settings' in screen.pages() else 'change'}/"
    return found


def test_the_api_deletes_what_the_screens_do_and_for_the_same_roles(rf, admin_user):
    request = rf.get("/")
    request.user = admin_user
    allowed = test_roles.stated()
    on_screens = {model: allowed["POST", page] for model, page in deleting_pages(request).items()}
    routes = ((each, ("DELETE", f"/api/v1/{each.route}/*/")) for each in resources)
    assert {each.model: allowed[route] for each, route in routes if route in allowed} == on_screens
    assert len(on_screens) > 50


def test_every_action_on_a_list_names_its_route(rf, admin_user):
    request = rf.get("/")
    request.user = admin_user
    served = dict(site_routes())
    screens = admin.site._registry.values()
    assert {name for each in screens for name in each.get_actions(request)} == {
        "delete_selected",
        *LIST_ACTIONS,
    }
    assert [screen for screen in screens if screen.list_editable] == []
    for method, route in routes_named(" ".join(LIST_ACTIONS.values())):
        assert method in served[route]
