"""What a table of rates would change in a filing, worked out before anything is saved."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256

from django.db.models import prefetch_related_objects

from accesstariff.core.tables.reading import Row
from carriers.filings.models import Filing
from carriers.filings.selectors.filings import latest_revisions
from carriers.filings.selectors.symbols import substance
from carriers.tariffs.models import Issuer, Rate, SheetRevision
from carriers.tariffs.readers.downloaded_rates import ReturnedRow
from carriers.tariffs.readers.rate_rows import rate_code, rates_merged
from carriers.tariffs.rules.numbering import sheet_sort_key
from carriers.tariffs.selectors.merging import CHARGED_ON, DESCRIPTION, provision_key, stated


@dataclass(frozen=True)
class RateChange:
    revision: SheetRevision
    row: Row
    old: Rate | None
    new: Rate
    is_clash: bool  # someone else has changed the same cell since the table was downloaded
    is_undoing: bool  # a typed row puts back what this filing has changed

    @property
    def key(self) -> str:
        return f"rate-{self.revision.sheet_id}-{self.new.issuer_id or 0}-{self.new.code}"

    @property
    def other_changes(self) -> list[tuple[str, object, object]]:
        """Besides the amount: each field's name, its old value and its new one."""
        return [
            (str(Rate._meta.get_field(name).verbose_name), getattr(self.old, name), getattr(self.new, name))  # type: ignore[union-attr]
            for name in (*DESCRIPTION, *CHARGED_ON)
            if self.old and getattr(self.old, name) != getattr(self.new, name)
        ]


@dataclass(frozen=True)
class TableChanges:
    changes: list[RateChange]
    changed_by_others: list[Rate]  # since the download, in rows that the user left alone

    @property
    def fingerprint(self) -> str:
        """A confirmation holds only for the old and new values that the user saw."""
        shown = [(each.key, stated(each.old), stated(each.new)) for each in self.changes]
        return sha256(repr(shown).encode()).hexdigest()


def filing_rates(filing: Filing) -> list[Rate]:
    """Every rate of the tariff, as the filing has it."""
    return [rate for revision in _priced_revisions(filing) for rate in revision.rates.all()]


def table_changes(filing: Filing, rows: Iterable[Row]) -> TableChanges:
    """Refuses a table in which any row is wrong."""
    revisions = _priced_revisions(filing)
    by_code = defaultdict(list)
    for revision in revisions:
        for rate in revision.rates.all():
            by_code[rate.code].append(rate)
    by_sheet = defaultdict(list)
    changed_by_others = []
    for returned in map(ReturnedRow.of, rows):
        alike = by_code[returned.row.get("rate", rate_code)]
        present = returned.rate_among(alike)
        if returned.edited:
            by_sheet[_sheet_for(returned.row, revisions, alike, filing)].append(returned)
        elif present and returned.is_behind(present):
            changed_by_others.append(present)
    issuers = list(filing.tariff.issuers.all())
    changes = [change for revision, own in by_sheet.items() for change in _changes(revision, own, issuers)]
    return TableChanges(changes, changed_by_others)


def _priced_revisions(filing: Filing) -> list[SheetRevision]:
    revisions = latest_revisions(filing)
    prefetch_related_objects(revisions, "rates__issuer")
    return revisions


def _changes(
    revision: SheetRevision, returned: list[ReturnedRow], issuers: list[Issuer]
) -> Iterator[RateChange]:
    rates = list(revision.rates.all())
    downloaded = [each.rate_among(rates) for each in returned]
    rows = [each.over(rate) if rate else each.row for each, rate in zip(returned, downloaded, strict=True)]
    rates_merged(rates, rows, issuers)  # refuses two rows for one rate
    before = {provision_key(rate): rate for rate in rates}
    cancelled = _cancelled_rates(revision)
    for each, row in zip(returned, rows, strict=True):
        [new] = [
            rate
            for rate in rates_merged(rates, [row], issuers)
            if rate is not before.get(provision_key(rate))
        ]
        old = before.get(provision_key(new))
        if substance(new) != substance(old):
            is_clash = old is not None and each.clashes_with(old)
            is_undoing = not each.marks and substance(new) == substance(cancelled.get(provision_key(new)))
            yield RateChange(revision, row, old, new, is_clash, is_undoing)


def _cancelled_rates(revision: SheetRevision) -> dict[tuple[str, int | None], Rate]:
    """Those that a draft started from."""
    cancels = None if revision.accepted_at else revision.filing_sheet.cancels
    return {provision_key(rate): rate for rate in cancels.rates.all()} if cancels else {}


def _sheet_for(
    row: Row, revisions: Sequence[SheetRevision], rates: list[Rate], filing: Filing
) -> SheetRevision:
    """The sheet that a row belongs on. `rates` are those with its code."""
    code = row.get("rate", rate_code)
    if number := row.cells.get("sheet"):
        for revision in revisions:
            if revision.sheet.sort_key == sheet_sort_key(number) and not revision.is_withdrawn:
                return revision
        raise row.refusal("sheet", f"There is no {filing.tariff.sheet_word} {number}. Insert it first.")
    if not rates:
        raise row.refusal("rate", f"The tariff has no rate {code}. To add it, give its sheet, name and kind.")
    issuer_cell = row.cells.get("issuer", "")
    of_that_issuer = [rate for rate in rates if _names_issuer(issuer_cell, rate)]
    candidates = {rate.revision for rate in of_that_issuer or rates}
    if len(candidates) > 1:
        raise row.refusal("issuer", f"{code} is on several sheets. Give its issuing carrier or its sheet.")
    return candidates.pop()


def _names_issuer(cell: str, rate: Rate) -> bool:
    """Whether a cell has the code or name of the rate's issuer. An empty cell stands for a shared rate."""
    if rate.issuer is None:
        return cell == ""
    return cell.casefold() in (rate.issuer.code.casefold(), rate.issuer.name.casefold())
