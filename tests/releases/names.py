"""The names that stored rows and files depend on, one to a line. A later release may only add lines.

If a move loses one, add it to `accesstariff/core/moves.py`. Never edit a release's list.
"""

import ast
import inspect
import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from importlib import import_module
from itertools import accumulate
from pkgutil import resolve_name

import duckdb
from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.contrib.auth import get_permission_codename
from django.urls import reverse
from pydantic import TypeAdapter

from accesstariff.core import moves
from accesstariff.core.db.typed_json import TypedJSONField
from accesstariff.core.jobs import Outcome, task_name, worker
from billing.invoices.selectors.origins import ORIGINS
from billing.rating import keys
from billing.rating.lines import Section
from billing.rating.quantities import BANDS
from billing.rating.split import JURISDICTIONS
from billing.rating.transport import Site
from billing.summaries.rules.meet_points import share_key
from billing.usage.rules.kinds import Mark, call_kind
from billing.usage.rules.totals import CallKind
from carriers.tariffs.rules import applicability
from carriers.tariffs.rules.terms import term_kinds
from tests.releases.interface import REQUIRED
from tests.support import ROOT

PACKAGES = ("accesstariff", "carriers", "billing", "audits")
# Source that makes holds, jobs' results or findings, whose addresses are stored.
STORES_ADDRESSES = re.compile(r"\b(Missing|Outcome|Finding)\(")
RECORDS_LINKED_TO = ["invoices_invoice", "usage_callfile", "checks_verification", "impact_study"]


def stored_names():
    """What a release records. The home must hold an import with a suspended call."""
    words = {f"{name}_change" for name in RECORDS_LINKED_TO}
    for text in sources().values():
        if STORES_ADDRESSES.search(text):
            words.update(re.findall(r'"(\w+)"', text))
    linked = (f"address {address}" for page, address in _pages() if page in words)
    return sorted({*_names(), *linked})


def known_names():
    """What today's code understands, which takes in every page and those that have moved."""
    moved = (f"address /{_sample(route)}" for route in moves.ADDRESSES)
    return {*_names(), *(f"address {address}" for _, address in _pages()), *moved}


@cache
def sources():
    return {path: path.read_text() for package in PACKAGES for path in (ROOT / package).rglob("*.py")}


def _names():
    for kind in (_models, _terms, _rates, _calls, _jobs, _lines, _imports_of_migrations):
        yield from kind()
    yield f"address {reverse('health')}"
    yield f"address {reverse('report_form', args=[1])}"  # it is mailed to customers


def _models():
    for model in apps.get_models(include_auto_created=True):
        meta = model._meta
        if meta.app_config.name not in settings.PROJECT_APPS:
            continue
        yield f"app {meta.app_label}"
        yield f"model {meta.label_lower}"
        yield f"table {meta.db_table}"
        if meta.auto_created or hasattr(model, "instance_type"):  # the rest repeats another model's
            continue
        standard = (get_permission_codename(action, meta) for action in meta.default_permissions)
        yield from (f"permission {meta.app_label}.{name}" for name in (*standard, *dict(meta.permissions)))
        for field in meta.local_fields:
            if isinstance(field, TypedJSONField):
                schema = TypeAdapter(field.holds).json_schema()
                yield from _shape(f"json {meta.label_lower}.{field.name}", schema, schema.get("$defs", {}))


def _terms():
    for kind, terms in term_kinds().items():
        schema = terms.model_json_schema()
        yield from _shape(f"term {kind}", schema, schema.get("$defs", {}))


def _shape(path, schema, known):
    if "$ref" in schema:
        schema = known[schema["$ref"].rpartition("/")[2]]
    yield path
    choices = [schema["const"]] if "const" in schema else schema.get("enum", [])
    yield from (f"{path}: may be {choice!r}" for choice in choices)
    for other in schema.get("anyOf", []):
        yield from _shape(path, other, known)
    for collection in ("items", "additionalProperties"):
        if isinstance(schema.get(collection), dict):
            yield from _shape(f"{path}[]", schema[collection], known)
    for at, below in enumerate(schema.get("prefixItems", [])):
        yield from _shape(f"{path}[{at} {below.get('title', 'item')}]", below, known)
    for name, below in schema.get("properties", {}).items():
        yield from _shape(f"{path}.{name}", below, known)
    yield from (f"{path}: {name}{REQUIRED}" for name in schema.get("required", []))


def _rates():
    for word in (*applicability.WORDS, *applicability.PATTERNS, "miles-0", "miles-over-50"):
        applicability.parse_applicability(word)
        yield f"applies {word}"


def _calls():
    yield from (f"mark {mark.name} {mark.value}" for mark in Mark)
    for path in settings.HOME.glob("calls/*/*/*.parquet"):
        for column, kind, *_ in duckdb.execute("DESCRIBE FROM read_parquet(?)", [str(path)]).fetchall():
            yield f"parquet {path.name} {column} {kind}"
            if (column, kind) == ("cic", "INTEGER"):  # Files with the narrower type are read with these.
                yield f"parquet {path.name} {column} USMALLINT"


def _jobs():
    yield from (f"celery {name}" for name in worker.app.tasks if not name.startswith("celery."))
    for path, text in sources().items():
        if "-> Outcome:" not in text:
            continue
        module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for _, task in inspect.getmembers(module, inspect.isfunction):
            parameters = dict(inspect.signature(task).parameters)
            if task.__annotations__.get("return") is Outcome and parameters.pop("job", None):
                yield from _job(task, parameters)


def _job(task, parameters):
    subject = f"job {task_name(task)}"
    yield subject
    for name, parameter in parameters.items():
        yield f"{subject}: {name}"
        if parameter.default is parameter.empty:
            yield f"{subject}: {name}{REQUIRED}"


def _lines():
    yield from (f"origin {name}" for name in ORIGINS)
    yield from (f"section {section}" for section in Section)
    place = keys.pool_key(Site(1, "OFFICE", "TANDEM", miles=12, billing_percent=Decimal("50.0")))
    marks = (0, *Mark, *accumulate(Mark))  # A release's marks, all together, are the first few of today's.
    for kind in (*map(call_kind, marks), replace(CallKind("terminating"), is_secondary=True)):
        yield f"key {keys.group_key(date(2026, 1, 1), place, kind)}"
    for band in ("", *BANDS):
        yield from (f"key {keys.usage_key('GROUP', band, each, 'RATE')}" for each in JURISDICTIONS)
    for part in keys.MonthlyPart:
        yield from (f"key {keys.service_key(1, part, reduction)}" for reduction in (None, 2))
    yield f"key {share_key(1)}"
    # The other keys are a word and ids.
    for text in sources().values():
        yield from (f"key {word}" for word in re.findall(r'"([a-z-]+\|)(?=[{"])', text))


def _imports_of_migrations():
    trees = (ast.parse(text) for path, text in sources().items() if path.parent.name == "migrations")
    for node in (node for tree in trees for node in ast.walk(tree)):
        names = [ast.unparse(node)] if isinstance(node, ast.Attribute) else []
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        for name in names:
            if name.partition(".")[0] in PACKAGES:
                resolve_name(name)
                yield f"import {name}"


def _pages():
    """Each admin page's name, and its address for the id 1."""
    admin.autodiscover()
    for model, screen in admin.site._registry.items():
        for pattern in screen.get_urls():
            route = f"{model._meta.app_label}/{model._meta.model_name}/{pattern.pattern}"
            yield pattern.name, f"/admin/{_sample(route)}"


def _sample(route):
    return re.sub(r"<[^>]+>", "1", route)
