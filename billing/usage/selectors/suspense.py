"""Records that were set aside: by cause, and one by one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby, islice
from typing import Any

from django.db.models import Max, Min, QuerySet, Sum

from accesstariff.core.links import link
from billing.usage.models import SetAside
from billing.usage.readers import fields
from billing.usage.rules.codes import code_text
from billing.usage.rules.kinds import call_kind
from billing.usage.selectors.calls import exact_seconds, number_text
from billing.usage.selectors.totals import minutes
from billing.usage.store import folders
from billing.usage.store.engine import engine
from carriers.directory.models import Office

CALL_FIELDS = (
    "CASE WHEN year(start) BETWEEN 1 AND 9999 THEN start END, office, cic, marks, calling, called, ms"
)
CALL_TITLES = ("Start", "Office", "CIC", "Direction", "Route", "Calling", "Called", "Seconds")
RECORD_COLUMNS = ("File", "Row", *CALL_TITLES, "Call ID", "Cell in question")

_FILTERS = {"outcome": "outcome", "cause": "cause", "subject": "subject"}
_ID_FILTERS = {"carrier": "office__carrier", "file": "batch__file"}


@dataclass(frozen=True)
class Cause:
    """The records of one carrier that were set aside for the same reason."""

    outcome: str
    cause: str
    subject: str
    carrier_id: int | None
    carrier: str | None
    records: int
    milliseconds: int
    first_day: date | None
    last_day: date | None
    profile_id: int | None

    @property
    def title(self) -> str:
        cause = self.cause or "The same as an accepted call"
        return f"{cause}: {self.subject}" if self.subject else cause

    @property
    def minutes(self) -> Decimal:
        return minutes(self.milliseconds)

    @property
    def query(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in _FILTERS} | {"carrier": str(self.carrier_id or 0)}

    @property
    def link(self) -> str:
        return link("usage_setaside_records", **self.query)

    @property
    def fix(self) -> tuple[str, str] | None:
        """What to do about it, and where."""
        if self.cause == fields.NO_OFFICE:
            return "Add the office", link("directory_office_add", clli=self.subject)
        if self.cause == fields.NO_EXCHANGE_ACCOUNT:
            return "See the exchanges", link("usage_exchange_changelist", q=self.subject)
        if self.cause in fields.OWNERLESS:
            return "See the accounts", link("accounts_account_changelist", carrier__id__exact=self.carrier_id)
        if self.cause == fields.CONFLICT:
            days = {"first": self.first_day, "last": self.last_day}
            return "Set the accepted version aside, if it is wrong", link("usage_struckcall_find", **days)
        if self.cause == fields.STRUCK:
            return "See the calls set aside", link("usage_struckcall_changelist")
        if self.profile_id and self.cause not in (
            "",
            fields.UNANSWERED_LEG,
            fields.READ_OTHERWISE,
        ):
            return "Edit the profile", link("usage_profile_change", self.profile_id)
        if self.cause.startswith(
            (fields.NO_START, fields.NO_LENGTH, fields.NO_ANSWER, fields.NO_RELEASE, fields.DAY_FIRST)
        ):
            return "Add a profile, and read the file again", link("usage_profile_add")
        return None


def by_cause(lots: QuerySet[SetAside]) -> list[Cause]:
    """The most minutes first."""
    groups = lots.order_by().values_list(
        "outcome", "cause", "subject", "office__carrier", "office__carrier__name"
    )
    sums = groups.annotate(
        Sum("records"), Sum("milliseconds"), Min("day"), Max("day"), Max("batch__file__profile")
    )
    return sorted((Cause(*row) for row in sums), key=lambda cause: (-cause.milliseconds, cause.title))


def selection(query: Mapping[str, Any]) -> dict[str, Any]:
    """The filter on lots for a cause's `query`. With none, it is all that is in suspense."""
    wanted: dict[str, Any] = {"outcome": SetAside.Outcome.SUSPENDED}
    wanted |= {field: query[name].replace("\0", "") for name, field in _FILTERS.items() if name in query}
    for name, field in _ID_FILTERS.items():
        if query.get(name, "").isdecimal():
            wanted[field] = int(query[name][:18]) or None
    return wanted


def record_rows(lots: QuerySet[SetAside], limit: int | None = None) -> Iterator[tuple]:
    """Rows of RECORD_COLUMNS, file by file."""
    return islice(_record_rows(lots), limit)


def call_cells(call: Sequence[Any], offices: Mapping[int, str]) -> list[Any]:
    """CALL_FIELDS as people read them. What could not be read is blank."""
    start, office, cic, marks, calling, called, ms = call
    kind = None if marks is None else call_kind(marks)
    return [
        str(start or ""),
        offices.get(office, ""),
        "" if cic is None else code_text(cic),
        kind.direction if kind else "",
        kind.route if kind else "",
        number_text(calling),
        number_text(called),
        "" if ms is None else exact_seconds(ms),
    ]


def _record_rows(lots: QuerySet[SetAside]) -> Iterator[tuple]:
    offices = dict(Office.objects.values_list("pk", "clli"))
    ordered = list(lots.select_related("batch__file").order_by("batch"))
    with engine() as db:
        for batch, own in groupby(ordered, key=lambda lot: lot.batch):
            records = folders.in_lots(batch, [lot.lot for lot in own])
            db.execute(f"SELECT row, call_id, cell, {CALL_FIELDS} FROM {records} ORDER BY row")
            while rows := db.fetchmany(10_000):
                for row, call_id, cell, *call in rows:
                    yield batch.file.name, row, *call_cells(call, offices), call_id or "", cell or ""
