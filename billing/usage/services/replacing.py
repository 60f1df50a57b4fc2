"""Putting a new reading of files in the place of the first: all of it, or nothing."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path

from django.db import transaction
from django.db.models import Q, Sum

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.mending import Preview
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from billing.usage.models import Batch, CallFile, Profile, SetAside, StruckCall
from billing.usage.rules.totals import Counts
from billing.usage.selectors.totals import (
    MILLISECONDS,
    counts_of,
    files_of,
    latest_batch,
    live_totals,
    set_aside,
    suspended,
)
from billing.usage.services import withdrawing
from billing.usage.services.agreeing import calls_mend, calls_preview
from billing.usage.services.reading import READING, batches_read, kept_file_read
from billing.usage.services.steps import Progress, quietly, share_of
from billing.usage.store import copies, folders
from billing.usage.store.committing import batches_commit, store_lock
from billing.usage.store.engine import Engine, engine
from billing.usage.store.likeness import LIKENESS, LIKENESS_TYPES
from billing.usage.store.owners import Owners
from carriers.directory.models import User

Layouts = dict[CallFile, Profile | None]  # the profile that each file is to be read with


@dataclass(frozen=True)
class Replacement:
    """What to read: kept `files`, or new ones at `paths`, which find the files that they replace.

    With no `profile`, a kept file has its own, and a new one that which its name fits.
    """

    files: Sequence[CallFile] = ()
    paths: Sequence[Path] = ()
    profile: Profile | None = None
    is_standard: bool = False  # Kept files are read by the standard columns, whatever their profile.

    def __str__(self) -> str:
        return ", ".join([*(file.name for file in self.files), *(path.name for path in self.paths)])

    def profile_for(self, kept: CallFile) -> Profile | None:
        if self.is_standard:
            return None
        return self.profile or kept.profile


@dataclass(frozen=True)
class Reading:
    """What some files come to."""

    files: list[CallFile]
    counts: Counts
    milliseconds: int  # of the accepted calls


@dataclass(frozen=True)
class Replaced:
    before: Reading
    after: Reading
    preview: Preview

    @property
    def sentences(self) -> list[str]:
        """What to say after the new reading's counts."""
        if not self.before.files:
            return ["No earlier reading differs."]
        replaces = f"This replaces the first reading of {', '.join(map(str, self.before.files))}."
        return [replaces, self.preview.summary] if self.preview else [replaces]


def files_replace(
    replacement: Replacement,
    *,
    reason: str,
    user: User | None = None,
    previewed: str | None = None,
    progress: Progress = quietly,
) -> Replaced:
    """Back out the files' first reading, and import them again.

    Refuses without a reason, or if a call would be billed twice. `previewed` is the fingerprint of the
    preview that the user agreed to, if there was one.
    """
    if not reason.strip():
        raise Refusal("Say why the first reading is replaced.")
    with store_lock(), _planned(replacement, user, progress) as plan, acting_as(user):
        before = _reading(list(plan.successors))
        after, preview = calls_mend(lambda: plan.carry_out(reason), plan.accounts(), user, previewed)
    return Replaced(before, after, preview)


def replacement_preview(replacement: Replacement, *, user: User | None = None) -> Replaced:
    """What `files_replace` would do. Nothing is kept."""
    with _planned(replacement, user, quietly) as plan:
        before = _reading(list(plan.successors))
        after, preview = calls_preview(lambda: plan.carry_out("A preview"), plan.accounts(), user)
    return Replaced(before, after, preview)


@dataclass
class _Plan:
    db: Engine
    space: folders.Workspace
    progress: Progress
    arriving: list[Batch]
    successors: dict[CallFile, Batch] = field(default_factory=dict)  # Copies of one file share theirs.

    @property
    def batches(self) -> list[Batch]:
        """In the order in which their files first came."""
        by_folder = {batch.folder: batch for batch in (*self.successors.values(), *self.arriving)}
        return list(by_folder.values())

    def accounts(self) -> set[int]:
        """Those that lose calls, or gain them."""
        reached = withdrawing.accounts_reached(self.successors, withdrawing.shadowed_by(self.successors))
        owners = Owners()
        for batch in self.batches:
            records = folders.records(batch.path, batch.first_row)
            keys = self.db.execute(
                f"SELECT DISTINCT office, cic, start::DATE FROM {records} WHERE cause IS NULL"
            )
            reached.update(filter(None, (owners.account(*key) for key in keys.fetchall())))
        return reached

    @transaction.atomic
    def carry_out(self, reason: str) -> Reading:
        shadowed = withdrawing.shadowed_by(self.successors)
        lots = set_aside().filter(batch__file__in=list(self.successors)).select_related("batch__file")
        written_off = list(lots.filter(outcome=SetAside.Outcome.WRITTEN_OFF))
        before = latest_batch()
        for file in self.successors:
            withdrawing.file_withdraw(self.space, file, reason)
        struck = StruckCall.objects.filter(brought_back_at=None, file__in=list(self.successors))
        for call in struck:
            _strike_again(self.db, call, self.successors[call.file])
        batches_commit(self.db, self.space, self.batches, self.progress)
        withdrawing.lots_screen_again(self.db, self.space, shadowed)
        withdrawing.legs_settle(self.db, self.space, before)
        for file, batch in self.successors.items():
            CallFile.objects.filter(pk=file.pk).update(replaced_by=batch.file)
            struck.filter(file=file).update(file=batch.file)
        for lot in written_off:
            _write_off_again(lot, self.successors[lot.batch.file])
        return _reading([batch.file for batch in self.batches])


@contextmanager
def _planned(replacement: Replacement, user: User | None, progress: Progress) -> Iterator[_Plan]:
    """Every file is read before anything changes."""
    with folders.workspace(str(replacement)) as space, engine(space.scratch) as db:
        layouts: Layouts = {}
        for file in replacement.files:
            withdrawing.check_standing(file)
            layouts[file] = replacement.profile_for(file)
        arriving = batches_read(db, space, replacement.paths, user, replacement.profile, quietly)
        for batch, earlier in copies.first_readings(db, arriving, exactly=True):
            layouts[earlier] = batch.file.profile
        _add_files_with_same_records(db, layouts)
        _check_visible(layouts, user)
        plan = _Plan(db, space, share_of(progress, READING, 100, 100), arriving)
        for at, file in enumerate(sorted(layouts, key=lambda file: file.pk)):
            progress(READING * at // len(layouts), f"Reading {file} again")
            alike = (batch for batch in plan.batches if batch.file.profile == layouts[file])
            ready = next((batch for batch in alike if copies.is_copy(batch.file, file)), None)
            plan.successors[file] = ready or kept_file_read(db, space, file, layouts[file], user)
        _check_shared_calls_agree(db, plan.successors)
        yield plan


def _add_files_with_same_records(db: Engine, layouts: Layouts) -> None:
    """Add the files that hold some of the same records. They would keep the first reading billed."""
    waiting = list(layouts)
    while waiting:
        file = waiting.pop()
        relatives = copies.possible_relatives(file).exclude(pk__in=[each.pk for each in layouts])
        for other in relatives:
            # A bare header is the beginning of every file.
            if copies.is_related(file, other) and _has_records(file) and _has_records(other):
                layouts[other] = layouts[file]
                waiting.append(other)
        for other in _overlapping(file):
            if other not in layouts and copies.share_calls(db, file, other):
                layouts[other] = layouts[file] if other.profile == file.profile else other.profile
                waiting.append(other)


def _has_records(file: CallFile) -> bool:
    return bool(withdrawing.days_of([file]))


def _overlapping(file: CallFile) -> Sequence[CallFile]:
    """Files whose records may repeat this one's, and those whose records it may repeat."""
    repeats = set_aside().filter(withdrawing.REPEATS)
    repeating = repeats.filter(day__in=withdrawing.days_of([file]) - {None})
    days = repeats.filter(batch__file=file).values("day")
    wanted = Q(pk__in=repeating.values("batch__file"))
    for rows in (live_totals(), set_aside()):
        wanted |= Q(pk__in=rows.filter(day__in=days).values("batch__file"))
    return list(copies.standing().filter(wanted))


def _check_visible(layouts: Layouts, user: User | None) -> None:
    if user and files_of(user).filter(pk__in=[file.pk for file in layouts]).count() < len(layouts):
        raise Refusal(
            "The same calls are in a file of a carrier that you do not work for. "
            "Someone who works for both must replace the first reading."
        )


def _check_shared_calls_agree(db: Engine, successors: Mapping[CallFile, Batch]) -> None:
    """A call that came in two layouts must still be one call."""
    for one, other in combinations(successors, 2):
        anew = successors[one], successors[other]
        if anew[0].file.profile == anew[1].file.profile:
            continue
        if calls := copies.calls_parted(db, one, other, anew):
            raise Refusal(
                f"{one} and {other} have {counted(calls, 'call')} in common, which their layouts would now "
                "read differently and bill twice. Correct both profiles, or back one of the files out."
            )


def _strike_again(db: Engine, call: StruckCall, successor: Batch) -> None:
    """A call that was set aside stays so, whatever its row now says."""
    records = folders.records(successor.path, successor.first_row)
    found = db.execute(f"SELECT {LIKENESS} FROM {records} WHERE row = {call.row} AND cause IS NULL")
    for columns in found.fetchall():
        call.describe(dict(zip(LIKENESS_TYPES, columns, strict=True)))
        call.save()


def _write_off_again(lot: SetAside, successor: Batch) -> None:
    same = {name: getattr(lot, name) for name in ("cause", "subject", "office_id", "day", "records")}
    suspended().filter(batch=successor, **same).update(
        outcome=lot.outcome,
        reason=lot.reason,
        written_off_by=lot.written_off_by_id,
        written_off_at=lot.written_off_at,
    )


def _reading(files: list[CallFile]) -> Reading:
    time = live_totals().filter(batch__file__in=files).aggregate(time=Sum(MILLISECONDS))["time"]
    return Reading(files, counts_of(files), int(time or 0))
