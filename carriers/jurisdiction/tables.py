import re
from datetime import date
from typing import Any

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import quarter
from carriers.accounts.tables import account_of
from carriers.directory.models import Office
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.selectors.reports import same_key
from carriers.jurisdiction.services import report_add, report_correct
from carriers.jurisdiction.services.reports import account_lock
from carriers.tariffs.rules.dimensions import FEATURE_GROUPS


class Factors(Table):
    name = "factors"
    model = FactorReport
    columns = ("account", "kind", "applies_to", "percent", "received")
    optional = (
        "source",
        "service",
        "office",
        "quarter",
        "study_from",
        "study_through",
        "locked_from",
        "locked_through",
        "note",
    )
    key = "account, kind, scope, service, office, date received and source"
    column_of = {"received_date": "received", "quarter_date": "quarter"}

    def load(self, row: Row) -> None:
        key: dict[str, Any] = {
            "account": account_of(self, row),
            "kind": row.get(
                "kind",
                cells.one_of({kind: kind for kind in FactorReport.Kind.values} | {"inter-MTA": "intermta"}),
            ),
            "applies_to": row.get("applies_to", cells.one_of(FactorReport.Scope.values)),
            "service": row.optional("service", cells.one_of(list(FEATURE_GROUPS))) or "",
            "office": row.optional("office", self.named(Office.objects.all(), "clli")),
            "received_date": row.get("received", cells.day),
            "source": row.optional("source", cells.one_of(FactorReport.Source.values)) or "customer",
        }
        days = dict.fromkeys(("study_from", "study_through", "locked_from", "locked_through"), cells.day)
        values = self.given(row, FactorReport, quarter_date=quarter_start, note=str, **days)
        values["percent"] = row.get("percent", cells.percent)
        account_lock(key["account"].pk)
        report = FactorReport(**key, **values)
        stored = _stored_report(report, values)
        if stored is None:
            report_add(report=report, reason=self.reason_for(row))
            self.count.added += 1
        elif stored.state != FactorReport.State.ACCEPTED or _has_values(stored, values):
            self.count.skipped += 1
        else:
            self._correct(row, stored, values)
        self.check_agrees(row, tuple(key.values()), values)

    def _correct(self, row: Row, report: FactorReport, values: dict[str, Any]) -> None:
        percent_before = report.percent
        statement_before = report.statement
        try:
            report_correct(report=report, changes=values, reason=self.reason_for(row))
        except Refusal as refusal:
            raise row.refusal("percent", str(refusal)) from None
        self.count.changed += 1
        earlier = [version.statement for version in report.earlier_versions]
        if report.statement != statement_before and report.statement in earlier:
            self.count.warn(
                f"{row.source}, row {row.number} undoes a correction: {report.account} is back from "
                f"{percent_before:f} to {report}."
            )


def _stored_report(report: FactorReport, values: dict[str, Any]) -> FactorReport | None:
    """The report that a row is about. It may be a withdrawn one, so that an old file does not revive it."""
    same = list(same_key(report))
    counting = [each for each in same if each.state == FactorReport.State.ACCEPTED]
    unchanged = [each for each in counting if _has_values(each, values)]
    same_figure = [each for each in same if each.percent == report.percent]
    best_first = [*unchanged, *counting, *same_figure]
    return best_first[0] if best_first else None


def _has_values(report: FactorReport, values: dict[str, Any]) -> bool:
    return all(getattr(report, field) == value for field, value in values.items())


def quarter_start(text: str) -> date:
    """Reads 2026 Q1, Q1 2026, or any day in the quarter."""
    for pattern in (r"(?P<year>\d{4})[ -]?Q(?P<number>[1-4])", r"Q(?P<number>[1-4])[ -]?(?P<year>\d{4})"):
        if match := re.fullmatch(pattern, text, re.I):
            return cells.day(f"{match['year']}-{3 * int(match['number']) - 2}-1")
    return quarter(cells.day(text)).start
