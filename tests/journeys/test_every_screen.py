"""The demo, then every screen, action, download and API route as each role, as an outsider and as nobody."""

import re
from collections import defaultdict
from contextlib import contextmanager, nullcontext
from functools import cache
from io import BytesIO
from unittest.mock import patch
from zipfile import ZipFile

import pytest
from django.contrib import admin
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import Group
from django.db import connection, transaction
from django.http import HttpResponse
from django.template.response import SimpleTemplateResponse
from django.test import Client
from django.urls import reverse
from simple_history.admin import SimpleHistoryAdmin

from accesstariff.core.api.urls import router
from billing.invoices.models import Invoice, InvoiceLine
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.directory.services.roles import ROLES
from tests.support import business
from tests.support.business import command
from tests.support.downloads import pdf_text

EVERYONE = set(ROLES)
# Who besides the administrator may open or do these. The rest is held to the general rules below.
MAY = {
    "admin:invoices_invoice_pdf": EVERYONE,
    "admin:tariffs_tariff_change": EVERYONE,
    "admin:accounts_account_add": {"Billing clerk"},
    "admin:runs_draft_run": {"Billing clerk"},
    "admin:runs_draft_issue": {"Billing clerk"},
    "admin:usage_callfile_upload": {"Billing clerk"},
    "admin:orders_order_add": {"Billing clerk"},
    "admin:jurisdiction_factorreport_add": {"Analyst", "Billing clerk"},
    "admin:tariffs_sheetrevision_correct": {"Analyst"},
    "admin:filings_filing_add": {"Analyst"},
    "admin:directory_user_changelist": set(),
    "admin:auth_group_changelist": set(),
    "api:invoices-list": EVERYONE,
    "api:drafts-run": {"Billing clerk"},
    "api:drafts-issue": {"Billing clerk"},
}
ONLY_AFTER_AN_UPGRADE = {"admin:runs_variance_changelist"}
WRITES = re.compile(r'\s*(INSERT|UPDATE|DELETE)\b(?!.*"axes_\w+")', re.S)


def screen_routes(superuser):
    """(name, address) of every admin page, filled in with the demo's records."""
    request = Client().get("/").wsgi_request
    request.user = superuser
    line = InvoiceLine.objects.filter(section="usage").first()
    for screen in admin.site._registry.values():
        record = screen.get_queryset(request).order_by("pk").first()
        for pattern in screen.get_urls():
            names = pattern.pattern.regex.groupindex
            values = {"pk": record and record.pk, "object_id": record and record.pk, "name": "accounts"}
            if "line_id" in names:
                values |= {"pk": line.invoice_id, "line_id": line.pk}
            arguments = {name: values.get(name) or 1 for name in names}
            if names or not pattern.pattern.regex.groups:
                unnamed = []
            else:
                unnamed = [values["pk"] or 1] * pattern.pattern.regex.groups
            if pattern.name:
                name = f"admin:{pattern.name}"
                some = "?kind=accounts.account" if "trail_change_export" in name else ""
                yield name, reverse(name, args=unnamed, kwargs=arguments) + some


def api_routes():
    for pattern in router.urls:
        model = getattr(pattern.callback.cls, "model", None)
        record = model and model._default_manager.order_by("pk").last()
        values = {"pk": record.pk if record else 1, "name": "due"}
        arguments = {name: values[name] for name in pattern.pattern.regex.groupindex}
        yield f"api:{pattern.name}", reverse(f"api:{pattern.name}", kwargs=arguments)


@contextmanager
def undrawn():
    """Templates, workbooks and the menu take most of a page's time, and have no say in who may open it."""
    with (
        patch.object(SimpleTemplateResponse, "rendered_content", ""),
        patch.object(SimpleHistoryAdmin, "render_history_view", lambda *_, **__: HttpResponse()),
        patch("accesstariff.core.output.downloads.workbook", lambda *_, **__: b""),
        patch.object(admin.site, "each_context", lambda *_: {}),
    ):
        yield


def visit(client, method, address, *, is_drawn=False):
    """The response, and whether the request wrote to the database. What it wrote is undone."""
    writes = []

    def watch(execute, sql, *rest):
        writes.extend([sql] if WRITES.match(sql) else [])
        return execute(sql, *rest)

    with transaction.atomic():
        with connection.execute_wrapper(watch), nullcontext() if is_drawn else undrawn():
            response = getattr(client, method)(address)
            body = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    return response, body, writes


def readable(body):
    if body.startswith(b"PK"):
        with ZipFile(BytesIO(body)) as archive:
            return b" ".join(name.encode() + readable(archive.read(name)) for name in archive.namelist())
    if body.startswith(b"%PDF"):
        return pdf_text(body).encode()
    return body


def has_form_without_token(body):
    forms = re.findall(rb'<form\b[^>]*\bmethod="post".*?</form>', body, re.S | re.I)
    return any(b'name="form_token"' not in form for form in forms)


def client_for(role, carriers=()):
    user = business.staff(f"{role}{len(carriers)}".replace(" ", ""), carriers=carriers)
    user.groups.add(Group.objects.get(name=role))
    client = Client(raise_request_exception=False)
    client.force_login(user)
    return client


@pytest.mark.lengthy
def test_the_demo_fills_every_list_and_each_role_gets_only_its_due(db, monkeypatch, settings):
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.cache"
    monkeypatch.setattr("accesstariff.demo.calls.CALLS_A_DAY", 1)
    login = command("demo")
    administrator = User.objects.get(username=login["username"])
    assert administrator.check_password(login["password"])
    assert Invoice.objects.filter(account__number="S-100").count() == 12
    command("verify")
    # No visit changes a user's permissions, so they are read once.
    permissions = cache(ModelBackend().get_all_permissions)
    monkeypatch.setattr(ModelBackend, "get_all_permissions", lambda _, user, obj=None: permissions(user, obj))
    assert faults_found(administrator) == {}


def faults_found(administrator):
    routes = [("admin:index", reverse("admin:index")), ("find", reverse("find") + "?words=100")]
    routes += [*screen_routes(administrator), *api_routes()]
    assert MAY.keys() <= dict(routes).keys()
    roles = {role: client_for(role) for role in ROLES}
    nobody, outsider = Client(), client_for("Administrator", [business.carrier("OUTSIDE")])
    secrets = [*Account.objects.values_list("number", flat=True), "SAWTOOTH-0", "GORGE-0", "WEISER-0"]
    secret = re.compile(rb"\b(%s)" % "|".join(secrets).encode())
    faults = defaultdict(list)

    for address, name in {address: name for name, address in reversed(routes)}.items():
        for method in ("get", "post"):
            response, _, writes = visit(nobody, method, address)
            if writes or not (response.status_code == 401 or "/admin/login/" in response.get("Location", "")):
                faults["open to nobody"].append(name)
        allowed = set()
        for role, client in roles.items():
            response, body, writes = visit(
                client, "get", address, is_drawn=role in ("Auditor", "Administrator")
            )
            if response.status_code == 405 or role in ("Auditor", "Administrator"):
                posted, _, post_writes = visit(client, "post", address)
                faults["an auditor can write"] += [name] if role == "Auditor" and post_writes else []
                faults["a POST crashes"] += [name] if posted.status_code >= 500 else []
                response = posted if response.status_code == 405 else response
            faults["a GET writes"] += [name] if writes else []
            faults["it crashes"] += [f"{name} as {role}"] if response.status_code >= 500 else []
            allowed |= set() if response.status_code == 403 else {role}
            faults["a form may act twice"] += [name] if has_form_without_token(body) else []
            if role == "Administrator" and name.endswith("_changelist") and b"page no-rows" in body:
                faults["empty in the demo"] += [] if name in ONLY_AFTER_AN_UPGRADE else [name]
        if name in MAY and allowed != MAY[name] | {"Administrator"}:
            faults["the wrong roles"].append((name, allowed))
        response, body, _ = visit(outsider, "get", address.partition("?kind=")[0], is_drawn=True)
        faults["it crashes"] += [f"{name} as an outsider"] if response.status_code >= 500 else []
        faults["shows another carrier's records"] += [name] if secret.search(readable(body)) else []

    return {fault: names for fault, names in faults.items() if names}
