"""Changing many rates at once, from a pasted or uploaded table."""

from collections.abc import Iterable, Mapping

from django.db import transaction

from accesstariff.core.db.grouping import grouped
from accesstariff.core.tables.reading import Row
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.rate_table import table_changes
from carriers.filings.services.drafting import DRAFT, draft_write, filing_edited
from carriers.filings.services.log import filing_lock
from carriers.tariffs.readers.downloaded_rates import clash_refusal
from carriers.tariffs.selectors.merging import provision_key


@transaction.atomic
def rates_change(
    *,
    filing: Filing,
    rows: Iterable[Row],
    user: User,
    version: int | None = None,
    seen: str | None = None,
    is_wanted: Mapping[str, bool] | None = None,
) -> list[FilingSheet]:
    """Change rates wherever they are in the tariff. Returns the sheets that changed.

    `seen` is the fingerprint of the changes that the user was shown. `is_wanted` settles clashes, by each
    change's key. Refuses the whole table if a row is wrong, a clash is not settled, or nothing changes.
    """
    filing_lock(filing, user, DRAFT, version=version)
    found = table_changes(filing, rows)
    is_wanted = is_wanted or {}
    if seen is not None and seen != found.fingerprint:
        raise Refusal("Someone has changed these rates since you saw them. Look again.")
    for change in found.changes:
        if change.old and change.is_clash and change.key not in is_wanted:
            raise clash_refusal(change.row, change.old)
    wanted = [change for change in found.changes if is_wanted.get(change.key, True)]
    if not wanted:
        raise Refusal("The table changes no rate.")
    entries = []
    for changes in grouped(wanted, "revision.pk").values():
        revision = changes[0].revision
        rates = {
            provision_key(rate): rate for rate in (*revision.rates.all(), *(each.new for each in changes))
        }
        entries.append(draft_write(filing, revision.sheet.number, user, rates=rates.values()))
    sheets = ", ".join(str(entry.revision.sheet) for entry in entries)
    filing_edited(filing, user, f"Changed rates from a table, on {sheets}.")
    return entries
