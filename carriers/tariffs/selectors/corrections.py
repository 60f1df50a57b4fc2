"""What a revision that comes without a filing does to the figures on record."""

from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from carriers.tariffs.models import Provision, Rate, SheetRevision
from carriers.tariffs.selectors.books import revision_order


def revision_replaced(revision: SheetRevision) -> SheetRevision | None:
    """The one that it corrects, or that it displaces on days that have already come."""
    if revision.corrects or revision.effective_date > timezone.localdate():
        return revision.corrects
    others = SheetRevision.objects.official().filter(sheet=revision.sheet).exclude(pk=revision.pk)
    begun = others.filter(effective_date__lte=revision.effective_date)
    last_day = begun.order_by("-effective_date").values("effective_date")[:1]
    return max(begun.filter(effective_date=last_day), key=revision_order, default=None)


def differences(old: SheetRevision, new: SheetRevision) -> Iterator[str]:
    """In words, all that could bill differently. The text, the title and the revision number cannot."""
    before = _stated(old)
    after = _stated(new)
    if new.corrects_id and old.effective_date != new.effective_date and (before or after):
        yield f"It takes effect on {new.effective_date}, not {old.effective_date}."
    for name in sorted(before.keys() | after.keys()):
        was = before.get(name, {})
        now = after.get(name, {})
        if name not in after:
            yield f"{name} is dropped. It was: {_listed(was)}."
        elif name not in before:
            yield f"{name} is added: {_listed(now)}."
        else:
            for field in sorted(was.keys() | now.keys()):
                if was.get(field) != now.get(field):
                    yield f"{name}, {field}: {was.get(field) or 'none'} becomes {now.get(field) or 'none'}."


def _stated(revision: SheetRevision) -> dict[str, dict[str, str]]:
    if revision.sheet.tariff.is_companion:  # It holds prices alone.
        return {f"Rate {rate.code}": {"price": rate.shown_with_doubt} for rate in revision.rates.all()}
    rates = {f"Rate {rate.code}{_whose(rate)}": _of_rate(rate) for rate in revision.rates.all()}
    terms = {
        f"“{term}”{_whose(term)}": _in_words(term.typed().model_dump(mode="json"))
        for term in revision.terms.all()
    }
    return rates | terms


def _whose(provision: Provision) -> str:
    return f" of {provision.issuer.code}" if provision.issuer else ""


def _of_rate(rate: Rate) -> dict[str, str]:
    return {"price": rate.shown_with_doubt, "kind": rate.kind, "unit": rate.unit, "applies to": rate.applies}


def _in_words(values: dict[str, Any]) -> dict[str, str]:
    return {name.replace("_", " "): "" if value is None else str(value) for name, value in values.items()}


def _listed(fields: dict[str, str]) -> str:
    return ", ".join(f"{name} {value}" for name, value in fields.items() if value)
