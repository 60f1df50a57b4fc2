from decimal import Decimal
from typing import Any, cast

from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.cells import Parser
from billing.summaries.models import (
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from billing.summaries.models.agreements import rate_list
from billing.summaries.models.base import CLASSES, ROUTES, TRAFFIC
from billing.summaries.models.counts import SERVICES, Counted
from billing.summaries.rules.assumed import AT_WATS_OFFICE
from billing.summaries.rules.sharing import BASES
from billing.summaries.selectors.doubts import doubts_about
from carriers.accounts.models import Account
from carriers.accounts.tables import account_of
from carriers.directory.models import Office
from carriers.orders.rules.line_uses import LINE_USES
from carriers.tariffs.models import Tariff

TRAFFIC_WORDS = {word: word for word in TRAFFIC} | {
    "O": "originating",
    "T": "terminating",
    "8YY": "toll-free",
}
GROUP_WORDS = {
    word + letter: f"fg{letter.lower()}" for word in ("", "FG", "Feature Group ") for letter in "ABCD"
}
traffic = cells.one_of(TRAFFIC_WORDS)
feature_group = cells.one_of(GROUP_WORDS)
route = cells.one_of(list(ROUTES))
minute_class = cells.one_of(list(CLASSES))

COUNT_COLUMNS = (
    *("off_peak_minutes", "messages", "queries", "vertical_queries"),
    *("route", "feature_group", "class", "lata", "transit", "secondary", "service"),
)
COLUMN_OF = {
    "day": "date",
    "first_day": "first_date",
    "start_date": "start",
    "end_date": "end",
    "effective_date": "effective",
    "received_date": "received",
    "minute_class": "class",
    "is_transit": "transit",
    "is_secondary": "secondary",
}


def _office(table: Table) -> Parser[Office]:
    return table.named(Office.objects.all(), "clli")


def _count_load(table: Table, row: Row, key: dict[str, Any], **more: Parser) -> Counted:
    """Store a row of a summary or a tandem count. `key` has what only that table adds to the key."""
    model = cast(type[Counted], table.model)
    kind: dict[str, Parser] = {
        "route": route,
        "feature_group": feature_group,
        "minute_class": minute_class,
        "lata": cells.one_of(["interlata", "intralata"]),
        "is_transit": cells.yes_no,
        "is_secondary": cells.yes_no,
        "service": cells.one_of(list(SERVICES)),
    }
    blank = model()
    defaults = {name: getattr(blank, name) for name in kind}
    key |= defaults | table.given(row, model, **kind)
    key |= {
        "account": account_of(table, row),
        "day": row.get("date", cells.day),
        "traffic": row.get("traffic", traffic),
    }
    counts = dict.fromkeys(("messages", "queries", "vertical_queries"), cells.whole)
    values = table.given(row, model, off_peak_minutes=cells.number, **counts, **more)
    return table.upsert(row, model, key, {"minutes": row.get("minutes", cells.number), **values})


class UsageSummaries(Table):
    name = "usage_summaries"
    model = UsageSummary
    columns = ("account", "office", "date", "traffic", "minutes")
    optional = ("jurisdiction", *COUNT_COLUMNS, "first_date")
    key = "account, office, date, jurisdiction and kind of minutes"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        place = row.optional("jurisdiction", cells.one_of(["intrastate", "interstate", "unknown"]))
        key = {"office": row.get("office", _office(self)), "jurisdiction": place or "unknown"}
        summary = _count_load(self, row, key, first_day=cells.day)
        for doubt in doubts_about(UsageSummary.objects.filter(pk=summary.pk)):
            self.count.warn(f"{row.source}, row {row.number}: {doubt.detail}")


class TandemCounts(Table):
    name = "tandem_counts"
    model = TandemCount
    columns = ("account", "tandem", "date", "traffic", "minutes")
    optional = COUNT_COLUMNS
    key = "account, tandem, date and kind of minutes"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        _count_load(self, row, {"tandem": row.get("tandem", cells.code)})


class OfficeShares(Table):
    name = "office_shares"
    model = OfficeShare
    columns = ("office", "tandem", "basis", "effective", "own", "whole")
    key = "office, tandem, basis and effective date"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        key = {
            "office": row.get("office", _office(self)),
            "tandem": row.get("tandem", cells.code),
            "basis": row.get("basis", cells.one_of(BASES)),
            "effective_date": row.get("effective", cells.day),
        }
        values = {"own": row.get("own", cells.whole), "whole": row.get("whole", cells.whole)}
        self.upsert(row, OfficeShare, key, values)


class UnmeasuredLines(Table):
    name = "unmeasured_lines"
    model = UnmeasuredLine
    columns = ("account", "circuit", "office", "feature_group", "quantity", "calling", "start")
    optional = ("measured", "end", "route", "class", "use")
    key = "account, circuit and start"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "circuit": row.get("circuit", cells.code),
            "start_date": row.get("start", cells.day),
        }
        directions = {word: meant for word, meant in TRAFFIC_WORDS.items() if meant != "toll-free"}
        values = {
            "office": row.get("office", _office(self)),
            "feature_group": row.get("feature_group", feature_group),
            "quantity": row.get("quantity", cells.whole),
            "calling": row.get("calling", cells.one_of({"two-way": "two-way"} | directions)),
        }
        measured = cells.one_of({"neither": "neither", AT_WATS_OFFICE: AT_WATS_OFFICE} | directions)
        values |= self.given(
            row,
            UnmeasuredLine,
            measured=measured,
            end_date=cells.day,
            route=route,
            minute_class=minute_class,
            use=cells.one_of(list(LINE_USES)),
        )
        self.upsert(row, UnmeasuredLine, key, values)


class TrafficStudies(Table):
    name = "traffic_studies"
    model = TrafficStudy
    columns = ("office", "feature_group", "effective")
    optional = ("completion_ratio", "minutes_per_attempt", "terminating_ratio", "account", "traffic")
    key = "office, account, feature group, traffic and effective date"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        key = {
            "office": row.get("office", _office(self)),
            "account": row.optional("account", self.named(Account.objects.all(), "number")),
            "feature_group": row.get("feature_group", feature_group),
            "traffic": row.optional("traffic", traffic) or "originating",
            "effective_date": row.get("effective", cells.day),
        }
        ratios = {
            "completion_ratio": _ratio,
            "minutes_per_attempt": cells.number,
            "terminating_ratio": _ratio,
        }
        self.upsert(row, TrafficStudy, key, self.given(row, TrafficStudy, **ratios))


def _ratio(text: str) -> Decimal:
    return cells.number(text[:-1].strip()) / 100 if text.endswith("%") else cells.number(text)


class ResaleReports(Table):
    name = "resale_reports"
    model = ResaleReport
    columns = ("account", "bill_date", "received", "outward", "inward")
    optional = ("unit", "office")
    key = "account, office and bill date"
    column_of = COLUMN_OF | {"outward_minutes": "outward", "inward_minutes": "inward"}

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "office": row.optional("office", _office(self)),
            "bill_date": row.get("bill_date", cells.day),
        }
        minutes_in_unit = row.optional("unit", cells.one_of({"minutes": 1, "hours": 60})) or 1
        values = {
            "outward_minutes": minutes_in_unit * row.get("outward", cells.number),
            "inward_minutes": minutes_in_unit * row.get("inward", cells.number),
            "received_date": row.get("received", cells.day),
        }
        self.upsert(row, ResaleReport, key, values)


class MeetPoints(Table):
    name = "meet_points"
    model = MeetPoint
    columns = ("account", "office", "company", "circuit", "method", "start")
    optional = (
        "end",
        "their_account",
        "tariff",
        "issuer",
        "rates",
        "route",
        "billing_percent",
        "owns_tandem",
    )
    key = "account, office, company and start"
    column_of = COLUMN_OF

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "office": row.get("office", _office(self)),
            "company": row.get("company", str),
            "start_date": row.get("start", cells.day),
        }
        methods = {"separate": "separate", "multiple": "separate", "single": "single"}
        values = {
            "circuit": row.get("circuit", cells.code),
            "method": row.get("method", cells.one_of(methods)),
        }
        values |= self.given(
            row,
            MeetPoint,
            end_date=cells.day,
            their_account=cells.code,
            tariff=self.named(Tariff.objects.filter(is_referenced=False), "code"),
            issuer=str.lower,
            rates=rate_list,
            route=cells.one_of([*ROUTES, "both"]),
            billing_percent=cells.percent,
            owns_tandem=cells.yes_no,
        )
        self.upsert(row, MeetPoint, key, values)
