"""What other apps' pages say of filings, and the two sides of a clash."""

from typing import Any

from django import template
from django.utils.safestring import SafeString

from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.filings.selectors.filings import visible_filings
from carriers.filings.selectors.published import public_address
from carriers.tariffs.models import Rate, Tariff, Term
from carriers.tariffs.rules.redline import word_diff
from carriers.tariffs.templatetags.sheets import runs

register = template.Library()


@register.simple_tag(takes_context=True)
def open_filings(context: template.Context, tariff: Tariff) -> dict[Filing, list[FilingSheet]]:
    """The tariff's open filings that the user may see, each with the sheets that it revises or inserts."""
    user = context["request"].user
    if not user.has_perm("filings.view_filing"):
        return {}
    filings = visible_filings(user).filter(tariff=tariff, status__in=Filing.OPEN).order_by("effective_date")
    return {
        filing: [entry for entry in filing.sheets.all() if not entry.is_check_sheet]
        for filing in filings.prefetch_related("sheets__revision__sheet")
    }


@register.filter
def of_sheet(filings: dict[Filing, list[FilingSheet]], sheet_id: int) -> list[Any]:
    """The drafts of one sheet among `open_filings`."""
    return [entry for entries in filings.values() for entry in entries if entry.revision.sheet_id == sheet_id]


@register.filter
def published_at(tariff: Tariff) -> str:
    return public_address(tariff) if FilingProfile.of(tariff).is_published else ""


@register.filter
def changed_from(new: str | Rate | Term | None, old: str | Rate | Term | None) -> SafeString:
    return runs(word_diff(_in_words(old), _in_words(new)))


def _in_words(matter: str | Rate | Term | None) -> str:
    if isinstance(matter, Rate):
        unit = f" per {matter.unit}" if matter.unit else ""
        lines = [f"{matter.section} {matter} {matter.usoc}".strip(), f"{matter.shown_with_doubt}{unit}"]
        return "\n".join(
            filter(None, [*lines, matter.get_kind_display(), matter.applies_in_words, matter.note])
        )
    if isinstance(matter, Term):
        values = [f"{label}: {value}" for label, value in matter.typed().in_words()]
        return "\n".join([f"{matter.section} {matter}".strip(), *values])
    return matter or ""
