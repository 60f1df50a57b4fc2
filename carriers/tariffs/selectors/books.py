from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from functools import lru_cache
from itertools import groupby
from typing import Any

from django.db.models import Count, Exists, Max, OuterRef, QuerySet

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from carriers.directory.models import Carrier
from carriers.tariffs.models import Issuer, Provision, Rate, SheetRevision, Tariff, Term
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.book import Citation, Edition, FiledRate, RateBook


def revision_order(revision: SheetRevision) -> tuple[date, int, int]:
    return revision.effective_date, revision.level or 0, revision.pk or 0


def revisions_in_force(tariff: Tariff, day: date) -> list[SheetRevision]:
    """Each sheet's revision on `day`, in the order of the sheets."""
    started = SheetRevision.objects.official().filter(sheet__tariff=tariff, effective_date__lte=day)
    oldest_first = sorted(started.select_related("sheet"), key=revision_order)
    latest = {revision.sheet_id: revision for revision in oldest_first}
    for revision in latest.values():
        revision.sheet.tariff = tariff
    return sorted(latest.values(), key=lambda revision: revision.sheet.sort_key)


def official_rates(tariff: Tariff) -> QuerySet[Rate]:
    """The rates of all accepted revisions, whatever their dates."""
    return Rate.objects.filter(revision__in=SheetRevision.objects.official().filter(sheet__tariff=tariff))


def referring_rates(tariff: Tariff) -> QuerySet[Rate]:
    """The rates that may take a price from `tariff`."""
    return Rate.objects.filter(
        revision__in=SheetRevision.objects.official().filter(sheet__tariff__federal=tariff)
    )


def rates_coded(code: str, **of_revision: object) -> QuerySet[Rate]:
    """Those of the accepted revisions that match the lookups. It reads no rate of another code."""
    own = SheetRevision.objects.official().filter(pk=OuterRef("revision"), **of_revision)
    return Rate.objects.filter(Exists(own), code=code)


def carrier_book(
    tariff: Tariff,
    carrier: Carrier,
    *,
    drafts: Sequence[SheetRevision] = (),
    interstate: Tariff | None = None,
) -> RateBook:
    """The book that `carrier` bills from, with the `interstate` tariff that an account names beside it."""
    book = _issued_book(tariff, carrier, drafts)
    if interstate is None or interstate == tariff:
        return book
    return _paired(book, _issued_book(interstate, carrier, drafts), is_concurrence=interstate.is_concurrence)


def with_interstate(book: RateBook, interstate: Tariff | None, issuer: str) -> RateBook:
    """The issuer's state book, with the interstate tariff beside it if there is one."""
    if interstate is None or book.is_interstate:
        return book
    return _paired(book, rate_book(interstate, issuer), is_concurrence=interstate.is_concurrence)


def _paired(state: RateBook, interstate: RateBook, *, is_concurrence: bool) -> RateBook:
    """A company that concurs keeps only rates, so its state tariff's terms serve for orders and outages."""
    return replace(state, interstate=interstate.with_terms_of(state) if is_concurrence else interstate)


def _issued_book(tariff: Tariff, carrier: Carrier, drafts: Sequence[SheetRevision]) -> RateBook:
    issuers = list(Issuer.objects.filter(tariff=tariff).values_list("code", flat=True))
    if issuers and carrier.issuer_code not in issuers:
        reason = (
            f"Say which of the issuing carriers of {tariff.code} {carrier} files as: {', '.join(issuers)}."
        )
        raise Missing(reason, wanted.Issuer(carrier.pk))
    return rate_book(tariff, carrier.issuer_code if issuers else "", drafts=drafts)


def rate_book(tariff: Tariff, issuer: str = "", *, drafts: Sequence[SheetRevision] = ()) -> RateBook:
    """The shared rates and terms, and those of `issuer`. `drafts` count as if they were accepted."""
    book = _own_book(tariff, issuer, drafts)
    return replace(book, federal=_own_book(tariff.federal, issuer, drafts)) if tariff.federal else book


def _own_book(tariff: Tariff, issuer: str, drafts: Sequence[SheetRevision]) -> RateBook:
    if drafts:
        editions = _editions(tariff.pk, issuer, [draft.pk for draft in drafts])
    else:
        stamp = (
            *revisions_stamp(tariff.pk),
            tariff.name,
            tariff.sheet_word,
            tariff.is_interstate,
            tariff.is_referenced,
        )
        editions = _accepted_editions(tariff.pk, issuer, stamp)
    return RateBook(tariff.pk, tariff.code, editions, is_interstate=tariff.is_interstate)


def revisions_stamp(tariff_id: int | None = None) -> tuple[int, datetime | None]:
    """Accepted revisions never change, so their count and latest time identify a tariff's, or all."""
    revisions = SheetRevision.objects.all()
    if tariff_id is not None:
        revisions = revisions.filter(sheet__tariff=tariff_id)
    stamp = revisions.aggregate(count=Count("accepted_at"), latest=Max("accepted_at"))
    return stamp["count"], stamp["latest"]


@lru_cache(maxsize=128)
def _accepted_editions(tariff_id: int, issuer: str, stamp: object) -> tuple[Edition, ...]:
    """`stamp` is only part of the cache's key, so that a changed tariff is read again."""
    return _editions(tariff_id, issuer, [])


def _editions(tariff_id: int, issuer: str, draft_ids: list[int]) -> tuple[Edition, ...]:
    # Asked apart, because PostgreSQL plans the nested form badly while a new tariff has no statistics.
    sheets = {*_sheets_with(Rate, tariff_id), *_sheets_with(Term, tariff_id)}
    revisions = (
        (SheetRevision.objects.official() | SheetRevision.objects.filter(pk__in=draft_ids))
        .filter(sheet__in=sheets)
        .select_related("sheet__tariff")
        .prefetch_related("rates__issuer", "terms__issuer")
        .defer("text")
    )
    return tuple(_replay(sorted(revisions, key=revision_order), issuer))


def _sheets_with(provision: type[Rate | Term], tariff_id: int) -> QuerySet[Any]:
    return (
        provision.objects.filter(revision__sheet__tariff=tariff_id)
        .values_list("revision__sheet", flat=True)
        .order_by()
        .distinct()
    )


def _replay(revisions: Iterable[SheetRevision], issuer: str) -> Iterator[Edition]:
    """An edition for each day on which a revision takes effect. The revisions come oldest first."""
    sheets: dict[int, tuple[Edition, Edition]] = {}  # each one's shared contents, and the issuer's own
    for day, batch in groupby(revisions, key=lambda revision: revision.effective_date):
        for revision in batch:
            sheets.pop(revision.sheet_id, None)  # so that a rate moved to a newer sheet wins
            sheets[revision.sheet_id] = _contents(revision, None), _contents(revision, issuer)
        edition = Edition(day)
        # An issuer's own provisions come last, and so replace the shared ones.
        for part in [shared for shared, _ in sheets.values()] + [own for _, own in sheets.values()]:
            edition.rates.update(part.rates)
            edition.terms.update(part.terms)
        yield edition


def _contents(revision: SheetRevision, issuer: str | None) -> Edition:
    def is_wanted(provision: Provision) -> bool:
        return (provision.issuer.code if provision.issuer else None) == issuer

    def citation(provision: Provision) -> Citation:
        return Citation(revision.pk, revision.citation, provision.section)

    rates = {
        rate.code: FiledRate(
            id=rate.pk,
            code=rate.code,
            name=str(rate),
            kind=rate.kind,
            unit=rate.unit,
            applies=parse_applicability(rate.applies),
            cell=rate.cell,
            amount=rate.amount,
            reference=rate.reference,
            is_uncertain=rate.is_uncertain,
            citation=citation(rate),
            usoc=rate.usoc,
        )
        for rate in revision.rates.all()
        if is_wanted(rate)
    }
    terms = {term.kind: (term.typed(), citation(term)) for term in revision.terms.all() if is_wanted(term)}
    return Edition(revision.effective_date, rates, terms)
