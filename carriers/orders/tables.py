from datetime import date

from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from carriers.accounts.tables import account_of
from carriers.orders.models import Service
from carriers.tariffs.tables import rate_code


class Services(Table):
    name = "services"
    model = Service
    columns = ("account", "circuit", "rate", "quantity", "start")
    optional = ("end", "miles", "ends", "billing_percent", "certified_interstate")
    key = "account, circuit, rate and days in service"
    column_of = {
        "rate_code": "rate",
        "start_date": "start",
        "end_date": "end",
        "is_certified_interstate": "certified_interstate",
    }

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "circuit": row.optional("circuit", cells.code) or "",
            "rate_code": row.get("rate", rate_code),
        }
        values = {"quantity": row.get("quantity", cells.number), "start_date": row.get("start", cells.day)}
        values |= self.given(
            row,
            Service,
            end_date=cells.day,
            miles=cells.whole,
            ends=cells.whole,
            billing_percent=cells.percent,
            is_certified_interstate=cells.yes_no,
        )
        # A circuit that left and came back is a second service; overlapping days mean the same one.
        same = Service.objects.filter(**key, start_date__lte=values.get("end_date") or date.max)
        service = same.exclude(end_date__lt=values["start_date"]).first()
        self.store(row, service or Service(**key), values)
