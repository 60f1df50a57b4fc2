from typing import Any

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.readers.rate_rows import rate_code, rate_from_row
from carriers.tariffs.services import concurred_rate_enter, referenced_rate_enter


class Rates(Table):
    name = "rates"
    model = Rate
    columns = ("tariff", "rate", "amount", "effective")
    optional = ("source", "name", "kind", "unit", "applies", "qualifier", "usoc", "section")
    key = "tariff, rate and effective date"

    def load(self, row: Row) -> None:
        tariff = row.get("tariff", self.named(Tariff.objects.all(), "code"))
        code = row.get("rate", rate_code)
        effective = row.get("effective", cells.day)
        amount = row.get("amount", cells.price)
        self.check_agrees(row, (tariff, code, effective), amount)
        source = row.optional("source", str) or f"{row.source}, row {row.number}"
        grounds: dict[str, Any] = {"effective_date": effective, "source": source, "user": self.user}
        described = rate_from_row(row, {}) if tariff.is_concurrence and row.cells.get("name") else None
        try:
            if described:
                outcome = concurred_rate_enter(tariff=tariff, rate=described, **grounds)
            else:
                outcome = referenced_rate_enter(tariff=tariff, code=code, amount=amount, **grounds)
        except Refusal as refusal:
            raise row.refusal("rate" if tariff.is_referenced else "tariff", str(refusal)) from None
        setattr(self.count, outcome, getattr(self.count, outcome) + 1)
