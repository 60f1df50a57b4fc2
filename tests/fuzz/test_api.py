"""Schemathesis makes requests from the schema. Each answer must be one that the schema lists, and no 500."""

import logging
import traceback
from random import Random

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from drf_spectacular.generators import SchemaGenerator
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from accesstariff.core.api.urls import resources
from carriers.directory.services.tokens import token_create
from tests.fuzz import LENGTH, SEED
from tests.support import business, factors, filings, folders
from tests.support.receivables import billed, pay

CHECKS = [status_code_conformance, content_type_conformance, response_schema_conformance]
SHORT = 100  # operations, of about 650


@pytest.fixture
def office(db, no_pdfs):
    """Something for the ids to find."""
    business.office()
    account = business.account()
    account.services.create(circuit="C-1", rate_code="ct-voice-2w-monthly", start_date=account.start_date)
    billed(account, "2026-02-01", "100.00")
    pay(account, "2026-02-10", "40.00")
    factors.report(account, 40, "2026-02-05")
    factors.opened(account)
    folders.installed("own", "port,monthly,port,12.50,")
    filings.draft("own", rates={"port": "13.00"})
    return account


@pytest.fixture
def application(office, caplog):
    """The site in this process and this test's transaction. The jobs that it queues never start."""
    caplog.set_level(logging.CRITICAL, "django.request")
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


def ids_in_use():
    """Of each resource's first record, by its route and by the usual name of a field that leads to it."""
    ids = {}
    for resource in resources:
        model = getattr(resource, "model", None)
        if model and (first := model._default_manager.order_by("pk").first()):
            ids[resource.route] = ids[model._meta.model_name] = first.pk
    return ids | {"bill": ids["entry"]}


@pytest.mark.lengthy
def test_every_answer_is_in_the_schema_and_none_is_a_500(application, admin_user):
    schema = schemathesis.openapi.from_dict(SchemaGenerator().get_schema(public=True))
    schema.app = application
    operations = [each.ok() for each in schema.get_all_operations()]
    if LENGTH == 1:
        operations = Random(SEED).sample(operations, SHORT)
    headers = {"Authorization": f"Token {token_create(user=admin_user, name='Fuzz', may_manage=True)}"}
    ids = ids_in_use()
    faults = {}
    statuses = []

    def note_crash(request, **_):
        *_, error = traceback.format_exc().strip().splitlines()
        ours = [
            line
            for line in traceback.format_exc().splitlines()
            if 'File "' in line and "site-packages" not in line
        ]
        faults.setdefault(
            (*ours[-1:], error[:40]),
            f"{request.method} {request.get_full_path()[:200]} {ours[-1:]} {error[:200]}",
        )

    def attempt(case, is_real):
        if is_real and "id" in (case.path_parameters or {}):
            case.path_parameters["id"] = ids.get(case.path.split("/")[3], 1)
        if is_real and isinstance(case.body, dict):
            case.body |= {
                name: ids[name] for name, value in case.body.items() if name in ids and isinstance(value, int)
            }
        with transaction.atomic():
            response = case.call(headers=headers, base_url="http://localhost")
            transaction.set_rollback(True)
        statuses.append(response.status_code)
        try:
            if response.status_code != 500:
                case.validate_response(response, checks=CHECKS)
        except schemathesis.core.failures.FailureGroup as failed:
            first = failed.exceptions[0]
            faults.setdefault(
                case.operation.label, f"{case.operation.label}: {first.title} {first.message[:300]}"
            )

    signals.got_request_exception.connect(note_crash)
    for operation in operations:
        cases = st.one_of([operation.as_strategy(generation_mode=mode) for mode in GenerationMode])
        quiet = {"database": None, "deadline": None, "suppress_health_check": list(HealthCheck)}
        run = given(cases, st.sampled_from([True, True, True, False]))(attempt)
        seed(SEED)(settings(max_examples=4 + LENGTH // 5, phases=[Phase.generate], **quiet)(run))()
        attempt.__dict__.clear()
    signals.got_request_exception.disconnect(note_crash)
    print(
        f"\n{len(operations)} operations, {len(statuses)} requests",
        {each: statuses.count(each) for each in set(statuses)},
    )
    assert not faults, "\n".join(faults.values())
    assert {200, 400} <= set(statuses)
