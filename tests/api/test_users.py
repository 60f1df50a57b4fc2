"""Users, roles and tokens through the API."""

import re
from decimal import Decimal
from hashlib import sha256

import pytest
from django.contrib.admin.models import LogEntry
from django.contrib.auth.models import Group
from django.core import serializers
from django.test import Client

from accesstariff.core.db.history import acting_as
from accesstariff.core.links import link
from accesstariff.core.models import RememberedPost
from billing.receivables.services.ledger import payment_record
from carriers.directory.models import ApiToken, User
from tests.support import business
from tests.support.api import client_of, client_with, delete, get, patch, post
from tests.support.logins import is_in, log_in, set_up_factor, with_role

pytestmark = pytest.mark.django_db

PASSWORD = " seven tall herons "
KEY = {"headers": {"Idempotency-Key": "k"}}


@pytest.fixture
def ada():
    return with_role("ada", "Administrator")


@pytest.fixture
def manager(ada):
    return client_of(ada, may_manage=True)


def can_log_in(username, password):
    browser = Client()
    log_in(browser, username, password)
    return is_in(browser)


def test_a_token_without_the_switch_only_reads_users_and_roles(ada):
    api = client_of(ada)
    role = Group.objects.create(name="Own")
    user = f"users/{business.staff('clerk').pk}"
    assert (get(api, "users")["count"], get(api, "roles")["count"]) == (2, 6)
    asks = [
        *(("post", f"{user}/{act}") for act in ("set-password", "unlock", "reset-factor")),
        *(("post", route) for route in ("users", "roles", "tokens", "users/change-own-password")),
        *((method, route) for method in ("patch", "delete") for route in (user, f"roles/{role.pk}")),
        *(("get", "tokens"), ("delete", f"tokens/{ApiToken.objects.get().pk}")),
        *(("get", "status"), ("post", "status/test-message")),
    ]
    for method, route in asks:
        answer = getattr(api, method)(f"/api/v1/{route}/")
        assert (answer.status_code, "May manage users" in answer.json()["detail"]) == (403, True), route


def test_the_switch_is_set_in_the_browser_and_adds_nothing_to_its_user(ada, client):
    client.force_login(with_role("limited", "Administrator", carriers=[business.carrier()]))
    page = client.post(link("directory_apitoken_new"), {"name": "Script", "may_manage": "on"})
    api = client_with(page.context["secret"])
    client_of(ada)
    post(api, "users", {"username": "rosa", "password": PASSWORD}, status=403)
    post(api, f"users/{ada.pk}/set-password", {"password": PASSWORD}, status=403)
    delete(api, f"tokens/{ada.api_tokens.get().pk}", status=404)
    assert [(each["name"], each["may_manage"]) for each in get(api, "tokens")["results"]] == [
        ("Script", True)
    ]


def test_a_user_is_added_changed_and_deleted(manager):
    clerks, carrier = Group.objects.get(name="Billing clerk").pk, business.carrier().pk
    new = {"username": "rosa", "password": PASSWORD, "first_name": "Rosa", "groups": [clerks]}
    assert list(post(manager, "users", new | {"password": "12345"}, status=400)) == ["password"]
    assert list(post(manager, "users", new | {"username": "ADA"}, status=400)) == ["username"]
    too_much = new | {"is_superuser": True, "carriers": [carrier]}
    assert "works for all carriers" in post(manager, "users", too_much, status=400)["carriers"][0]
    made = post(manager, "users", new)
    assert (made["first_name"], made["groups"], "password" in made) == ("Rosa", [clerks], False)
    assert can_log_in("rosa", PASSWORD)

    route = f"users/{made['id']}"
    assert patch(manager, route, {"carriers": [carrier]})["groups"] == [clerks]
    assert User.objects.get(username="rosa").carrier_limit == [carrier]
    assert list(patch(manager, route, {"is_superuser": True}, status=400)) == ["carriers"]
    assert list(patch(manager, route, {"password": "another one"}, status=400)) == ["password"]
    assert can_log_in("rosa", PASSWORD)
    patch(manager, route, {"is_active": False})
    assert not can_log_in("rosa", PASSWORD)

    delete(manager, route, reason="Left.")
    last = get(manager, "changes", kind="directory.user")["results"][0]
    assert (last["who"], last["action"], last["why"]) == (
        "ada",
        "Deleted",
        "Left. Through the API token “Test”.",
    )


def test_someone_is_left_to_manage_users(manager, ada):
    for change in ({"is_active": False}, {"groups": []}, {"carriers": [business.carrier().pk]}):
        assert "nobody would be left" in patch(manager, f"users/{ada.pk}", change, status=409)["detail"]
    delete(manager, f"users/{ada.pk}", status=403)
    post(manager, f"users/{ada.pk}/set-password", {"password": None}, status=400)

    role = post(manager, "roles", {"name": "Keepers", "permissions": ["directory.change_user"]})
    patch(manager, f"users/{ada.pk}", {"groups": [role["id"]]})
    patch(manager, f"roles/{role['id']}", {"permissions": []}, status=409)
    delete(manager, f"roles/{role['id']}", status=409)
    assert User.objects.get().has_perm("directory.change_user")


def test_only_an_offices_own_roles_change(manager):
    ready_made = f"roles/{Group.objects.get(name='Auditor').pk}"
    patch(manager, ready_made, {"permissions": []}, status=403)
    delete(manager, ready_made, status=403)
    wrong = {"name": "Own", "permissions": ["invoices.burn_invoice"]}
    assert "burn_invoice" in post(manager, "roles", wrong, status=400)["permissions"][0]
    role = post(manager, "roles", {"name": "Own", "permissions": ["invoices.view_invoice"]})
    assert patch(manager, f"roles/{role['id']}", {"name": "Readers"})["permissions"] == [
        "invoices.view_invoice"
    ]
    history = LogEntry.objects.order_by("pk")
    assert [each.get_change_message() for each in history] == ["Added.", "Changed Name."]


def test_a_reset_ends_tokens_and_a_change_of_ones_own_password_does_not(manager):
    clerk = business.staff("clerk")
    own = client_of(clerk, may_manage=True)
    change = {"old_password": "wrong", "password": PASSWORD}
    assert list(post(own, "users/change-own-password", change, status=400)) == ["old_password"]
    post(own, "users/change-own-password", change | {"old_password": "password"})
    assert (can_log_in("clerk", PASSWORD), get(own, "tokens")["count"]) == (True, 1)

    route = f"users/{clerk.pk}/set-password"
    assert list(post(manager, route, {"password": "clerk"}, status=400)) == ["password"]
    post(manager, route, {"password": "nine short ducks"})
    assert (can_log_in("clerk", "nine short ducks"), own.get("/api/v1/tokens/").status_code) == (True, 401)
    post(manager, route, {"password": None})
    assert not can_log_in("clerk", "nine short ducks")
    log = get(manager, "changes", kind="directory.user")["results"][:3]
    assert [each["action"] for each in log] == ["Password switched off", "Password reset", "Password changed"]
    assert log[1]["why"] == "Password reset. It ended 1 API token. Through the API token “Test”."


def test_a_lock_is_lifted_and_a_second_factor_is_reset(manager):
    clerk = business.staff("clerk")
    route = f"users/{clerk.pk}"
    browser, *_ = set_up_factor(clerk)
    for _ in range(5):
        log_in(Client(), password="wrong")
    assert get(manager, route).items() >= {"is_locked": True, "has_second_factor": True}.items()

    assert post(manager, f"{route}/unlock")["is_locked"] is False
    assert post(manager, f"{route}/reset-factor")["has_second_factor"] is False
    assert (is_in(browser), can_log_in("clerk", "password")) == (False, True)
    for act in ("unlock", "reset-factor"):
        post(manager, f"{route}/{act}", status=409)


def test_a_token_that_a_token_makes_has_no_switch_and_ends_with_it(ada):
    parent = client_of(ada, may_manage=True, end_date="2199-01-01")
    for wrong in ({"end_date": "2199-01-02"}, {"end_date": "2020-01-01"}, {"may_manage": True}, {"user": 1}):
        assert list(post(parent, "tokens", {"name": "Nightly"} | wrong, status=400)) == list(wrong)
    made, other = (post(parent, "tokens", {"name": "Nightly"}) for _ in range(2))
    assert (made["end_date"], made["may_manage"]) == ("2199-01-01", False)
    child = client_with(made["secret"])
    post(child, "tokens", {"name": "Grandchild"}, status=403)
    delete(parent, f"tokens/{other['id']}")
    assert get(child, "users")["count"] == 1

    delete(parent, f"tokens/{made['made_by']}")
    gone = (parent, child, client_with(other["secret"]))
    assert [each.get("/api/v1/users/").status_code for each in gone] == [401, 401, 401]


def test_a_token_that_is_revoked_while_its_request_waits_makes_nothing(manager, monkeypatch):
    monkeypatch.setattr(
        "carriers.directory.api.staff.check_may_manage", lambda _: ApiToken.objects.all().delete()
    )
    post(manager, "users", {"username": "rosa", "password": PASSWORD}, status=401)
    assert User.objects.count() == 1


def test_no_secret_and_no_password_is_kept(manager, caplog):
    first, again = (post(manager, "tokens", {"name": "Nightly"}, **KEY) for _ in range(2))
    assert (again, ApiToken.objects.count()) == (first | {"secret": None}, 2)

    new = {"password": PASSWORD, "username": "rosa"}
    key = {"headers": {"Idempotency-Key": "another"}}
    assert post(manager, "users", new, **key) == post(manager, "users", new, **key)
    post(manager, "users", new | {"password": "nine short ducks"}, status=409, **key)

    rows = [
        *RememberedPost.objects.all(),
        *LogEntry.objects.all(),
        *User.history.all(),
        *ApiToken.objects.all(),
    ]
    kept = serializers.serialize("json", rows) + str(get(manager, "changes")) + caplog.text
    request = f'["/api/v1/users/", {{"password": "{PASSWORD}", "username": "rosa"}}]'
    for secret in (first["secret"], PASSWORD, sha256(request.encode()).hexdigest()):
        assert secret not in kept


def test_the_status_is_read_and_a_test_message_is_sent(manager, mailoutbox, settings):
    assert {each["name"]: each["state"] for each in get(manager, "status")}["Database"] == "good"
    post(manager, "status/test-message", {"to": "nobody"}, status=400)
    assert "ada@alder.example" in post(manager, "status/test-message", {"to": "ada@alder.example"})["detail"]
    assert [(each.to, each.body.split()[0]) for each in mailoutbox] == [(["ada@alder.example"], "ada")]
    settings.EMAIL_BACKEND = settings.OUTBOX_BACKEND
    assert (
        "not sent" in post(manager, "status/test-message", {"to": "ada@alder.example"}, status=409)["detail"]
    )


def test_a_user_who_has_done_anything_is_not_deleted(manager):
    clerk = business.staff("clerk")
    with acting_as(clerk):
        business.carrier()
    assert "Deactivate them" in delete(manager, f"users/{clerk.pk}", status=409)["detail"]
    idle = with_role("idle", "Auditor")
    assert delete(manager, f"users/{idle.pk}", status=200, preview=True)["deleted"] == ["User: idle"]


def test_the_change_log_keeps_a_revoked_token_and_shows_it_to_no_other_user(manager, ada):
    made = post(manager, "tokens", {"name": "Nightly"})
    delete(manager, f"tokens/{made['id']}", reason="Leaked")
    logged = get(manager, "changes", kind="directory.apitoken", q="Nightly")["results"]
    assert [(each["action"], each["who"], each["why"]) for each in logged] == [
        ("Deleted", "ada", "Leaked"),
        ("Added", "ada", ""),
    ]
    auditor = client_of(with_role("audrey", "Auditor"))
    assert get(auditor, "changes", kind="directory.apitoken", q="Nightly")["count"] == 0


def test_a_refusal_says_what_to_do_instead(manager):
    role = Group.objects.get(name="Auditor")
    assert "role of your own" in patch(manager, f"roles/{role.pk}", {"name": "X"}, status=403)["detail"]
    new = {"username": "rosa", "password": PASSWORD, "roles": ["Auditor"]}
    assert "groups" in post(manager, "users", new, status=400)["roles"][0]


def test_a_write_that_has_no_preview_refuses_to_be_asked_for_one(manager):
    schema = get(manager, "schema", format="json")
    unpreviewed = [
        (method, re.sub(r"{\w+}", "1", route))
        for route, operations in schema["paths"].items()
        for method, operation in operations.items()
        if method != "get" and "preview" not in [each["name"] for each in operation.get("parameters", ())]
    ]
    assert ("post", "/api/v1/invoices/1/void/") in unpreviewed
    for method, route in unpreviewed:
        answer = getattr(manager, method)(f"{route}?preview=true")
        fault = "This cannot be previewed, so nothing was done."
        if route == "/api/v1/loads/":
            fault = "Nothing was done. To preview a load, set dry_run in the form."
        assert (answer.status_code, answer.json()) == (400, {"preview": [fault]}), route


@pytest.mark.parametrize(
    ("query", "body", "kind"),
    [("", {"preview": True}, "json"), ("", {"preview": "true"}, "multipart"), ("?Preview=true", {}, "json")],
)
def test_a_misplaced_preview_saves_nothing(manager, query, body, kind):
    answer = manager.post(f"/api/v1/customers/{query}", {"name": "Basalt Toll", **body}, format=kind)
    assert answer.json() == {"preview": ["Put ?preview=true in the address. Nothing was done."]}
    assert get(manager, "customers")["count"] == 0
    post(manager, "customers", {"name": "Basalt Toll", "address": "1 Main St", "preview": False})


def test_the_delete_page_names_a_user_who_recorded_a_payment_and_says_what_to_do(admin_client):
    clerk = business.staff("clerk")
    payment_record(
        account=business.account("ctc"), day=business.day("2026-03-02"), amount=Decimal(5), user=clerk
    )
    page = admin_client.get(f"/admin/directory/user/{clerk.pk}/delete/").text
    assert "The record of what clerk did. Deactivate them instead." in page
    assert "have permission" not in page
