"""What anyone may read of a tariff whose office has published it. Nothing here finds a draft."""

from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse

from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.tariffs.models import Sheet, SheetRevision, Tariff
from carriers.tariffs.selectors import revision_order


def published_tariffs() -> QuerySet[Tariff]:
    profiles = FilingProfile.objects.filter(is_published=True)
    return Tariff.objects.filter(pk__in=profiles.values("tariff"), is_referenced=False)


def public_address(tariff: Tariff) -> str:
    return settings.SITE_URL.rstrip("/") + reverse("published:contents", args=[tariff.code])


def proposals(tariff: Tariff, today: date) -> list[Filing]:
    """The filings that the commission has, and those that it has accepted for a day to come.

    One that is being amended is a draft again, and is left out until it is filed anew.
    """
    pending = tariff.filings.filter(status__in=Filing.PENDING)
    coming = tariff.filings.filter(status=Filing.Status.ACCEPTED, effective_date__gt=today)
    return list((pending | coming).order_by("effective_date", "pk"))


def proposals_for(sheet: Sheet, today: date) -> QuerySet[FilingSheet]:
    return FilingSheet.objects.filter(filing__in=proposals(sheet.tariff, today), revision__sheet=sheet)


def public_revisions(sheet: Sheet) -> list[SheetRevision]:
    """Oldest first, each in its best transcription."""
    return sorted(SheetRevision.objects.official().filter(sheet=sheet), key=revision_order)
