"""Files that might read differently today, because their profile or an office's time zone has changed."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

from django.db.models import F, Max, Q, QuerySet

from accesstariff.core.values.words import counted
from billing.usage.models import CallFile, Conversion, Profile, Rule, SetAside
from billing.usage.readers.fields import READ_OTHERWISE
from carriers.accounts.models import Account


class Unread(NamedTuple):
    shape: str
    calls: int
    example: str
    row: int


def outdated() -> list[int]:
    """The ids of all such files."""
    wanted = Q(pk__in=wrong_conversions().values("batch__file"))
    for profile in Profile.objects.all():
        wanted |= Q(pk__in=read_before_change(profile))
    return list(CallFile.objects.filter(wanted).values_list("pk", flat=True))


def read_before_change(profile: Profile) -> QuerySet[CallFile]:
    """The profile's standing files that were read before its settings or rules last changed."""
    files = CallFile.objects.filter(profile=profile, backed_out_at=None)
    changed_at = _changed_at(profile)
    return files.filter(imported_at__lt=changed_at) if changed_at else files.none()


def wrong_conversions() -> QuerySet[Conversion]:
    """Calls whose starts were put into a time zone that their office no longer has."""
    conversions = Conversion.objects.filter(batch__withdrawn_by=None)
    return conversions.exclude(time_zone=F("office__time_zone")).select_related("office", "batch__file")


def files_misread(account: Account) -> int:
    own = wrong_conversions().filter(batch__totals__account=account)
    return own.values("batch__file").distinct().count()


def unread_numbers(file: CallFile) -> list[Unread]:
    """The text in the file's calls that was no number when it was imported, by its shape."""
    shapes = file.batches.values_list("unread", flat=True).first()
    return [Unread(*shape) for shape in shapes or []]


def file_warnings(file: CallFile) -> Iterator[str]:
    """What the counts of an import do not show."""
    yield from file.notes.splitlines()
    first = file.batches.first()
    if first and first.longest == 0 and first.accepted > 1:
        yield f"{file}: Every call in it lasts 0 seconds. Check where its profile finds the length."
    if shapes := unread_numbers(file):
        calls = counted(sum(shape.calls for shape in shapes), "call")
        yield (
            f"{file}: A number cannot be read in {calls}, such as “{shapes[0].example}” in row "
            f"{shapes[0].row}, so the jurisdiction is unknown. An import profile can strip a prefix."
        )
    if SetAside.objects.filter(batch__file=file, cause=READ_OTHERWISE).exists():
        yield (
            f"{file}: Some of its calls were accepted before, with their numbers read otherwise. "
            "If this reading is the right one, read the first file again."
        )


def _changed_at(profile: Profile) -> datetime | None:
    versions = profile.history.order_by("history_date").values_list("history_date", *Profile.SETTINGS)
    moments = [later[0] for earlier, later in pairwise(versions) if earlier[1:] != later[1:]]
    moments.append(Rule.history.filter(profile=profile).aggregate(last=Max("history_date"))["last"])
    return max(filter(None, moments), default=None)
