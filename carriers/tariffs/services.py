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
P = TypeVar("P", bound=Provision)


def unsaved_copy(record: M, **changes: Any) -> M:
    """A copy with these fields changed, which saves as a new record."""
    new = copy(record)
    new.pk = None
    new._state.adding = True
    vars(new).pop("_prefetched_objects_cache", None)
    for field, value in changes.items():
        setattr(new, field, value)
    return new


@transaction.atomic
def revision_record(
    *,
    revision: SheetRevision,
    rates: Sequence[Rate] = (),
    terms: Sequence[Term] = (),
    user: User | None = None,
) -> SheetRevision:
    """Save an unsaved revision, with its unsaved rates and terms, as accepted.

    Refuses one without a reason and a source, and one whose level is taken or is out of order by date.
    """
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
    """Save new rates and terms on a revision. Refuses a code or a kind that one issuer would have twice."""
    Rate.objects.bulk_create(_attached(rates, revision, "code"))
    Term.objects.bulk_create(_attached(terms, revision, "kind"))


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
    """Record a revision that was filed long ago, on a sheet that may be new to the record.

    Refuses a user who may not edit that sheet, and whatever `revision_record` refuses.
    """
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
    """Replace a revision with a better transcription. The old one stays for the bills that cite it.

    Refuses a revision that is not accepted or is already corrected, and a user who may not edit it.
    """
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
    """Enter a rate of a tariff that others file. Each such rate has a sheet to itself.

    Refuses a tariff that changes by filings, and a code that no referring tariff has.
    """
    if not tariff.is_referenced:
        raise Refusal(f"The rates of {tariff.code} change by a filing.")
    originals = list(referring_rates(tariff).filter(code=code).order_by("pk"))
    if not originals:
        raise Refusal(f"No tariff that refers to {tariff.code} has a rate “{code}”.")
    check_may_edit(user, tariff, originals)
    original = originals[-1]
    rate = Rate(
        code=code,
        amount=amount,
        name=original.name,
        qualifier=original.qualifier,
        kind=original.kind,
        unit=original.unit,
    )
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


def _attached(provisions: Sequence[P], revision: SheetRevision, key_field: str) -> Sequence[P]:
    """The provisions, given to `revision` and validated."""
    seen = set()
    for provision in provisions:
        provision.revision = revision
        provision.full_clean(exclude=["revision", "issuer"])
        key = getattr(provision, key_field)
        if (key, provision.issuer_id) in seen:
            raise Refusal(f"{revision} has {key} twice.")
        seen.add((key, provision.issuer_id))
    return provisions
