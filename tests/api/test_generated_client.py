"""A client that is generated from the served schema does a day's work against a server on loopback."""

import json
import re
import subprocess
import sys
from datetime import date
from importlib import import_module
from io import BytesIO

import httpx
import pytest

from carriers.directory.models import User
from carriers.directory.services.tokens import token_create
from tests.fuzz import LENGTH
from tests.support import business, folders
from tests.support.receivables import billed

USED = """carriers/ loads/ filings/ filings/{id}/sheet/ filings/{id}/sheet-content/ ledger/write-off/ audits/
    notices/non-payment/ invoices/{id}/void/ invoices/{id}/pdf/ accounts/{id}/
    carriers/{id}/ users/ users/{id}/"""
BYTES = "application/octet-stream"


def only_what_is_used(schema):
    """The whole client takes long to generate. `make fuzz` does that."""
    paths = {f"/api/v1/{route}": schema["paths"][f"/api/v1/{route}"] for route in USED.split()}
    known = schema["components"]["schemas"]
    needed = {}
    while more := set(re.findall(r'schemas/(\w+)"', json.dumps([paths, needed]))) - needed.keys():
        needed |= {name: known[name] for name in more}
    return schema | {"paths": paths, "components": schema["components"] | {"schemas": needed}}


@pytest.fixture
def call(live_server, admin_user, tmp_path, monkeypatch):
    """`call("carriers.carriers_create", ...)` gives the status and the parsed answer."""
    token = token_create(user=admin_user, name="Client", may_manage=True)
    address = f"{live_server.url}/api/v1/schema/?format=json"
    schema = httpx.get(
        address, headers={"Authorization": f"Token {token}"}, timeout=300, trust_env=False
    ).json()
    files = re.findall(r'"(application/(?:pdf|zip|vnd[^"]+))"', json.dumps(schema))
    config = {"post_hooks": [], "literal_enums": True, "content_type_overrides": dict.fromkeys(files, BYTES)}
    (tmp_path / "config.json").write_text(json.dumps(config))
    (tmp_path / "schema.json").write_text(json.dumps(schema if LENGTH > 1 else only_what_is_used(schema)))
    words = (
        "generate --path schema.json --config config.json --meta none --output-path made --fail-on-warning"
    )
    subprocess.run([sys.executable, "-m", "openapi_python_client", *words.split()], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)

    def call(operation, *args, **kwargs):
        response = import_module(f"made.api.{operation}").sync_detailed(*args, client=client, **kwargs)
        return response.status_code, response.parsed

    options = {"prefix": "Token", "raise_on_unexpected_status": True, "httpx_args": {"trust_env": False}}
    with import_module("made").AuthenticatedClient(live_server.url, token, **options) as client:
        yield call


@pytest.mark.lengthy
def test_a_generated_client_works(call):
    models = import_module("made.models")
    account = business.account()
    invoice = billed(account, "2026-02-01", "100.00").invoice

    gorge = models.CarrierRequest(code="gorge", name="Gorge", state="WA")
    first, again = (call("carriers.carriers_create", body=gorge, idempotency_key="k") for _ in range(2))
    assert (first[0], first[1].code, again) == (201, "GORGE", first)
    status, faults = call("carriers.carriers_create", body=gorge)
    assert (status, list(faults.additional_properties)) == (400, ["code"])
    assert call("carriers.carriers_destroy", first[1].id, preview=True)[1].deleted == ["Carrier: Gorge"]
    assert [call("carriers.carriers_destroy", first[1].id)[0] for _ in range(2)] == [204, 404]
    _, rosa = call("users.users_create", body=models.NewUserRequest(username="rosa", password="tall herons"))
    call("users.users_partial_update", rosa.id, body=models.PatchedUserRequest(carriers=[account.carrier_id]))
    assert User.objects.get(username="rosa").carrier_limit == [account.carrier_id]
    status, problem = call("accounts.accounts_retrieve", 999999)
    assert (status, "No Account" in problem.detail) == (404, True)
    table = import_module("made.types").File(BytesIO(b"carrier,name,state\nB,Basalt,ID\n"), "carriers.csv")
    assert call("loads.loads_create", body=models.LoadRequest(file=table))[1].tables["carriers"]["added"] == 1

    tariff = folders.installed("own", "port,monthly,port,12.50,")
    dates = {"issued_date": date(2026, 1, 2), "effective_date": date(2026, 3, 1)}
    _, filing = call(
        "filings.filings_create",
        body=models.FilingRequest(tariff=tariff.pk, number="1", reason="Cut", **dates),
    )
    sheet = call("filings.filings_sheet_content_retrieve", filing.id, number="2")[1]
    sheet.rates[0].amount = "11.00"
    call("filings.filings_sheet_create", filing.id, body=models.SheetDraftRequest.from_dict(sheet.to_dict()))
    assert call("filings.filings_sheet_content_retrieve", filing.id, number="2")[1].rates[0].amount == "11.00"

    opening = models.AuditOpenRequest(
        account=account.pk, kind="piu", opened_date=date(2026, 3, 2), reason="Doubt"
    )
    assert call("audits.audits_create", body=opening)[1].opened_date == date(2026, 3, 2)
    notice = models.NonPaymentNotifyRequest(account=account.pk, day=date(2026, 4, 1))
    assert call("notices.notices_non_payment_create", body=notice)[0] == 201
    loss = models.BalanceWriteOffRequest(
        account=account.pk, day=date(2026, 2, 2), amount="4.00", reason="Small"
    )
    assert call("ledger.ledger_write_off_create", body=loss, preview=True)[1].change == "0.00"
    assert call("invoices.invoices_pdf_retrieve", invoice.pk)[1].payload.read().startswith(b"%PDF")
    void = models.VoidRequest(reason="Wrong account")
    assert call("invoices.invoices_void_create", invoice.pk, body=void)[1].voided == ["WEISER-000001"]
    assert call("invoices.invoices_void_create", invoice.pk, body=void)[0] == 409
