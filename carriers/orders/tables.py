from datetime import date
from typing import Any

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from carriers.accounts.tables import account_of
from carriers.orders.models import Charge, Contract, Service
from carriers.tariffs.tables.rate_rows import rate_code


def _rated(table: Table, row: Row) -> dict[str, Any]:
    return {
        "account": account_of(table, row),
        "circuit": row.optional("circuit", cells.code) or "",
        "rate_code": row.get("rate", rate_code),
    }


class Services(Table):
    name = "services"
    model = Service
    columns = ("account", "circuit", "rate", "quantity", "start")
    optional = (
        "end",
        "miles",
        "ends",
        "billing_percent",
        "certified_interstate",
        "term_months",
        "term_start",
        "premises",
    )
    key = "account, circuit, rate and days in service"
    column_of = {
        "rate_code": "rate",
        "start_date": "start",
        "end_date": "end",
        "committed_date": "term_start",
        "is_certified_interstate": "certified_interstate",
    }

    def load(self, row: Row) -> None:
        key = _rated(self, row)
        values = {"quantity": row.get("quantity", cells.number), "start_date": row.get("start", cells.day)}
        values |= self.given(
            row,
            Service,
            end_date=cells.day,
            miles=cells.whole,
            ends=cells.whole,
            billing_percent=cells.percent,
            is_certified_interstate=cells.yes_no,
            term_months=cells.whole,
            committed_date=cells.day,
            premises=str,
        )
        # A circuit that left and came back is a second service; overlapping days mean the same one.
        same = Service.objects.filter(**key, start_date__lte=values.get("end_date") or date.max)
        service = same.exclude(end_date__lt=values["start_date"]).first()
        self.store(row, service or Service(**key), values)


class Contracts(Table):
    name = "contracts"
    model = Contract
    columns = ("account", "contract", "rate", "amount", "start")
    optional = ("circuit", "end", "minimum_months", "dedicated")
    key = "account, rate, circuit and start"
    column_of = {
        "reference": "contract",
        "rate_code": "rate",
        "start_date": "start",
        "end_date": "end",
        "is_dedicated": "dedicated",
    }

    def load(self, row: Row) -> None:
        key = _rated(self, row) | {"start_date": row.get("start", cells.day)}
        values = {"reference": row.get("contract", str), "amount": row.get("amount", cells.price)}
        values |= self.given(
            row, Contract, end_date=cells.day, minimum_months=cells.whole, is_dedicated=cells.yes_no
        )
        self.upsert(row, Contract, key, values)


class Charges(Table):
    name = "charges"
    model = Charge
    columns = ("account", "date", "rate", "quantity")
    optional = ("circuit", "reference", "description", "intrastate")
    key = "account, date, rate, circuit and reference"
    column_of = {"incurred_date": "date", "rate_code": "rate", "is_intrastate": "intrastate"}

    def load(self, row: Row) -> None:
        key = _rated(self, row) | {
            "incurred_date": row.get("date", cells.day),
            "reference": row.optional("reference", str) or "",
        }
        values = {"quantity": row.get("quantity", cells.number)}
        values |= self.given(row, Charge, description=str, is_intrastate=cells.yes_no)
        # What an order or a record of labor brought about is never the same charge as a row.
        entered = Charge.objects.filter(**key, order=None, steps=[])
        self.store(row, entered.first() or Charge(**key), values)
