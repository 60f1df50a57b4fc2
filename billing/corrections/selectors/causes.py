"""The changes on record that can alter the price of a billed period."""

from collections.abc import Iterable
from datetime import date, datetime
from functools import cache, cached_property
from typing import Any

from django.db.models import Min

from billing.corrections.selectors.priced import PRICED, RATES, Part, Priced
from billing.invoices.models import Invoice
from billing.rating import line_outages
from billing.rating.corrections import GRANT_KEY
from billing.rating.lines import Line, Section
from billing.runs.selectors.true_up import own_key
from carriers.accounts.models import Account
from carriers.tariffs.models import SheetRevision


class Causes:
    """What has been entered about one account after the moment `since`. Calls are left to the caller."""

    def __init__(self, account: Account, *, since: datetime, among: Iterable[Priced] = PRICED) -> None:
        self.account = account
        self.since = since
        self._among = [priced for priced in among if hasattr(priced.model, "history") and priced.is_previewed]
        self._has_changed = cache(self._find_change)

    def of(self, invoice: Invoice, line: Line | None = None) -> list[str]:
        """In words, the changes that can alter `line`. Without a line, those that can alter the invoice."""
        causes = {
            priced.cause for priced in self._among if _may_alter(priced, line) and self._has_changed(priced)
        }
        if self._rates_from and self._rates_from <= invoice.bill_date:
            causes.add(RATES.cause)
        return sorted(causes)

    @cached_property
    def _rates_from(self) -> date | None:
        revisions = SheetRevision.objects.filter(
            RATES.reach.records(self.account), accepted_at__gt=self.since
        )
        days = revisions.aggregate(own=Min("effective_date"), corrected=Min("corrects__effective_date"))
        return min(filter(None, days.values()), default=None)

    def _find_change(self, priced: Priced) -> bool:
        model: Any = priced.model
        # By id, so that a record which has since gone to another account still counts.
        ever_own = model.history.filter(priced.reach.records(self.account)).values("id")
        versions = model.history.filter(priced.versions, id__in=ever_own, history_date__gt=self.since)
        if not priced.fields:
            return bool(versions.exists())
        for version in versions:
            before = version.prev_record
            if before and version.diff_against(before, included_fields=priced.fields).changes:
                return True
        return False


def _may_alter(priced: Priced, line: Line | None) -> bool:
    if line is None:
        return "taxes" in priced.alters
    # A dispute's line depends on its decision and on the size of the error, so any change may alter it.
    return line.key.startswith(GRANT_KEY) or _part_of(line) in priced.alters


def _part_of(line: Line) -> Part:
    if line.section == Section.TAXES:
        return "taxes"
    is_usage = own_key(line).startswith(("usage|", line_outages.KEY))
    return "usage" if is_usage else "other charges"
