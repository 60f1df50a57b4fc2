import re
from datetime import date
from typing import Any

from django.db.models import prefetch_related_objects

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.periods import add_months
from carriers.accounts.tables import account_of
from carriers.directory.models import Office
from carriers.orders.models import Charge, Contract, MonthlyCount, Service, TrunkGroup
from carriers.orders.rules.line_uses import LINE_USES
from carriers.tariffs.readers.rate_rows import rate_code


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
        "interstate_rate",
        "term_months",
        "term_start",
        "premises",
        "shared_channels",
        "joint",
        "ready",
    )
    key = "account, circuit, rate and days in service"
    column_of = {
        "rate_code": "rate",
        "start_date": "start",
        "end_date": "end",
        "committed_date": "term_start",
        "is_joint": "joint",
        "ready_date": "ready",
        "is_certified_interstate": "certified_interstate",
        "interstate_rate_code": "interstate_rate",
    }

    def load(self, row: Row) -> None:
        key = _rated(self, row)
        values: dict[str, Any] = {"quantity": row.get("quantity", cells.number)}
        values["start_date"] = row.get("start", cells.day)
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
            shared_channels=cells.whole,
            is_joint=cells.yes_no,
            ready_date=cells.day,
            interstate_rate_code=rate_code,
        )
        # A circuit that left and came back is a second service; overlapping days mean the same one.
        new = Service(**key, start_date=values["start_date"], end_date=values.get("end_date"))
        self.store(row, new.alongside().order_by("pk").first() or new, values)


class Contracts(Table):
    name = "contracts"
    model = Contract
    columns = ("account", "contract", "rate", "amount", "start")
    optional = (
        "circuit",
        "end",
        "minimum_months",
        "dedicated",
        "negotiated",
        "interstate",
        "incumbent_amount",
    )
    key = "account, rate, circuit, start and interstate"
    column_of = {
        "reference": "contract",
        "rate_code": "rate",
        "start_date": "start",
        "end_date": "end",
        "is_dedicated": "dedicated",
        "is_negotiated": "negotiated",
        "is_interstate": "interstate",
    }

    def load(self, row: Row) -> None:
        key = _rated(self, row) | {"start_date": row.get("start", cells.day)}
        values = {"reference": row.get("contract", str), "amount": row.get("amount", cells.price)}
        values |= self.given(
            row,
            Contract,
            end_date=cells.day,
            minimum_months=cells.whole,
            is_dedicated=cells.yes_no,
            is_negotiated=cells.yes_no,
            incumbent_amount=cells.price,
        )
        is_only_interstate = Contract(**key).state_rate() is None
        key["is_interstate"] = is_only_interstate or bool(row.optional("interstate", cells.yes_no))
        if warning := self.upsert(row, Contract, key, values).cap_warning():
            self.count.warn(f"{row.source}, row {row.number}: {warning}")


class TrunkGroups(Table):
    name = "trunk_groups"
    model = TrunkGroup
    columns = ("account", "circuit", "feature_group", "trunks", "start")
    optional = ("end", "office", "routing", "use", "recorded_as")
    key = "account, circuit and start"
    column_of = {"start_date": "start", "end_date": "end"}

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "circuit": row.get("circuit", cells.code),
            "start_date": row.get("start", cells.day),
        }
        letters = {word + letter: letter for word in ("", "FG", "Feature Group ") for letter in "ABCD"}
        values = {
            "feature_group": row.get("feature_group", cells.one_of(letters)),
            "trunks": row.get("trunks", cells.whole),
        }
        values |= self.given(
            row,
            TrunkGroup,
            end_date=cells.day,
            office=self.named(Office.objects.all(), "clli"),
            routing=cells.one_of(TrunkGroup.Routing.values),
            use=cells.one_of(list(LINE_USES)),
            recorded_as=str,
        )
        # Trunks that an order took out of it early have its key too, and are newer.
        same = TrunkGroup.objects.filter(**key).order_by("pk")
        self.store(row, same.first() or TrunkGroup(**key), values)


class Charges(Table):
    name = "charges"
    model = Charge
    columns = ("account", "date", "rate", "quantity")
    optional = (
        "circuit",
        "reference",
        "description",
        "intrastate",
        "certified_interstate",
        "interstate_rate",
    )
    key = "account, date, rate, circuit and reference"
    column_of = {
        "incurred_date": "date",
        "rate_code": "rate",
        "is_intrastate": "intrastate",
        "is_interstate": "certified_interstate",
        "interstate_rate_code": "interstate_rate",
    }

    def load(self, row: Row) -> None:
        key = _rated(self, row) | {
            "incurred_date": row.get("date", cells.day),
            "reference": row.optional("reference", str) or "",
        }
        values = {"quantity": row.get("quantity", cells.number)}
        values |= self.given(
            row,
            Charge,
            description=str,
            is_intrastate=cells.yes_no,
            is_interstate=cells.yes_no,
            interstate_rate_code=rate_code,
        )
        # What an order or a record of labor brought about is never the same charge as a row.
        entered = Charge.objects.filter(**key, order=None, steps=[])
        self.store(row, entered.first() or Charge(**key), values)


class MonthlyCounts(Table):
    name = "monthly_counts"
    model = MonthlyCount
    columns = ("account", "date", "rate", "quantity")
    optional = ("interstate_rate",)
    key = "account, rate and billing period"
    column_of = {"day": "date", "rate_code": "rate", "interstate_rate_code": "interstate_rate"}

    def load(self, row: Row) -> None:
        account = account_of(self, row)
        prefetch_related_objects([account], "changes")  # for each period up to the row's

        def day(text: str) -> date:
            """A month such as 2026-03 stands for the period that opens in it."""
            if not re.fullmatch(r"\d{4}-\d\d?", text):
                return cells.day(text)
            first = cells.day(f"{text}-1")
            return add_months(first, 0, account.arrangement_on(first).bill_day)

        count = MonthlyCount(account=account, rate_code=row.get("rate", rate_code), day=row.get("date", day))
        values = {"quantity": row.get("quantity", cells.number)}
        values |= self.given(row, MonthlyCount, interstate_rate_code=rate_code)
        stored = count.twins().first() if count.day >= account.start_date else None
        self.store(row, stored or count, values)
