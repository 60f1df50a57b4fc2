"""Putting revisions on record without a filing: ones filed long ago, and better transcriptions."""

from collections.abc import Iterable, Sequence
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any, Literal, TypeVar

from django.db import models, transaction
from django.utils import timezone

from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.tariffs.models import Provision, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.selectors.books import referring_rates

M = TypeVar("M", bound=models.Model)


def unsaved_copy(record: M, **changes: Any) -> M:
    twin = copy(record)
    twin.pk = None
    twin._state.adding = True
    vars(twin).pop("_prefetched_objects_cache", None)
    for field, value in changes.items():
        setattr(twin, field, value)
    return twin


@transaction.atomic
def revision_record(
    *,
    revision: SheetRevision,
    rates: Sequence[Rate] = (),
    terms: Sequence[Term] = (),
    user: User | None = None,
) -> SheetRevision:
    """Save an unsaved revision, with its unsaved rates and terms, as accepted."""
    if not (revision.reason.strip() and revision.source.strip()):
        raise Refusal("A revision recorded without a filing needs a reason and a source.")
    if revision.is_withdrawn and (rates or terms):
        raise Refusal(f"{revision} is withdrawn, and so can have no rates or terms.")
    Tariff.objects.select_for_update().get(pk=revision.sheet.tariff_id)
    _check_sequence(revision)
    revision.accepted_at = timezone.now()
    revision.recorded_by = user
    revision.full_clean(exclude=["corrects", "recorded_by"])
    revision.save()
    provisions_save(revision, rates, terms)
    return revision


def provisions_save(revision: SheetRevision, rates: Sequence[Rate], terms: Sequence[Term]) -> None:
    Rate.objects.bulk_create(_placed(rates, revision, "code"))
    Term.objects.bulk_create(_placed(terms, revision, "kind"))


@transaction.atomic
def past_revision_record(
    *,
    tariff: Tariff,
    number: str,
    rates: Sequence[Rate] = (),
    terms: Sequence[Term] = (),
    user: User | None = None,
    **fields: Any,
) -> SheetRevision:
    """Record a revision that was filed long ago, on a sheet that may be new to the record."""
    sheet = tariff.sheets.filter(number__iexact=number).first()
    for other in SheetRevision.objects.official().filter(sheet=sheet):
        check_may_edit(user, tariff, other.provisions())
    check_may_edit(user, tariff, [*rates, *terms])
    revision = SheetRevision(sheet=sheet or Sheet.objects.create(tariff=tariff, number=number), **fields)
    return revision_record(revision=revision, rates=rates, terms=terms, user=user)


@transaction.atomic
def revision_correct(
    *,
    revision: SheetRevision,
    reason: str,
    source: str,
    rates: Iterable[Rate] | None = None,
    terms: Iterable[Term] | None = None,
    user: User | None = None,
    **changes: Any,
) -> SheetRevision:
    """Replace a revision with a better transcription. The old one stays for the bills that cite it."""
    tariff = Tariff.objects.select_for_update().get(pk=revision.sheet.tariff_id)
    if not SheetRevision.objects.official().filter(pk=revision.pk).exists():
        raise Refusal(f"{revision} is not accepted, or has been corrected since you opened it.")
    new_rates = [unsaved_copy(rate) for rate in (revision.rates.all() if rates is None else rates)]
    new_terms = [unsaved_copy(term) for term in (revision.terms.all() if terms is None else terms)]
    check_may_edit(user, tariff, revision.provisions())
    check_may_edit(user, tariff, [*revision.provisions(), *new_rates, *new_terms])
    correction = unsaved_copy(revision, corrects_id=revision.pk, reason=reason, source=source, **changes)
    return revision_record(revision=correction, rates=new_rates, terms=new_terms, user=user)


@transaction.atomic
def referenced_rate_enter(
    *, tariff: Tariff, code: str, amount: Decimal, effective_date: date, source: str, user: User | None = None
) -> Literal["added", "changed", "skipped"]:
    """Enter a rate of a tariff that others file. Each such rate has a sheet to itself."""
    if not tariff.is_referenced:
        raise Refusal(f"The rates of {tariff.code} change by a filing.")
    if not (originals := list(referring_rates(tariff).filter(code=code).order_by("pk"))):
        raise Refusal(f"No tariff that refers to {tariff.code} has a rate “{code}”.")
    check_may_edit(user, tariff, originals)
    original = originals[-1]
    rate = Rate(code=code, amount=amount, name=original.name, qualifier=original.qualifier)
    rate.kind = original.kind
    rate.unit = original.unit
    sheet, _ = Sheet.objects.get_or_create(tariff=tariff, number=code)
    existing = SheetRevision.objects.official().filter(sheet=sheet, effective_date=effective_date).first()
    if existing is None:
        revision = SheetRevision(sheet=sheet, title=str(rate)[:200], effective_date=effective_date)
        revision.reason = "Rate entered"
        revision.source = source
        revision_record(revision=revision, rates=[rate], user=user)
        return "added"
    if [known.amount for known in existing.rates.all()] == [amount]:
        return "skipped"
    correction = unsaved_copy(existing, corrects_id=existing.pk, reason="Rate corrected", source=source)
    revision_record(revision=correction, rates=[rate], user=user)
    return "changed"


def _check_sequence(revision: SheetRevision) -> None:
    others = (
        SheetRevision.objects.official().filter(sheet=revision.sheet).exclude(pk=revision.corrects_id or 0)
    )
    for other in others:
        if revision.level is None or other.level is None:
            continue
        if revision.level == other.level:
            raise Refusal(f"{other} is already on record. Correct its transcription instead.")
        earlier, later = sorted((revision, other), key=lambda each: each.level or 0)
        if earlier.effective_date > later.effective_date:
            raise Refusal(
                f"{earlier} cannot take effect on {earlier.effective_date}, "
                f"after {later} on {later.effective_date}."
            )


P = TypeVar("P", bound=Provision)


def _placed(provisions: Sequence[P], revision: SheetRevision, name: str) -> Sequence[P]:
    seen = set()
    for provision in provisions:
        provision.revision = revision
        provision.full_clean(exclude=["revision", "issuer"])
        if (key := (getattr(provision, name), provision.issuer_id)) in seen:
            raise Refusal(f"{revision} has {key[0]} twice.")
        seen.add(key)
    return provisions
