"""Taking the changes in a marked-up Word copy into a draft filing."""

import re
from collections.abc import Iterator, Sequence
from copy import copy as shallow_copy
from dataclasses import dataclass, field
from itertools import groupby

from django.db import transaction

from accesstariff.core.output.attachments import MAX_MEGABYTES, attachment_add, check_size
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.filings import sheet_standing
from carriers.filings.services.drafting import draft_write, filing_edited
from carriers.filings.services.log import filing_lock
from carriers.tariffs.models import Rate, SheetRevision, Term, figures_of, rates_by_tag, text_linked
from carriers.tariffs.printing import PrintedSheet
from carriers.tariffs.printing.word import body_fingerprint
from carriers.tariffs.readers.rate_rows import rate_cell
from carriers.tariffs.readers.word import Copy, read_copies
from carriers.tariffs.rules import tags
from carriers.tariffs.rules.markup import Returned, carried_over, fingerprint
from carriers.tariffs.selectors.comparing import Content
from carriers.tariffs.selectors.paper import RATE_HEADER, rate_cells, rate_tables

BY_HAND = "If that is meant, do it in the sheet's editor."


@dataclass
class Taken:
    sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(
        default_factory=list
    )  # for the analyst to read: comments, and what bears on bills

    def __str__(self) -> str:
        return (
            f"Revised {', '.join(self.sheets)}." if self.sheets else "The copy changes nothing in the filing."
        )


@transaction.atomic
def markup_take(*, filing: Filing, name: str, content: bytes, user: User, overrule: bool = False) -> Taken:
    """Revise each sheet that the copy changes, and keep the file with the filing.

    Refuses a file that is no copy of this tariff's sheets and, unless `overrule`, one that would undo what
    has been done to a sheet since it was downloaded.
    """
    check_size(name, content, MAX_MEGABYTES)
    copies = read_copies(name, content)
    filing_lock(filing, user, Filing.Status.DRAFT)
    taken = Taken()
    for copy, revision in list(_with_revisions(filing, name, copies)):
        notes = list(filter(None, copy.notes))
        as_returned = fingerprint([copy.title, *(each.line.words for each in copy.body)])
        as_now = body_fingerprint(PrintedSheet(revision).blocks())
        if is_check_sheet(revision) or revision.is_withdrawn:
            if as_returned != copy.fingerprint:
                notes.append("It is computed or withdrawn, so the copy's changes to it are not taken.")
        elif copy.fingerprint == as_now or as_returned not in (copy.fingerprint, as_now):
            if copy.fingerprint != as_now and not overrule:
                raise Refusal(
                    f"{revision.sheet} has changed since {name} was downloaded, and the copy would undo "
                    "that. Nothing was taken. Make counsel's changes by hand, or choose to replace the sheet."
                )
            if _sheet_take(filing, revision, copy, user, notes):
                taken.sheets.append(str(revision.sheet))
        taken.notes += [f"{revision.sheet}: {note}" for note in notes]
    if taken.sheets:
        attachment_add(record=filing, name=name, content=content, user=user)
        filing_edited(filing, user, f"Took the changes in {name}. {taken}")
    return taken


def _with_revisions(
    filing: Filing, name: str, copies: Sequence[Copy]
) -> Iterator[tuple[Copy, SheetRevision]]:
    tariff = filing.tariff
    numbers = {str(sheet): sheet.number for sheet in tariff.sheets.select_related("tariff")}
    seen = set()
    for copy in copies:
        if not copy.name or " ".join(tariff.name.split()) not in copy.header:
            raise Refusal(
                f"{name} is not a Word copy of {tariff.name} from here, or its headers are changed."
            )
        number = numbers.get(re.sub(r"^(?:Original|\w+ Revised) ", "", copy.name))
        revision = sheet_standing(filing, number).revision if number else None
        if revision is None:
            raise Refusal(f"{name} has {copy.name}, which the tariff does not. Insert that sheet first.")
        if number in seen and not is_check_sheet(revision):
            raise Refusal(f"{name} has {revision.sheet} twice.")
        seen.add(number)
        yield copy, revision


def _sheet_take(filing: Filing, revision: SheetRevision, copy: Copy, user: User, notes: list[str]) -> bool:
    """Whether the copy changes the sheet."""
    rates = [shallow_copy(rate) for rate in revision.rates.select_related("issuer")]
    before = Content(revision.title, revision.text_to_revise, rates, list(revision.terms.all()))
    prose, rate_rows = _apart(copy.body)
    carried = carried_over(before.text, figures_of(rates), prose)
    figures = [(rates_by_tag(rates)[name], figure) for name, figure in carried.figures]
    figures += _table_figures(revision, rates, rate_rows, notes)
    priced = [_price(rate, figure, revision) for rate, figure in figures]
    notes += filter(None, priced)
    # A figure that has moved to another paragraph is found there.
    lost = [
        rate
        for rate in rates
        if before.states(rate) and not Content(text=carried.text, rates=rates).states(rate)
    ]
    text = text_linked(carried.text, lost, [], others=[rate for rate in rates if rate not in lost])
    after = Content(copy.title or revision.title, text, rates, before.terms)
    provisions: list[Rate | Term] = [*rates, *before.terms]
    for each in provisions:
        if before.states(each) and not after.states(each):
            notes.append(f"The copy drops the words for “{each}”, which still bills. {BY_HAND}")
    if tags.tags(before.text, "table of rates") and not tags.tags(text, "table of rates"):
        notes.append("The paragraph that placed the table of rates is gone, so the table is now at the foot.")
    if (after.title, text) == (before.title, before.text) and not any(priced):
        return False
    draft_write(filing, revision.sheet.number, user, title=after.title, text=text, rates=rates)
    return True


def _apart(body: Sequence[Returned]) -> tuple[list[Returned], list[tuple[str, ...]]]:
    """The text, and the rows of the tables of rates."""
    prose = []
    rate_rows = []
    for table, group in groupby(body, lambda each: each.table):
        first, *rest = group
        if table and first.line.cells == RATE_HEADER:
            rate_rows += [each.line.cells for each in rest]
        else:
            prose += [first, *rest]
    return prose, rate_rows


def _table_figures(
    revision: SheetRevision, rates: Sequence[Rate], rows: Sequence[tuple[str, ...]], notes: list[str]
) -> Iterator[tuple[Rate, str]]:
    """Only an amount is taken from a table of rates, since a new rate needs more than its row says."""
    tables = rate_tables(PrintedSheet(revision).comparison()).values()
    printed = [rate for parts in tables for part in parts for rate in rates if rate == part.new]

    def unpriced(cells: Sequence[str]) -> str:
        return " ".join(" ".join([*cells[:2], *cells[3:]]).split())

    for cells in rows:
        alike = [rate for rate in printed if unpriced(rate_cells(rate)) == unpriced(cells)]
        rate = next((rate for rate in alike if rate.shown_with_doubt in cells), alike[0] if alike else None)
        printed = [each for each in printed if each is not rate]
        if rate is None:
            notes.append(f"The row “{' '.join(cells)}” is new or reworded, and is not taken. {BY_HAND}")
        elif (figure := "".join(cells[2:3])) != rate.shown_with_doubt:
            yield rate, figure.removesuffix(" (uncertain)").removesuffix("%")
    notes += [f"The copy lacks the row for “{rate}”, which still bills. {BY_HAND}" for rate in printed]


def _price(rate: Rate, figure: str, revision: SheetRevision) -> str:
    """Gives the rate that figure, and says so if it is another."""
    was = rate.shown
    try:
        cell = rate_cell(figure)
    except ValueError as error:
        raise Refusal(f"{revision.sheet}, the amount of “{rate}”: {error} Nothing was taken.") from None
    for name, value in cell.items():
        setattr(rate, name, value)
    return "" if rate.shown == was else f"The copy changes “{rate}” from {was} to {rate.shown}."
