"""Putting revisions on record without a filing: ones filed long ago, and better transcriptions."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from django.db import transaction
from django.utils import timezone

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from carriers.approvals.services import approvable, step_report
from carriers.directory.models import User
from carriers.tariffs.models import (
    Provision,
    Rate,
    Sheet,
    SheetRevision,
    Tariff,
    Term,
    figures_of,
    text_linked,
)
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.rules.faults import own_faults
from carriers.tariffs.rules.tags import has_tags, with_figures
from carriers.tariffs.selectors.books import revision_order
from carriers.tariffs.selectors.faults import check_sequence, new_faults
from carriers.tariffs.services.approving import revision_step

P = TypeVar("P", bound=Provision)


@transaction.atomic
def revision_record(
    *,
    revision: SheetRevision,
    rates: Sequence[Rate] = (),
    terms: Sequence[Term] = (),
    user: User | None = None,
) -> SheetRevision:
    """Save an unsaved revision, with its unsaved rates and terms, as accepted.

    Refuses one without a reason and a source, one whose level is taken or is out of order by date, and
    one that would make a rate bill wrongly.
    """
    if not (revision.reason.strip() and revision.source.strip()):
        raise Refusal("A revision recorded without a filing needs a reason and a source.")
    if revision.is_withdrawn and (rates or terms):
        raise Refusal(f"{revision} is withdrawn, and so can have no rates or terms.")
    Tariff.objects.select_for_update().get(pk=revision.sheet.tariff_id)
    others = SheetRevision.objects.official().filter(sheet=revision.sheet)
    check_sequence(revision, others.exclude(pk=revision.corrects_id or 0))
    revision.accepted_at = timezone.now()
    revision.recorded_by = user
    revision.full_clean(exclude=["corrects", "recorded_by"])
    revision.save()
    provisions_save(revision, rates, terms)
    if not _bills_as_before(revision, rates):
        _check_rates(revision, rates)
    step_report(partial(revision_step, revision))
    return revision


def provisions_save(revision: SheetRevision, rates: Sequence[Rate], terms: Sequence[Term]) -> None:
    """Save new rates and terms on a revision. Refuses a code or a kind that one issuer would have twice."""
    Rate.objects.bulk_create(_attached(rates, revision, "code"))
    Term.objects.bulk_create(_attached(terms, revision, "kind"))


@approvable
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


@approvable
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
    changes["text"] = _relinked(changes.get("text", revision.text), revision, new_rates, new_terms)
    correction = unsaved_copy(revision, corrects_id=revision.pk, reason=reason, source=source, **changes)
    return revision_record(revision=correction, rates=new_rates, terms=new_terms, user=user)


def _relinked(text: str, old: SheetRevision, rates: Sequence[Rate], terms: Sequence[Term]) -> str:
    """A corrected text still says what it said of a rate that is dropped, and links what is added."""
    if not has_tags(text):
        return text
    kept = figures_of(rates)
    text = with_figures(
        text, {name: each for name, each in figures_of(old.rates.all()).items() if name not in kept}
    )
    known = {(rate.code, rate.amount) for rate in old.rates.all()}
    kinds = {term.kind for term in old.terms.all()}
    return text_linked(
        text,
        [rate for rate in rates if (rate.code, rate.amount) not in known],
        [term for term in terms if term.kind not in kinds],
        others=[rate for rate in rates if (rate.code, rate.amount) in known],
    )


def _bills_as_before(revision: SheetRevision, rates: Sequence[Rate]) -> bool:
    """A correction that leaves the rates where they were brings in no fault, and checking takes time."""
    old = revision.corrects
    if old is None or revision_order(old)[:2] != revision_order(revision)[:2]:
        return False
    return [rate.stated_on("") for rate in old.rates.all()] == [rate.stated_on("") for rate in rates]


def _check_rates(revision: SheetRevision, rates: Sequence[Rate]) -> None:
    is_referenced = revision.sheet.tariff.is_referenced
    # Its rates come one by one, so its tiers cannot be whole at once. Until they are, bills are held.
    own = [fault for rate in rates for fault in own_faults(rate.stated_on(""))] if is_referenced else []
    if is_referenced and not own:
        return  # without reading all its other rates
    if faults := [fault for fault in new_faults(revision, rates) if fault.is_refused]:
        raise Refusal("\n".join(map(str, own or faults)))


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
