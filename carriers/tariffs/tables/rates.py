from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.services import referenced_rate_enter
from carriers.tariffs.tables.rate_rows import rate_code


class Rates(Table):
    name = "rates"
    model = Rate
    columns = ("tariff", "rate", "amount", "effective")
    optional = ("source",)
    key = "tariff, rate and effective date"

    def load(self, row: Row) -> None:
        tariff = row.get("tariff", self.named(Tariff.objects.all(), "code"))
        code = row.get("rate", rate_code)
        effective = row.get("effective", cells.day)
        amount = row.get("amount", cells.price)
        self.check_agrees(row, (tariff, code, effective), amount)
        source = row.optional("source", str) or f"{row.source}, row {row.number}"
        try:
            outcome = referenced_rate_enter(
                tariff=tariff,
                code=code,
                amount=amount,
                effective_date=effective,
                source=source,
                user=self.user,
            )
        except Refusal as refusal:
            raise row.refusal("rate" if tariff.is_referenced else "tariff", str(refusal)) from None
        setattr(self.count, outcome, getattr(self.count, outcome) + 1)
