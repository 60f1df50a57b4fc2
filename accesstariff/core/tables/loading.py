"""`load`: each app declares its tables in `tables.py`, and they load together or not at all."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, ClassVar, cast

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.utils.module_loading import autodiscover_modules

from accesstariff.core.db.approving import NeedsApproval
from accesstariff.core.db.history import acting_as
from accesstariff.core.db.overlaps import overlaps_remembered
from accesstariff.core.db.policies import policy_for
from accesstariff.core.db.records import M, visible
from accesstariff.core.db.writes import records_locked
from accesstariff.core.tables.reading import WORKBOOKS, Row, Stream, held, notes_of, streams_opened
from accesstariff.core.users import User
from accesstariff.core.values.cells import Parser, slug
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted

MAX_ERRORS = 20
SUFFIXES = {".csv", ".tsv", ".txt", ".gz", ".zip", *WORKBOOKS}
WARNINGS_SHOWN = 5

Progress = Callable[[Row], None]  # is told of each row before it loads

_WORD_ENDS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)")


@dataclass
class Count:
    added: int = 0
    changed: int = 0
    skipped: int = 0
    warnings = cast(list[str] | None, None)  # not a field, so that the JSON has it only when there are some

    def __str__(self) -> str:
        counts = f"{self.added} added, {self.changed} changed, {self.skipped} already there"
        if not self.warnings:
            return counts
        shown = " ".join(self.warnings[:WARNINGS_SHOWN])
        return f"{counts}, with {counted(len(self.warnings), 'warning')}. {shown}".rstrip(".")

    def warn(self, warning: str) -> None:
        """Of a row that was taken, and deserves a second look."""
        self.warnings = self.warnings or []
        self.warnings.append(warning)


class Table:
    """How the rows of one table become records."""

    name: ClassVar[str]
    also_named: ClassVar[tuple[str, ...]] = ()
    may_overflow: ClassVar[bool] = False  # rows may have more cells than the header
    model: ClassVar[type[models.Model]]  # its policy says who may load the table
    columns: ClassVar[tuple[str, ...]]
    optional: ClassVar[tuple[str, ...]] = ()
    stand_ins: ClassVar[dict[str, str]] = {}  # for a column, the optional one that a file may have instead
    is_bulk: ClassVar[bool] = False  # `load` only reads its row, and `finish` writes them all
    key: ClassVar[str]  # in words, for the screen
    column_of: ClassVar[dict[str, str]] = {}  # model fields whose column has another name

    do_not_call_in_templates = True

    def __init__(self, user: User | None = None, reason: str = "") -> None:
        self.user = user
        self.reason = reason
        self.last_checks: list[tuple[Row, Callable[[], None]]] = []  # for what holds only of the whole table
        self.count = Count()
        self._seen: dict[Hashable, tuple[Row, object]] = {}

    def gather(self, rows: Iterator[Row]) -> Iterable[Row]:
        """The rows in the order in which they load. Unless they are arranged, each loads as it is read."""
        if type(self).arrange is Table.arrange:
            return rows
        return self.arrange(self.held(rows))

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        """For a table that must see all its rows before it loads any."""
        return rows

    def held(self, rows: Iterable[Row]) -> list[Row]:
        return held(rows, lambda row: len(row.cells), self.name)

    @staticmethod
    def loading() -> AbstractContextManager[object]:
        """What holds while the rows load."""
        return nullcontext()

    def load(self, row: Row) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Runs once every row has loaded."""

    def named(self, rows: models.QuerySet[M], field: str) -> Callable[[str], M]:
        """A parser that finds the record whose `field` is in the cell."""

        def find(text: str) -> M:
            record = record_named(visible(rows, self.user), field, text)
            if record is None:
                raise ValueError(f"There is no {rows.model._meta.verbose_name} “{text}”.")
            return record

        return find

    def given(self, row: Row, model: type[models.Model], **parsers: Parser) -> dict[str, Any]:
        """Values for optional fields. An absent column leaves its field alone; an empty cell resets it."""
        values = {}
        for field, parse in parsers.items():
            column = self.column_of.get(field, field)
            if column in row.cells:
                value = row.optional(column, parse)
                values[field] = getattr(model(), field) if value is None else value
        return values

    def upsert(self, row: Row, model: type[M], key: dict[str, Any], values: dict[str, Any]) -> M:
        """Add the record with this key, or bring it up to date."""
        record = model._default_manager.filter(**key).first()
        return self.store(row, record or model(**key), values)

    def store(self, row: Row, record: M, values: dict[str, Any], *, also_changed: bool = False) -> M:
        """Give the record these values, and count it. `also_changed` says that a related row changed."""
        is_new = record.pk is None
        if not is_new:
            self._check_visible(row, record)
        is_changed = is_new or also_changed or any(getattr(record, name) != values[name] for name in values)
        if not is_changed:
            self.count.skipped += 1
        else:
            for field, value in values.items():
                setattr(record, field, value)
            record._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
            record.full_clean()
            record.save()
            self._check_visible(row, record)
            if is_new:
                self.count.added += 1
            else:
                self.count.changed += 1
        self.check_agrees(row, (type(record), record.pk), values)
        return record

    def reason_for(self, row: Row) -> str:
        """What the change log says of a change that the row makes."""
        loaded = f"Loaded from {row.source}, row {row.number}"
        return f"{loaded}: {self.reason}" if self.reason else loaded

    def check_agrees(self, row: Row, key: Hashable, values: object) -> None:
        """Refuse two rows that say different things about one record."""
        first, said = self._seen.setdefault(key, (row, values))
        if said != values:
            cause = f"{first.source}, row {first.number} has the same {self.key} with other values."
            raise row.refusal(self.columns[0], cause)

    def _check_visible(self, row: Row, record: models.Model) -> None:
        if self.user and not visible(type(record)._default_manager.filter(pk=record.pk), self.user).exists():
            raise row.refusal(self.columns[0], "This belongs to a carrier that you do not work for.")

    @contextmanager
    def placing_errors(self, row: Row) -> Iterator[None]:
        """Turn a model's complaint into a refusal that names the row and the column."""
        try:
            yield
        except ValidationError as error:
            by_field = getattr(error, "message_dict", {NON_FIELD_ERRORS: error.messages})
            field, causes = next(iter(by_field.items()))
            column = self.columns[0] if field == NON_FIELD_ERRORS else self.column_of.get(field, field)
            raise row.refusal(column, " ".join(causes)) from None


def record_named(rows: models.QuerySet[M], field: str, text: str) -> M | None:
    """The record with this name in any case or spacing. Only the usual spellings can use an index."""
    name = " ".join(text.split())
    usual = rows.filter(**{f"{field}__in": [name, name.upper()]})
    return usual.first() or rows.filter(**{f"{field}__iexact": name}).first()


def known_tables() -> dict[str, type[Table]]:
    """Every table by name, in the order in which they load."""
    autodiscover_modules("tables")
    tables = {}
    for app in settings.PROJECT_APPS:
        for table in Table.__subclasses__():
            if table.__module__.startswith(f"{app}."):
                tables[table.name] = table
    return tables


def tables_load(
    paths: Iterable[Path],
    *,
    user: User | None = None,
    dry_run: bool = False,
    reason: str = "",
    progress: Progress = lambda _: None,
) -> dict[str, Count]:
    """Load files, folders or workbooks. Refuses them all if any row is wrong, and names the rows."""
    counts = {}
    with _opened(paths) as grids, records_locked(), acting_as(user) if user else nullcontext():
        for name, table in known_tables().items():
            if own := [grid for wanted, grid in grids if wanted is table]:
                counts[name] = _table_load(table(user, reason), own, progress)
        transaction.set_rollback(dry_run)
    return counts


def lines_counted(paths: Iterable[Path], most: int) -> int:
    """How many lines the files have, with headers and blank ones. It stops counting at `most`."""
    with _opened(paths) as grids:
        lines = chain.from_iterable(grid.lines() for _, grid in grids)
        return sum(1 for _ in islice(lines, most))


@contextmanager
def _opened(paths: Iterable[Path]) -> Iterator[list[tuple[type[Table], Stream]]]:
    with ExitStack() as stack:
        yield [
            (_table_of(grid, file), grid)
            for file in _files(paths)
            for grid in stack.enter_context(streams_opened(file))
        ]


def _files(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        files = [file for file in path.iterdir() if _is_table(file)]
        if not files:
            raise Refusal(f"{path}: The folder has no CSV file or workbook.")
        yield from sorted(files)


def _is_table(file: Path) -> bool:
    is_hidden_or_temporary = file.name.startswith((".", "~"))
    return file.suffix.lower() in SUFFIXES and not is_hidden_or_temporary


def _table_of(grid: Stream, file: Path) -> type[Table]:
    tables = known_tables()
    named = tables | {name: table for table in tables.values() for name in table.also_named}
    for title in (grid.name, file.stem):
        # "Payments March", "payments20260210" and "2026-02 PaymentsReceived" are payments.
        words = slug(_WORD_ENDS.sub(" ", title)).lstrip("0123456789_")
        if names := [
            name for name in named for each in (slug(title), words) if f"{each}_".startswith(f"{name}_")
        ]:
            return named[max(names, key=len)]
    raise Refusal(f"{grid.source}: The name must begin with that of a table: {', '.join(tables)}.")


def _table_load(table: Table, grids: list[Stream], progress: Progress) -> Count:
    if table.user and not policy_for(table.model).may_load(table.user):
        raise Refusal(f"{grids[0].source}: You may not load {table.name}.")
    for note in notes_of(grids):
        table.count.warn(note)

    def rows_of(grid: Stream) -> Iterator[Row]:
        return grid.rows(table.columns, table.may_overflow, table.stand_ins)

    def load(row: Row) -> None:
        progress(row)
        table.load(row)

    for grid in grids[1:]:
        rows_of(grid)  # A wrong header is refused before the files ahead of it take their time.
    with table.loading(), overlaps_remembered():
        rows = table.gather(chain.from_iterable(map(rows_of, grids)))
        _take_steps(table, ((row, partial(load, row)) for row in rows))
        _take_steps(table, table.last_checks)
        table.finish()
    return table.count


def _take_steps(table: Table, steps: Iterable[tuple[Row, Callable[[], None]]]) -> None:
    errors = []
    for row, step in steps:
        try:
            with nullcontext() if table.is_bulk else transaction.atomic(), table.placing_errors(row):
                step()
        except NeedsApproval as needed:
            needed.ask()
            table.count.warn(f"{row.source}, row {row.number} is not loaded. {needed}")
        except Refusal as refusal:
            errors.append(str(refusal))
            if len(errors) == MAX_ERRORS:
                break
    if errors:
        raise Refusal("\n".join([*errors, "Nothing was loaded."]))
