"""Making a filing, and changing its sheets while it is a draft.

Besides what each service says, all refuse what `filing_lock` does.
"""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, TypeVar

from django.db import transaction

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.output.letters import long_date
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.catching_up import catch_up
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.filings import latest_revision, sheet_standing
from carriers.filings.selectors.symbols import TEXT_MEANINGS, filing_marks
from carriers.filings.services.log import check_may_change, filing_lock, filing_log
from carriers.filings.services.stamping import draft_discard, filing_stamp
from carriers.tariffs.models import Provision, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.policies import check_may_edit
from carriers.tariffs.rules.numbering import sheet_number
from carriers.tariffs.rules.terms.filing import AdoptionTerms
from carriers.tariffs.selectors.merging import Choices, Side
from carriers.tariffs.services import provisions_save

P = TypeVar("P", bound=Provision)
DRAFT = Filing.Status.DRAFT

_SETTLED: dict[Side | str, str] = {
    Side.OURS: "Kept the draft's version of {}.",
    Side.THEIRS: "Took the accepted version of {}.",
}


@transaction.atomic
def filing_create(*, tariff: Tariff, user: User, **details: Any) -> Filing:
    """Begin a draft filing. `details` are its fields. Refuses a user who may not change what it is for."""
    Tariff.objects.select_for_update().get(pk=tariff.pk)
    filing = Filing(tariff=tariff, edited_by=user, **details)
    filing.full_clean()
    check_may_change(user, filing)
    filing_log(filing, user, "Begun.")
    return filing


@transaction.atomic
def filing_update(*, filing: Filing, user: User, version: int | None = None, **details: Any) -> None:
    """Change a draft's own fields, such as its dates. Refuses an issuer that is not the user's."""
    filing_lock(filing, user, DRAFT, version=version)
    changed = {name: value for name, value in details.items() if getattr(filing, name) != value}
    if not changed:
        return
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
    """Revise or insert a sheet. Any of `title`, `text`, `rates` and `terms` that is not given stays as it is.

    `seen` is the `Standing.token` from when the user opened the sheet. Refuses if it has changed since.
    A withdrawn sheet stays withdrawn unless it is given text, rates or terms.
    """
    filing_lock(filing, user, DRAFT)
    standing = sheet_standing(filing, number)
    if seen is not None and seen != standing.token:
        raise Refusal(
            f"{filing.tariff.sheet_word} {number} has been changed by someone else since you opened it, "
            "so your version was not saved."
        )
    was_withdrawn = standing.revision is not None and standing.revision.is_withdrawn
    is_empty = not any(contents.get(part) for part in ("text", "rates", "terms"))
    if was_withdrawn and is_empty:
        if standing.entry is None:
            raise Refusal(f"{standing.sheet} is withdrawn. To use it again, give it text, rates or terms.")
        contents["is_withdrawn"] = True
    entry = draft_write(filing, number, user, **contents)
    verb = "Revised" if entry.cancels else "Wrote the new"
    if was_withdrawn:
        verb = "Kept the withdrawal of" if is_empty else "Put back in use"
    filing_edited(filing, user, f"{verb} {entry.revision.sheet}.")
    return entry


@transaction.atomic
def sheet_withdraw(*, filing: Filing, number: str, user: User) -> FilingSheet:
    """End a sheet. Its number stays in the tariff, on an empty sheet.

    Refuses a sheet that the tariff does not have, or that this filing already revises.
    """
    filing_lock(filing, user, DRAFT)
    standing = sheet_standing(filing, number)
    latest = latest_revision(standing.sheet) if standing.sheet else None
    if not latest or latest.is_withdrawn:
        raise Refusal(f"The tariff has no {filing.tariff.sheet_word} {number} to withdraw.")
    if standing.entry and not standing.entry.is_check_sheet:
        raise Refusal(f"{standing.sheet} is in this filing already. Take it out first.")
    entry = draft_write(filing, number, user, text="", rates=[], terms=[], is_withdrawn=True)
    filing_edited(filing, user, f"Withdrew {standing.sheet}.")
    return entry


@transaction.atomic
def sheet_remove(*, entry: FilingSheet, user: User, version: int | None = None) -> None:
    """Take a sheet out of the filing, so that the tariff keeps it as it is. Refuses a check sheet."""
    entry = _entry_under_lock(entry, user, version)
    check_may_edit(user, entry.filing.tariff, entry.revision.provisions())
    log_line = f"Took {entry.revision.sheet} out of the filing."
    draft_discard(entry)
    filing_edited(entry.filing, user, log_line)


@transaction.atomic
def symbols_choose(
    *, entry: FilingSheet, meanings: Mapping[str, str], user: User, version: int | None = None
) -> None:
    """Choose margin symbols, by each mark's key. Refuses any mark but that of a changed paragraph."""
    entry = _entry_under_lock(entry, user, version)
    marks = {mark.key: mark for mark in filing_marks(entry.filing.contents())[entry] if mark.is_text}
    are_changed_paragraphs = meanings.keys() <= marks.keys()
    are_text_symbols = set(meanings.values()) <= set(TEXT_MEANINGS)
    if not (are_changed_paragraphs and are_text_symbols):
        raise Refusal(f"Only the changed paragraphs of {entry.revision.sheet} take a chosen symbol.")
    chosen = {**entry.symbols, **meanings}
    # Only the choices that differ from the proposal are stored.
    entry.symbols = {
        key: chosen[key] for key in chosen if key in marks and chosen[key] != marks[key].proposed
    }
    entry.save()
    filing_edited(entry.filing, user, f"Chose the symbols of {entry.revision.sheet}.")


@transaction.atomic
def sheet_catch_up(
    *,
    entry: FilingSheet,
    user: User,
    version: int | None = None,
    seen: str | None = None,
    choices: Choices | None = None,
) -> list[str]:
    """Carry a draft's changes over to the revision that has since come on record.

    `choices` settle the parts that both changed, and `seen` is the `CatchUp.token` that they were made for.
    If any clash is not settled, the draft stays out of date, and the names of those parts are returned.
    """
    entry = _entry_under_lock(entry, user, version)
    draft = entry.revision
    sheet_name = str(draft.sheet)
    choices = choices or {}
    merged = catch_up(entry, choices)
    if merged.latest == entry.cancels:
        return []
    if seen is not None and seen != merged.token:
        raise Refusal(f"{sheet_name} has changed on record again since you opened this page. Look again.")
    if unsettled := [clash.name for clash in merged.clashes if clash.key not in choices]:
        return unsettled
    check_may_edit(user, entry.filing.tariff, draft.provisions())
    if merged.content is None:
        draft_discard(entry)
        deed = f"Took {sheet_name} out of the filing, to leave it as it is on record."
    else:
        entry.cancels = merged.latest
        entry.save()
        draft_write(
            entry.filing,
            draft.sheet.number,
            user,
            title=merged.content.title,
            text=merged.content.text,
            rates=merged.content.rates,
            terms=merged.content.terms,
            is_withdrawn=draft.is_withdrawn,
        )
        deed = f"Brought {sheet_name} up to date with {merged.latest or 'the record'}."
    settled = [_SETTLED.get(choices[each.key], "Reworded {}.").format(each.name) for each in merged.clashes]
    filing_edited(entry.filing, user, " ".join([deed, *settled]))
    return []


@transaction.atomic
def adoption_notice_add(*, filing: Filing, number: str, company: str, since: date, user: User) -> FilingSheet:
    """Insert a sheet by which a successor, or the carrier under a new name, takes the tariff over.

    Refuses a sheet number that is in use.
    """
    filing_lock(filing, user, DRAFT)
    tariff = filing.tariff
    if sheet_standing(filing, number).revision:
        raise Refusal(f"The tariff has a {tariff.sheet_word} {number}. Give the notice a number of its own.")
    tariff_company = tariff.company or tariff.name
    former = filing.issuer.name if filing.issuer else tariff_company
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
    """Write one draft sheet. The caller holds `filing_lock`, and calls `filing_edited` afterwards.

    Refuses a check sheet, and rates or terms that the user may not change.
    """
    standing = sheet_standing(filing, number)
    current = standing.revision
    entry = standing.entry
    current_provisions = current.provisions() if current else []
    new_rates = _copies(current_provisions if rates is None else rates, Rate)
    new_terms = _copies(current_provisions if terms is None else terms, Term)
    if current:
        check_may_edit(user, filing.tariff, current_provisions)
    check_may_edit(user, filing.tariff, [*current_provisions, *new_rates, *new_terms])
    was_check_sheet = current is not None and is_check_sheet(current)
    if current and title is None:
        title = current.title
    if current and text is None:
        text = current.text_to_revise
    draft = entry.revision if entry else SheetRevision(effective_date=filing.effective_date)
    draft.title = title or ""
    draft.text = text or ""
    if was_check_sheet or is_check_sheet(draft):
        raise Refusal(f"The check sheet is computed from the other sheets, so {number} cannot be typed.")
    draft.sheet = standing.sheet or _sheet_add(filing.tariff, number)
    draft.is_withdrawn = is_withdrawn
    draft.full_clean()
    draft.save()
    draft.rates.all().delete()
    draft.terms.all().delete()
    provisions_save(draft, new_rates, new_terms)
    entry = entry or FilingSheet(filing=filing, revision=draft, cancels=current)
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


def _copies(provisions: Iterable[Provision], kind: type[P]) -> list[P]:
    return [unsaved_copy(each) for each in provisions if isinstance(each, kind)]


def filing_edited(filing: Filing, user: User, deed: str) -> None:
    """Finish an edit: note who made it, update the revision numbers and the check sheet, and log `deed`."""
    filing.edited_by = user
    filing_stamp(filing)
    filing_log(filing, user, deed)


def _entry_under_lock(entry: FilingSheet, user: User, version: int | None) -> FilingSheet:
    filing_lock(entry.filing, user, DRAFT, version=version)
    fresh = entry.filing.sheets.filter(pk=entry.pk, is_check_sheet=False).first()
    if fresh is None:
        raise Refusal("This sheet is computed, or is no longer in the filing.")
    return fresh
