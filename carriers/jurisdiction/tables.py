import re
from datetime import date

from accesstariff.core.periods import quarter
from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from carriers.accounts.tables import account_of
from carriers.directory.models import Office
from carriers.jurisdiction.models import FactorReport
from carriers.tariffs.applicability import FEATURE_GROUPS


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
        key = {
            "account": account_of(self, row),
            "kind": row.get("kind", cells.one_of(FactorReport.Kind.values)),
            "applies_to": row.get("applies_to", cells.one_of(FactorReport.Scope.values)),
            "service": row.optional("service", cells.one_of(list(FEATURE_GROUPS))) or "",
            "office": row.optional("office", self.named(Office.objects.all(), "clli")),
            "received_date": row.get("received", cells.day),
            "source": row.optional("source", cells.one_of(FactorReport.Source.values)) or "customer",
        }
        days = dict.fromkeys(("study_from", "study_through", "locked_from", "locked_through"), cells.day)
        values = self.given(row, FactorReport, quarter_date=quarter_start, note=str, **days)
        values["percent"] = row.get("percent", cells.percent)
        # A row that was withdrawn or rejected stays so when its file is loaded again.
        same = FactorReport.objects.filter(**key)
        known = same.filter(state=FactorReport.State.ACCEPTED).first() or next(
            (report for report in same if report.percent == values["percent"]), None
        )
        self.store(row, known or FactorReport(**key), values)


def quarter_start(text: str) -> date:
    """Reads 2026 Q1, Q1 2026, or any day in the quarter."""
    for pattern in (r"(?P<year>\d{4})[ -]?Q(?P<number>[1-4])", r"Q(?P<number>[1-4])[ -]?(?P<year>\d{4})"):
        if match := re.fullmatch(pattern, text, re.I):
            return cells.day(f"{match['year']}-{3 * int(match['number']) - 2}-1")
    return quarter(cells.day(text)).start
