"""What stands behind an invoice line: its factors' reports and its calls."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from accesstariff.core.links import link
from billing.invoices.models import InvoiceLine
from billing.usage.calls import calls_count, calls_rows
from carriers.jurisdiction.factors import Factor

AUDIT_PAGE = "factors_audit_behind"  # takes the id of an audited factor


@dataclass(frozen=True)
class LineCalls:
    """The calls that the bill saw, in the shape that Django's paginator wants."""

    line: InvoiceLine

    def count(self) -> int:
        return calls_count(self._filter)

    def __getitem__(self, window: slice) -> list[tuple[Any, ...]]:
        return list(calls_rows(self._filter, window.start, window.stop - window.start))

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return calls_rows(self._filter)

    @property
    def _filter(self) -> Any:
        return replace(self.line.calls, through_batch=self.line.invoice.usage_batch)


def factor_link(factor: Factor, line: InvoiceLine) -> str:
    """The page that holds a factor, if any does."""
    account = line.invoice.account
    report_id = factor.report_id
    if factor.source == "developed" and report_id is None:
        # The first bill to use it is priced before it is stored.
        same = {"source": factor.source, "applies_to": factor.scope, "received_date": factor.received_date}
        report_id = account.factor_reports.filter(**same).values_list("pk", flat=True).first()
    if report_id:
        is_audited = factor.source == "audit"
        return link(AUDIT_PAGE if is_audited else "jurisdiction_factorreport_change", report_id)
    holder = {"account": account, "carrier": account.carrier}.get(factor.source)
    return holder.get_absolute_url() if holder else ""
