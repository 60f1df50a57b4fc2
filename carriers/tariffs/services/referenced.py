"""Tariffs that others file: federal companions, and those that a company concurs in.

Each of their rates has a sheet to itself, so that its prices can be entered in any order.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal

from django.db import transaction

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from carriers.approvals.services import approvable
from carriers.directory.models import User
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.readers.rate_rows import rate_cell
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.words import Treatment
from carriers.tariffs.selectors.books import official_rates, rates_coded, referring_rates
from carriers.tariffs.services.revisions import revision_record

Outcome = Literal["added", "changed", "skipped"]
DESCRIPTION = ("name", "qualifier", "usoc", "kind", "unit", "applies", "section")
PROMOTED = "Promoted to an interstate tariff"


@approvable
@transaction.atomic
def referenced_rate_enter(
    *, tariff: Tariff, code: str, amount: Decimal, effective_date: date, source: str, user: User | None = None
) -> Outcome:
    """Enter a price in a tariff that others file.

    Refuses a tariff that changes by filings, and a code that neither it nor a tariff that refers to it has.
    """
    _check_is_referenced(tariff)
    originals = list(rates_coded(code, sheet__tariff__federal=tariff).order_by("pk"))
    described = rates_described(tariff, code, effective_date) if tariff.is_interstate else []
    if not (originals or described):
        if tariff.is_interstate:
            raise Refusal(
                f"{tariff.code} has no rate “{code}” yet. Give its name, kind and what it applies to."
            )
        raise Refusal(f"No tariff that refers to {tariff.code} has a rate “{code}”.")
    check_may_edit(user, tariff, [*originals, *described])
    if described:
        rates = [unsaved_copy(rate, is_uncertain=False, **rate_cell(f"{amount:f}")) for rate in described]
        rates = [_in_band(rate, tariff) for rate in rates]
    elif tariff.is_interstate:
        rates = _mirrored(tariff, originals, f"{amount:f}")
    else:
        copied = {name: getattr(originals[-1], name) for name in ("name", "qualifier", "kind", "unit")}
        rates = [Rate(code=code, amount=amount, **copied)]
    return _enter(tariff, rates, effective_date, source, user)


@approvable
@transaction.atomic
def concurred_rate_enter(
    *, tariff: Tariff, rate: Rate, effective_date: date, source: str, user: User | None = None
) -> Outcome:
    """Enter an unsaved rate, with what it applies to, in a tariff that the company concurs in.

    Refuses any other tariff, and a rate that would bill wrongly.
    """
    _check_is_referenced(tariff)
    if not tariff.is_interstate:
        raise Refusal(f"{tariff.code} holds only prices. Promote it to give its rates words of their own.")
    check_may_edit(user, tariff, [rate])
    others = [
        each for each in rates_described(tariff, rate.code, effective_date) if each.issuer != rate.issuer
    ]
    rates = [_in_band(rate, tariff), *map(unsaved_copy, others)]
    return _enter(tariff, rates, effective_date, source, user)


@approvable
@transaction.atomic
def companion_promote(*, tariff: Tariff, is_filed_by_us: bool = False, user: User | None = None) -> None:
    """Make a federal companion an interstate tariff, which accounts can name. No bill changes until they do.

    Each rate takes the words of the state rate with its code. A usage rate whose price was never entered
    becomes unknown, and so still holds a bill. Refuses a tariff that is no companion.
    """
    tariff = Tariff.objects.select_for_update().get(pk=tariff.pk)
    if not tariff.is_companion:
        raise Refusal(f"{tariff} is not a federal companion, so there is nothing to promote.")
    check_may_edit(user, tariff)
    by_code: dict[str, list[Rate]] = {}
    for rate in referring_rates(tariff).select_related("revision", "issuer").order_by("pk"):
        by_code.setdefault(rate.code, []).append(rate)
    for code, originals in by_code.items():
        entered = list(official_rates(tariff).filter(code=code).select_related("revision__sheet"))
        for rate in entered:
            old = rate.revision
            correction = unsaved_copy(old, corrects_id=old.pk, reason=PROMOTED)
            revision_record(
                revision=correction, rates=_mirrored(tariff, originals, f"{rate.amount:f}"), user=user
            )
        first = min(rate.revision.effective_date for rate in originals)
        is_priced = any(rate.revision.effective_date <= first for rate in entered)
        if parse_applicability(originals[-1].applies).basis and not is_priced:
            _enter(tariff, _mirrored(tariff, originals, "unknown"), first, PROMOTED, user)
    tariff.is_interstate = True
    tariff.is_referenced = not is_filed_by_us
    tariff.state = ""
    if is_filed_by_us and not tariff.company:
        tariff.company = tariff.referrers.values_list("company", flat=True).first() or ""
    with acting_as(user):
        tariff.save()


def rates_described(tariff: Tariff, code: str, day: date) -> list[Rate]:
    """The tariff's rates with this code on `day`, or else the earliest. Each issuing carrier may have one."""
    rates = rates_coded(code, sheet__tariff=tariff).order_by("revision__effective_date", "pk")
    nearest = rates.filter(revision__effective_date__lte=day).last() or rates.first()
    return list(nearest.revision.rates.filter(code=code).order_by("pk")) if nearest else []


def _check_is_referenced(tariff: Tariff) -> None:
    if not tariff.is_referenced:
        raise Refusal(f"The rates of {tariff.code} change by a filing.")


def _in_band(rate: Rate, tariff: Tariff) -> Rate:
    """The rate names the band that it was entered under, so that old bills keep theirs."""
    if tariff.rate_band and (not rate.qualifier or rate.qualifier.startswith("rate band ")):
        rate.qualifier = f"rate band {tariff.rate_band}"
    return rate


def _mirrored(tariff: Tariff, originals: Sequence[Rate], cell: str) -> list[Rate]:
    """A rate like each issuing carrier's latest. A federal price never took the off-peak discount."""
    latest = {rate.issuer.code if rate.issuer else "": rate for rate in originals}
    rates = []
    for code, original in latest.items():
        rate = Rate(
            code=original.code, **{name: getattr(original, name) for name in DESCRIPTION}, **rate_cell(cell)
        )
        rate.section = ""
        rate.applies = " ".join(word for word in rate.applies.split() if word != Treatment.OFF_PEAK.text)
        if original.issuer:
            named = {"name": original.issuer.name}
            rate.issuer, _ = Issuer.objects.get_or_create(tariff=tariff, code=code, defaults=named)
        rates.append(rate)
    return rates


def _enter(tariff: Tariff, rates: list[Rate], day: date, source: str, user: User | None) -> Outcome:
    """Put the rates, which share a code, on that code's sheet. A date that is on record is corrected."""
    sheet, _ = Sheet.objects.get_or_create(tariff=tariff, number=rates[0].code)
    existing = SheetRevision.objects.official().filter(sheet=sheet, effective_date=day).first()
    if existing is None:
        revision = SheetRevision(sheet=sheet, title=str(rates[0])[:200], effective_date=day)
        revision.reason = "Rate entered"
        revision.source = source
        revision_record(revision=revision, rates=rates, user=user)
        return "added"
    compared = ("issuer_id", "cell", "amount", "is_uncertain", *(DESCRIPTION if tariff.is_interstate else ()))
    said = [
        {tuple(getattr(rate, name) for name in compared) for rate in each}
        for each in (existing.rates.all(), rates)
    ]
    if said[0] == said[1]:
        return "skipped"
    correction = unsaved_copy(existing, corrects_id=existing.pk, reason="Rate corrected", source=source)
    correction.title = str(rates[0])[:200]
    revision_record(revision=correction, rates=rates, user=user)
    return "changed"
