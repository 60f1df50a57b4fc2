"""When each factor report counted. A new report never reaches back, so a bill keeps to those that it saw."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor

State = FactorReport.State


@dataclass(frozen=True)
class ReportSpan:
    """The time from a report's acceptance to its withdrawal."""

    factor: Factor  # with the figures that the report has now
    accepted_at: datetime | None
    withdrawn_at: datetime | None

    def includes(self, moment: datetime) -> bool:
        has_begun = self.accepted_at is None or self.accepted_at <= moment
        has_ended = self.withdrawn_at is not None and self.withdrawn_at <= moment
        return has_begun and not has_ended


def report_spans(reports: Sequence[FactorReport]) -> dict[int, list[ReportSpan]]:
    """By account id, those of the reports that count or once did. A locked audit governs by its days."""
    counted = [
        report
        for report in reports
        if report.state in (State.ACCEPTED, State.WITHDRAWN) and report.locked_from is None
    ]
    accepted: dict[int, datetime] = {}
    withdrawn: dict[int, datetime] = {}
    versions = FactorReport.history.filter(id__in=[report.pk for report in counted]).order_by("history_date")
    for pk, state, moment in versions.values_list("id", "state", "history_date"):
        if state == State.ACCEPTED:
            accepted.setdefault(pk, moment)
            withdrawn.pop(pk, None)
        elif state == State.WITHDRAWN:
            withdrawn.setdefault(pk, moment)
    spans = defaultdict(list)
    for report in counted:
        if report.state == State.ACCEPTED or report.pk in withdrawn:
            span = ReportSpan(report.factor, accepted.get(report.pk), withdrawn.get(report.pk))
            spans[report.account_id].append(span)
    return spans
