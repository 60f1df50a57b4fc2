"""Files that might read differently today, because their profile or an office's time zone has changed."""

from datetime import datetime
from itertools import pairwise

from django.db.models import F, Max, Q, QuerySet

from billing.usage.models import CallFile, Conversion, Profile, Rule
from carriers.accounts.models import Account

_SETTINGS = ("shape", "columns", "times", "time_zone", "length_unit")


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


def _changed_at(profile: Profile) -> datetime | None:
    versions = profile.history.order_by("history_date").values_list("history_date", *_SETTINGS)
    moments = [later[0] for earlier, later in pairwise(versions) if earlier[1:] != later[1:]]
    moments.append(Rule.history.filter(profile=profile).aggregate(last=Max("history_date"))["last"])
    return max(filter(None, moments), default=None)
