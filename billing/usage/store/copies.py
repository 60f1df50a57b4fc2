"""Files that hold the same records. The duplicate check knows a call only if both read it alike."""

import filecmp
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from django.db.models import F, Q, QuerySet

from accesstariff.core.tables.unpacking import MB
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile, DailyTotal, SetAside
from billing.usage.selectors.readings import outdated
from billing.usage.selectors.totals import live_totals
from billing.usage.store import folders
from billing.usage.store.engine import Engine, scalar
from billing.usage.store.likeness import LIKENESS, MEANING, alike

HEAD = 4096  # bytes that tell most files apart

_CALL = f"hash({MEANING})"
# Two versions of a call with an ID are the same call.
_IDENTITY = f"if(call_id IS NULL, {_CALL}, hash(office, start, is_later, call_id))"


class ReadDifferently(Refusal):
    """A file's records were imported before, and meant something else then."""

    def __init__(self, file: CallFile, earlier: CallFile) -> None:
        super().__init__(
            f"{file}: Its records were imported on {earlier.imported_on} as {earlier}, and now read "
            "differently. They would be billed twice, so nothing was imported."
        )


class BilledTwice(NamedTuple):
    earlier: CallFile
    later: CallFile
    calls: int


class _Beginning(NamedTuple):
    part: int
    head: bytes
    pk: int
    file: CallFile

    def is_start_of(self, other: "_Beginning") -> bool:
        return other.part == self.part and other.head.startswith(self.head)


def standing() -> QuerySet[CallFile]:
    """The files that have not been backed out or replaced."""
    return CallFile.objects.filter(backed_out_at=None).select_related("profile").order_by("pk")


def is_copy(one: CallFile, other: CallFile) -> bool:
    """Whether they are the same part of the same bytes."""
    if (one.size, one.part) != (other.size, other.part):
        return False
    try:
        return filecmp.cmp(one.original, other.original, shallow=False)
    except FileNotFoundError:  # `verify` reports that.
        return one.name == other.name


def is_related(one: CallFile, other: CallFile) -> bool:
    """Whether one is a copy of the other, or has grown from it, as a switch's log does."""
    if one.size == other.size:
        return is_copy(one, other)
    shorter, longer = sorted((one, other), key=lambda file: file.size)
    return one.part == other.part and _begins_with(longer.original, shorter.original)


def possible_relatives(file: CallFile) -> QuerySet[CallFile]:
    """The files that are worth comparing with `is_related`."""
    same_source = Q(upload_name=file.upload_name) | Q(profile=file.profile)
    return standing().filter(Q(size=file.size) | same_source, part=file.part).exclude(pk=file.pk)


def nearest_relatives(file: CallFile, versions: Q) -> list[CallFile]:
    """Its copies, and the longest of these `versions` of it, which holds the records of all the others."""
    others = possible_relatives(file)
    found = [other for other in others.filter(size=file.size) if is_copy(other, file)]
    for other in others.filter(versions).exclude(size=file.size).order_by("-size"):
        if is_related(other, file):
            return [*found, other]
    return found


def first_readings(
    db: Engine, batches: Sequence[Batch], *, exactly: bool = False
) -> Iterator[tuple[Batch, CallFile]]:
    """Each new batch, with the standing files in which its records mean something else.

    Unless `exactly`, what only an earlier release read otherwise does not count.
    """
    changed = set(outdated())
    for at, batch in enumerate(batches):
        file = batch.file
        for other in batches[:at]:
            if other.file.profile != file.profile and is_copy(other.file, file):
                raise Refusal(f"{file}: It is the same as {other.file}, which has another layout. Send one.")
        for earlier in nearest_relatives(file, Q(pk__in=changed) | ~Q(profile=file.profile)):
            if reads_differently(db, batch, earlier, exactly=exactly):
                yield batch, earlier
        for holder in _holders_of_backed_out_calls(db, batch):
            yield batch, holder


def _holders_of_backed_out_calls(db: Engine, batch: Batch) -> Iterator[CallFile]:
    """Files that kept a backed-out copy's calls billed, in a reading that the batch would add to."""
    file = batch.file
    now = _identities(folders.records(batch.path, batch.first_row))
    withdrawn = CallFile.objects.filter(size=file.size, part=file.part, replaced_by=None)
    for copy in withdrawn.exclude(backed_out_at=None):
        if not (copy.original.is_file() and is_copy(copy, file)):
            continue
        read = copy.batches.exclude(withdrawn_by=F("pk"))  # The withdrawal itself has no records.
        then = _identities(_union(folders.records(each.path, each.first_row) for each in read))
        days = DailyTotal.objects.filter(batch__file=copy).values("day")
        holders = live_totals().filter(day__in=days).values("batch__file")
        for other in standing().filter(pk__in=holders, profile=copy.profile):
            left = f"FROM {then} SEMI JOIN {_identities(_all_records(other))} USING (identity)"
            anew = f"FROM {now} SEMI JOIN ({left}) USING (row) ANTI JOIN {then} USING (identity)"
            if scalar(db, f"SELECT EXISTS ({anew})"):
                yield other


def reads_differently(db: Engine, batch: Batch, earlier: CallFile, *, exactly: bool = False) -> bool:
    """Whether the batch gives another meaning to a row that counts in the earlier file.

    With the same profile, a row that was set aside does not count: it is only being tried again.
    """
    first, *later = _batches(earlier)
    # The usual case, and far quicker than comparing each row.
    if not later and first.first_row == batch.first_row and _has_same_records(first, batch):
        return False
    if batch.file.profile == earlier.profile:
        return accepts_otherwise(db, batch, earlier, exactly=exactly)
    return _differs(db, batch, _all_records(earlier), exactly)


def accepts_otherwise(db: Engine, batch: Batch, file: CallFile, *, exactly: bool = False) -> bool:
    """Whether the file has one of the batch's rows as a call with another meaning."""
    return _differs(db, batch, _union([*_accepted(file), *_duplicates(file)]), exactly)


def _differs(db: Engine, batch: Batch, before: str, exactly: bool) -> bool:
    now = folders.records(batch.path, batch.first_row)
    version = f"hash({MEANING}, cause) AS version"
    # A row that was tried again has several versions, and any of them will do.
    changed = f"""
        FROM (SELECT *, {version} FROM {now})
        ANTI JOIN (SELECT row, {version} FROM {before}) USING (row, version)
        SEMI JOIN {before} USING (row)
    """
    if not exactly:
        changed = f"""
            FROM ({changed}) AS new ANTI JOIN {before} AS stored
            ON stored.row = new.row AND stored.cause IS NOT DISTINCT FROM new.cause
            AND {alike("stored", "new", despite_prefixes=False)}
        """
    return scalar(db, f"SELECT EXISTS ({changed})")


def share_calls(db: Engine, one: CallFile, other: CallFile) -> bool:
    return scalar(db, f"SELECT EXISTS (FROM {_shared_rows(one, other)})")


def calls_parted(db: Engine, one: CallFile, other: CallFile, anew: tuple[Batch, Batch]) -> int:
    """How many calls that both files hold would pass for two, once they are read as `anew`."""
    first, second = (_identities(folders.records(batch.path, batch.first_row)) for batch in anew)
    return scalar(
        db,
        f"""SELECT count(DISTINCT one_row) FROM {_shared_rows(one, other)}
        JOIN {first} AS one ON one.row = one_row JOIN {second} AS other ON other.row = other_row
        WHERE one.identity <> other.identity""",
    )


def standing_twice(db: Engine, files: Iterable[CallFile]) -> Iterator[BilledTwice]:
    """Pairs of files in which the same rows of the same bytes are accepted, as release 0.2 allowed."""
    beginnings = [_Beginning(file.part, _head(file.original), file.pk, file) for file in files]
    waiting = sorted(beginning for beginning in beginnings if beginning.head)
    while waiting:
        # A file sorts just before those that have grown from it.
        alike = list(takewhile(waiting[0].is_start_of, waiting))
        del waiting[: len(alike)]
        if len(alike) > 1:
            yield from _accepted_twice(db, {beginning.pk: beginning.file for beginning in alike})


def _accepted_twice(db: Engine, files: dict[int, CallFile]) -> Iterator[BilledTwice]:
    rows = (f"SELECT row, {pk} AS file FROM {_union(_accepted(file))}" for pk, file in files.items())
    pairs = db.execute(f"""
        WITH accepted AS ({" UNION ALL ".join(rows)})
        SELECT one.file, other.file, count(*) FROM accepted AS one JOIN accepted AS other USING (row)
        WHERE one.file < other.file GROUP BY ALL ORDER BY ALL
    """).fetchall()
    for earlier, later, calls in pairs:
        if is_related(files[earlier], files[later]):
            yield BilledTwice(files[earlier], files[later], calls)


def _has_same_records(stored: Batch, batch: Batch) -> bool:
    try:
        return filecmp.cmp(stored.path / folders.RECORDS, batch.path / folders.RECORDS, shallow=False)
    except FileNotFoundError:
        raise Refusal(
            f"{stored.file}: Its stored calls are missing. Restore calls/{stored.folder}."
        ) from None


def _batches(file: CallFile) -> QuerySet[Batch]:
    return file.batches.filter(withdrawn_by=None)


def _all_records(file: CallFile) -> str:
    return _union(folders.records(batch.path, batch.first_row) for batch in _batches(file))


def _accepted(file: CallFile) -> Iterator[str]:
    for batch in _batches(file):
        gone = batch.totals.exclude(moved_to=None).values_list("office", "cic", "day").distinct()
        yield folders.without(folders.accepted(batch), list(gone))


def _duplicates(file: CallFile) -> Iterator[str]:
    numbers = defaultdict(list)
    lots = SetAside.objects.filter(batch__in=_batches(file), outcome=SetAside.Outcome.DUPLICATE)
    for lot in lots.select_related("batch"):
        numbers[lot.batch].append(lot.lot)
    return (folders.in_lots(batch, own) for batch, own in numbers.items())


def _union(records: Iterable[str]) -> str:
    selects = [f"SELECT row, cause, {LIKENESS} FROM {each}" for each in records]
    return f"({' UNION ALL '.join(selects)})"


def _identities(records: str) -> str:
    return f"(SELECT row, {_IDENTITY} AS identity FROM {records} WHERE cause IS NULL)"


def _shared_rows(one: CallFile, other: CallFile) -> str:
    first, second = (_identities(_all_records(file)) for file in (one, other))
    return f"""(
        SELECT one.row AS one_row, other.row AS other_row
        FROM {first} AS one JOIN {second} AS other USING (identity)
    )"""


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(HEAD)
    except FileNotFoundError:
        return b""


def _begins_with(path: Path, beginning: Path) -> bool:
    head = _head(beginning)
    if not head or not _head(path).startswith(head):
        return False
    with path.open("rb") as whole, beginning.open("rb") as start:
        while chunk := start.read(MB):
            if whole.read(len(chunk)) != chunk:
                return False
    return True
