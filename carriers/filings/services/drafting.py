"""Making a filing, and changing its sheets while it is a draft."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, TypeVar

from django.db import transaction

from accesstariff.core.output.letters import long_date
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.filings import latest_revision, sheet_standing
from carriers.filings.selectors.symbols import TEXT_MEANINGS, filing_marks, substance
from carriers.filings.services.log import check_may_change, filing_lock, filing_log
from carriers.filings.services.stamping import draft_discard, filing_stamp
from carriers.tariffs.models import Provision, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.rules.numbering import sheet_number
from carriers.tariffs.rules.terms.filing import AdoptionTerms
from carriers.tariffs.services import provisions_save, unsaved_copy

P = TypeVar("P", bound=Provision)
DRAFT = Filing.Status.DRAFT


@transaction.atomic
def filing_create(*, tariff: Tariff, user: User, **details: Any) -> Filing:
    Tariff.objects.select_for_update().get(pk=tariff.pk)
    filing = Filing(tariff=tariff, edited_by=user, **details)
    filing.full_clean()
    check_may_change(user, filing)
    filing_log(filing, user, "Begun.")
    return filing


@transaction.atomic
def filing_update(*, filing: Filing, user: User, version: int | None = None, **details: Any) -> None:
    filing_lock(filing, user, DRAFT, version=version)
    if changed := {name: value for name, value in details.items() if getattr(filing, name) != value}:
        for name, value in changed.items():
            setattr(filing, name, value)
        filing.full_clean()
        check_may_change(user, filing)
        labels = [str(Filing._meta.get_field(name).verbose_name) for name in changed]  # type: ignore[union-attr]
        filing_edited(filing, user, f"Changed the details: {', '.join(labels)}.")


@transaction.atomic
def sheet_save(
    *, filing: Filing, number: str, user: User, seen: str | None = None, **contents: Any
) -> FilingSheet:
    """Revise or insert a sheet. Of `title`, `text`, `rates` and `terms`, what is not given stays.

    `seen` is the token of the sheet's `Standing` when the user opened it.
    """
    filing_lock(filing, user, DRAFT)
    if seen is not None and seen != sheet_standing(filing, number).token:
        raise Refusal(
            f"{filing.tariff.sheet_word} {number} has been changed by someone else since you opened it, "
            "so your version was not saved."
        )
    entry = draft_write(filing, number, user, **contents)
    filing_edited(filing, user, f"{'Revised' if entry.cancels else 'Wrote the new'} {entry.revision.sheet}.")
    return entry


@transaction.atomic
def sheet_withdraw(*, filing: Filing, number: str, user: User) -> FilingSheet:
    """The number stays in the tariff, on an empty sheet."""
    filing_lock(filing, user, DRAFT)
    standing = sheet_standing(filing, number)
    latest = standing.sheet and latest_revision(standing.sheet)
    if not latest or latest.is_withdrawn:
        raise Refusal(f"The tariff has no {filing.tariff.sheet_word} {number} to withdraw.")
    if standing.entry and not standing.entry.is_check_sheet:
        raise Refusal(f"{standing.sheet} is in this filing already. Take it out first.")
    entry = draft_write(filing, number, user, text="", rates=[], terms=[], is_withdrawn=True)
    filing_edited(filing, user, f"Withdrew {standing.sheet}.")
    return entry


@transaction.atomic
def sheet_remove(*, entry: FilingSheet, user: User, version: int | None = None) -> None:
    """Take a sheet out of the filing. The tariff keeps it as it is."""
    entry = _locked(entry, user, version)
    check_may_edit(user, entry.filing.tariff, entry.revision.provisions())
    deed = f"Took {entry.revision.sheet} out of the filing."
    draft_discard(entry)
    filing_edited(entry.filing, user, deed)


@transaction.atomic
def symbols_choose(
    *, entry: FilingSheet, meanings: Mapping[str, str], user: User, version: int | None = None
) -> None:
    """Set the symbols of changed paragraphs, by their marks' keys. Those of rates cannot be chosen."""
    entry = _locked(entry, user, version)
    marks = {mark.key: mark for mark in filing_marks(entry.filing.contents())[entry] if mark.is_text}
    if not (meanings.keys() <= marks.keys() and set(meanings.values()) <= set(TEXT_MEANINGS)):
        raise Refusal(f"Only the changed paragraphs of {entry.revision.sheet} take a chosen symbol.")
    chosen = {**entry.symbols, **meanings}
    entry.symbols = {
        key: chosen[key] for key in chosen if key in marks and chosen[key] != marks[key].proposed
    }
    entry.save()
    filing_edited(entry.filing, user, f"Chose the symbols of {entry.revision.sheet}.")


@transaction.atomic
def sheet_catch_up(*, entry: FilingSheet, user: User, version: int | None = None) -> list[str]:
    """Carry a draft's changes over to the revision that has since come on record.

    Returns the parts that both changed. For those the draft's version stands.
    """
    entry = _locked(entry, user, version)
    mine = entry.revision
    theirs = latest_revision(entry.revision.sheet)
    if theirs is None or theirs == entry.cancels:
        return []
    base = _parts(entry.cancels)
    own = _parts(mine)
    other = _parts(theirs)
    merged = {}
    clashes = []
    for key in other | own:
        was, ours, now = (substance(side.get(key)) for side in (base, own, other))
        merged[key] = (other if ours == was else own).get(key)
        if len({was, ours, now}) == 3:
            clashes.append(f"the {key}" if key in ("title", "text") else str(own.get(key) or other[key]))
    entry.cancels = theirs
    entry.save()
    if not mine.is_withdrawn:
        rates = [part for part in merged.values() if isinstance(part, Rate)]
        terms = [part for part in merged.values() if isinstance(part, Term)]
        draft_write(
            entry.filing,
            mine.sheet.number,
            user,
            title=merged["title"],
            text=merged["text"],
            rates=rates,
            terms=terms,
        )
    filing_edited(entry.filing, user, f"Brought {mine.sheet} up to date with {theirs}.")
    return clashes


def _parts(revision: SheetRevision | None) -> dict[str, Any]:
    if revision is None:
        return {}
    rates = {f"rate {rate.code} {rate.issuer_id}": rate for rate in revision.rates.all()}
    terms = {f"term {term.kind} {term.issuer_id}": term for term in revision.terms.all()}
    return {"title": revision.title, "text": revision.text, **rates, **terms}


@transaction.atomic
def adoption_notice_add(*, filing: Filing, number: str, company: str, since: date, user: User) -> FilingSheet:
    """Insert a sheet by which a successor, or the carrier under a new name, takes the tariff over."""
    filing_lock(filing, user, DRAFT)
    tariff = filing.tariff
    if sheet_standing(filing, number).revision:
        raise Refusal(f"The tariff has a {tariff.sheet_word} {number}. Give the notice a number of its own.")
    former = filing.issuer.name if filing.issuer else tariff.company or tariff.name
    text = (
        f"Since {long_date(since)}, {company} has carried on the business of {former}.\n\n"
        f"{company} adopts {tariff.name}, with every revision, supplement and concurrence that {former} "
        f"filed for it, and is bound by them as if it had filed them itself. A {tariff.sheet_word.lower()} "
        f"that names {former} is read as naming {company}."
    )
    values = {"company": company, "former": former, "since": since.isoformat()}
    terms = [Term(kind=AdoptionTerms.kind, issuer=filing.issuer, values=values)]
    entry = draft_write(filing, number, user, title="Adoption notice", text=text, terms=terms)
    filing_edited(filing, user, f"Wrote the adoption notice of {company} on {entry.revision.sheet}.")
    return entry


def draft_write(
    filing: Filing,
    number: str,
    user: User,
    *,
    title: str | None = None,
    text: str | None = None,
    rates: Iterable[Rate] | None = None,
    terms: Iterable[Term] | None = None,
    is_withdrawn: bool = False,
) -> FilingSheet:
    """Write one draft. The caller holds the lock, and calls `filing_edited` afterwards."""
    standing = sheet_standing(filing, number)
    known = standing.revision
    entry = standing.entry
    held = known.provisions() if known else []
    new_rates = _copies(rates, held, Rate)
    new_terms = _copies(terms, held, Term)
    if known:
        check_may_edit(user, filing.tariff, held)
    check_may_edit(user, filing.tariff, [*held, *new_rates, *new_terms])
    draft = entry.revision if entry else SheetRevision(effective_date=filing.effective_date)
    was_check_sheet = known and is_check_sheet(known)
    draft.title = known.title if known and title is None else title or ""
    draft.text = known.text if known and text is None else text or ""
    if was_check_sheet or is_check_sheet(draft):
        raise Refusal(f"The check sheet is computed from the other sheets, so {number} cannot be typed.")
    draft.sheet = standing.sheet or _sheet_add(filing.tariff, number)
    draft.is_withdrawn = is_withdrawn
    draft.full_clean()
    draft.save()
    draft.rates.all().delete()
    draft.terms.all().delete()
    provisions_save(draft, new_rates, new_terms)
    entry = entry or FilingSheet(filing=filing, revision=draft, cancels=known)
    entry.version += 1
    entry.save()
    return entry


def _sheet_add(tariff: Tariff, number: str) -> Sheet:
    try:
        sheet = Sheet(tariff=tariff, number=sheet_number(number))
    except ValueError as error:
        raise Refusal(str(error)) from None
    sheet.full_clean()
    sheet.save()
    return sheet


def _copies(given: Iterable[P] | None, held: list[Provision], kind: type[P]) -> list[P]:
    return [unsaved_copy(each) for each in (held if given is None else given) if isinstance(each, kind)]


def filing_edited(filing: Filing, user: User, deed: str) -> None:
    filing.edited_by = user
    filing_stamp(filing)
    filing_log(filing, user, deed)


def _locked(entry: FilingSheet, user: User, version: int | None) -> FilingSheet:
    filing_lock(entry.filing, user, DRAFT, version=version)
    if fresh := entry.filing.sheets.filter(pk=entry.pk, is_check_sheet=False).first():
        return fresh
    raise Refusal("This sheet is computed, or is no longer in the filing.")
