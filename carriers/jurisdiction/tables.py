from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from carriers.accounts.tables import account_of
from carriers.directory.models import Office
from carriers.jurisdiction.models import FactorReport


class Factors(Table):
    name = "factors"
    model = FactorReport
    columns = ("account", "kind", "applies_to", "percent", "received")
    optional = ("source", "office", "locked_from", "locked_through")
    key = "account, kind, scope, office, date received and source"
    column_of = {"received_date": "received"}

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "kind": row.get("kind", cells.one_of(FactorReport.Kind.values)),
            "applies_to": row.get("applies_to", cells.one_of(FactorReport.Scope.values)),
            "office": row.optional("office", self.named(Office.objects.all(), "clli")),
            "received_date": row.get("received", cells.day),
            "source": row.optional("source", cells.one_of(FactorReport.Source.values)) or "customer",
        }
        locks = self.given(row, FactorReport, locked_from=cells.day, locked_through=cells.day)
        self.upsert(row, FactorReport, key, {"percent": row.get("percent", cells.percent), **locks})
