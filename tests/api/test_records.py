"""Each plain resource adds, changes and deletes a record."""

import tomllib
from pathlib import Path

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.urls import resources
from billing.usage.models import Exchange
from tests.support import business, folders
from tests.support.api import client_of, delete, get, patch, post, upload
from tests.support.factors import set_today

RECORDS = tomllib.loads(Path(__file__).with_name("records.toml").read_text())
MODELS = {each.route: each.model for each in resources if issubclass(each, Deletable)}


def with_ids(value, ids):
    if isinstance(value, dict):
        return {name: with_ids(each, ids) for name, each in value.items()}
    if isinstance(value, list):
        return [with_ids(each, ids) for each in value]
    return ids[value[1:]] if str(value).startswith("@") else value


def test_the_table_has_every_resource_that_deletes():
    assert MODELS.keys() - RECORDS.keys() == {"users", "tokens"}  # see test_users.py


def test_each_record_is_added_changed_and_deleted_under_its_users_name(admin_user, monkeypatch):
    set_today(monkeypatch, "2026-03-02")
    api = client_of(admin_user, may_manage=True)
    folders.installed("own", "line,monthly,line,2.75,counted")
    Exchange.objects.create(npa=208, nxx=556, state="ID", rate_center="BASALT")
    ids = {
        "ctc": business.tariff("ctc").pk,
        "tandem": business.office().pk,
        "counted": business.account("own").pk,
        "guaranteed": business.account("lumen", "L-1", cic="0702").pk,
    }
    for route, record in RECORDS.items():
        given = with_ids(record["add"], ids)
        made = (
            upload(api, route, "a.csv", record["file"], **given)
            if "file" in record
            else post(api, route, given)
        )
        ids[route] = made["id"]
        patch(api, f"{route}/{ids[route]}", record["then"])
        stored = get(api, f"{route}/{ids[route]}")
        expected = given | record["then"]
        assert {name: stored[name] for name in expected} == expected, route

    for route, record in reversed(RECORDS.items()):
        if not record.get("goes_with_its_whole"):
            delete(api, f"{route}/{ids[route]}", reason="Entered in error")
    for route in RECORDS:
        model = MODELS[route]
        assert not model.objects.filter(pk=ids[route]).exists(), route
        if hasattr(model, "history"):
            last = model.history.filter(id=ids[route]).first()
            logged = (last.history_type, last.history_user, last.history_change_reason)
            assert logged == ("-", admin_user, "Entered in error"), route
