"""Changing many rates at once, from a pasted or uploaded table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.db import transaction
from django.db.models import prefetch_related_objects

from accesstariff.core.tables.reading import Row
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.filings import latest_revisions
from carriers.filings.selectors.symbols import substance
from carriers.filings.services.drafting import DRAFT, draft_write, filing_edited
from carriers.filings.services.log import filing_lock
from carriers.tariffs.models import Rate, SheetRevision
from carriers.tariffs.readers.rate_rows import rate_code, rates_merged
from carriers.tariffs.rules.numbering import sheet_sort_key


@transaction.atomic
def rates_change(
    *, filing: Filing, rows: Iterable[Row], user: User, version: int | None = None
) -> list[FilingSheet]:
    """Change rates wherever they are in the tariff. Returns the sheets that changed.

    Refuses the whole table if any row is wrong, or if it changes nothing.
    """
    filing_lock(filing, user, DRAFT, version=version)
    revisions = latest_revisions(filing)
    issuers = list(filing.tariff.issuers.all())
    prefetch_related_objects(revisions, "rates__issuer")
    by_sheet = defaultdict(list)
    for row in rows:
        by_sheet[_sheet_for(row, revisions, filing)].append(row)
    entries = []
    for revision, sheet_rows in by_sheet.items():
        before = list(revision.rates.all())
        after = rates_merged(before, sheet_rows, issuers)
        if list(map(substance, after)) != list(map(substance, before)):
            entries.append(draft_write(filing, revision.sheet.number, user, rates=after))
    if not entries:
        raise Refusal("The table changes no rate.")
    sheets = ", ".join(str(entry.revision.sheet) for entry in entries)
    filing_edited(filing, user, f"Changed rates from a table, on {sheets}.")
    return entries


def _sheet_for(row: Row, revisions: Sequence[SheetRevision], filing: Filing) -> SheetRevision:
    """The sheet that a row of a rate table belongs on."""
    code = row.get("rate", rate_code)
    if number := row.cells.get("sheet"):
        for revision in revisions:
            if revision.sheet.sort_key == sheet_sort_key(number) and not revision.is_withdrawn:
                return revision
        raise row.refusal("sheet", f"There is no {filing.tariff.sheet_word} {number}. Insert it first.")
    rates = [rate for revision in revisions for rate in revision.rates.all() if rate.code == code]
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
