"""When each factor report counted. A new report never reaches back, so a bill keeps to those that it saw."""

from dataclasses import dataclass
from datetime import datetime

from carriers.accounts.models import Account
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import Factor

State = FactorReport.State


@dataclass(frozen=True)
class Tenure:
    factor: Factor  # with the figures that the report has now
    accepted_at: datetime | None
    withdrawn_at: datetime | None

    def holds(self, moment: datetime) -> bool:
        has_begun = self.accepted_at is None or self.accepted_at <= moment
        return has_begun and (self.withdrawn_at is None or moment < self.withdrawn_at)


def report_tenures(account: Account) -> list[Tenure]:
    """Of the reports that count or once did. A locked audit governs by its days instead."""
    reports = account.factor_reports.filter(state__in=[State.ACCEPTED, State.WITHDRAWN], locked_from=None)
    accepted: dict[int, datetime] = {}
    withdrawn: dict[int, datetime] = {}
    versions = FactorReport.history.filter(id__in=reports.values("pk")).order_by("history_date")
    for pk, state, moment in versions.values_list("id", "state", "history_date"):
        if state == State.ACCEPTED:
            accepted.setdefault(pk, moment)
            withdrawn.pop(pk, None)
        elif state == State.WITHDRAWN:
            withdrawn.setdefault(pk, moment)
    return [
        Tenure(report.factor, accepted.get(report.pk), withdrawn.get(report.pk))
        for report in reports
        if report.state == State.ACCEPTED or report.pk in withdrawn
    ]
