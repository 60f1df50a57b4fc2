"""Triggers that make the database itself refuse to change what is final. They follow from `Permanent`.

Migrations do not make them, because an empty database gets its tables in one step, and because SQLite
loses a table's triggers when it is altered. They are dropped before migrations, and installed after.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from hashlib import sha256

from django.apps import apps
from django.db import connection, transaction
from django.db.models.expressions import RawSQL

from accesstariff.core.db.records import Permanent

PREFIX = "guard_"

SQLITE_TRIGGER = """
CREATE TRIGGER {name} {moment} ON {table} WHEN {condition}
BEGIN SELECT RAISE(ABORT, {message}); END
"""
POSTGRESQL_TRIGGER = """
CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = {message}; END IF;
    RETURN {row};
END $$;
CREATE TRIGGER {name} {moment} ON {table} FOR EACH {each} EXECUTE FUNCTION {name}()
"""
# Each trigger's name, and whether it is switched on.
PRESENT = {
    "sqlite": "SELECT name, TRUE FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": "SELECT tgname, tgenabled IN ('O', 'A') FROM pg_trigger WHERE pg_table_is_visible(tgrelid)",
}
DROP = {"sqlite": "DROP TRIGGER {name}", "postgresql": "DROP FUNCTION {name} CASCADE"}


@dataclass(frozen=True)
class Guard:
    model: type[Permanent]
    moment: str  # such as BEFORE UPDATE
    condition: str  # in SQL, when to refuse
    message: str

    @property
    def name(self) -> str:
        """Changes with the rule, so that an older release's trigger is not taken for this one."""
        digest = sha256(f"{self.moment} {self.condition} {self.message}".encode()).hexdigest()
        return f"{PREFIX}{self.model._meta.db_table[:40]}_{digest[:12]}"

    @property
    def sql(self) -> str:
        template = SQLITE_TRIGGER if connection.vendor == "sqlite" else POSTGRESQL_TRIGGER
        return template.format(
            name=self.name,
            moment=self.moment,
            table=connection.ops.quote_name(self.model._meta.db_table),
            condition=self.condition,
            message=_literal(self.message),
            row="OLD" if self.moment == "BEFORE DELETE" else "NEW",
            each="STATEMENT" if self.moment == "BEFORE TRUNCATE" else "ROW",
        )


@transaction.atomic
def guards_install() -> None:
    """Install the guards that are missing, switched off or out of date. The others are left alone."""
    wanted = {guard.name: guard for guard in _guards()}
    in_order = _working() & wanted.keys()
    _drop(_present().keys() - in_order)
    with connection.cursor() as cursor:
        for name, guard in wanted.items():
            if name not in in_order:
                cursor.execute(guard.sql)


@transaction.atomic
def guards_drop() -> None:
    _drop(set(_present()))


@contextmanager
def guards_lifted() -> Iterator[None]:
    """For emptying a whole database, and for tests that tamper. No service may use it."""
    guards_drop()
    try:
        yield
    finally:
        guards_install()


def unguarded_models() -> list[type[Permanent]]:
    """The models whose tables lack one of their guards."""
    working = _working()
    return list(dict.fromkeys(guard.model for guard in _guards() if guard.name not in working))


def _guards() -> Iterator[Guard]:
    tables = connection.introspection.table_names()  # some are absent after a migration that failed
    for model in apps.get_models():
        if issubclass(model, Permanent) and not model._meta.proxy and model._meta.db_table in tables:
            yield from _guards_of(model)


def _guards_of(model: type[Permanent]) -> Iterator[Guard]:
    record = model._meta.verbose_name

    def refusal(verb: str) -> str:
        return f"This {record} is final, and cannot be {verb}. Correct it with a new record."

    was_final = _is_final(model, "OLD")
    yield Guard(model, "BEFORE UPDATE", f"{was_final} AND NOT ({_is_last_step(model)})", refusal("changed"))
    yield Guard(model, "BEFORE DELETE", was_final, refusal("deleted"))
    # Each database has one way to remove rows that fires no DELETE trigger: REPLACE, or TRUNCATE.
    if connection.vendor == "sqlite":
        yield Guard(model, "BEFORE INSERT", _is_final(model, "NEW"), refusal("replaced"))
    else:
        yield Guard(model, "BEFORE TRUNCATE", _is_final(model), refusal("deleted"))
    if model.closed_with:
        message = f"This {model.closed_with} is final, and can take no new {record}."
        yield Guard(model, "AFTER INSERT", _is_final(model, "NEW"), message)
        yield Guard(model, "AFTER UPDATE", _is_final(model, "NEW"), message)


def _is_final(model: type[Permanent], row: str = "") -> str:
    """SQL for whether a stored row is final: the one with the id of `row` (OLD or NEW), or else any."""
    rows = model._base_manager.filter(model.final()).order_by().values("pk")
    if row:
        rows = rows.filter(pk=RawSQL(f"{row}.{model._meta.pk.column}", []))
    sql, values = rows.query.sql_with_params()
    return f"EXISTS ({sql % tuple(map(_literal, values))})"


def _is_last_step(model: type[Permanent]) -> str:
    """SQL for whether an update is the one that the model allows, and changes nothing else."""
    step = model.last_step
    if step is None:
        return "FALSE"
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT * FROM {quote(model._meta.db_table)} LIMIT 0")
        others = sorted(quote(column[0]) for column in cursor.description if column[0] != step.column)
    equals = "IS" if connection.vendor == "sqlite" else "IS NOT DISTINCT FROM"
    return " AND ".join(
        [
            f"OLD.{quote(step.column)} = {_literal(step.before)}",
            f"NEW.{quote(step.column)} = {_literal(step.after)}",
            *(f"NEW.{column} {equals} OLD.{column}" for column in others),
        ]
    )


def _literal(value: object) -> str:
    return connection.schema_editor().quote_value(value)


def _present() -> dict[str, bool]:
    with connection.cursor() as cursor:
        cursor.execute(PRESENT[connection.vendor])
        return {name: is_on for name, is_on in cursor.fetchall() if name.startswith(PREFIX)}


def _working() -> set[str]:
    return {name for name, is_on in _present().items() if is_on}


def _drop(names: set[str]) -> None:
    with connection.cursor() as cursor:
        for name in sorted(names):
            cursor.execute(DROP[connection.vendor].format(name=connection.ops.quote_name(name)))
