"""Records that are there twice. Nothing adds such a record now, but an earlier release or SQL may have."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations
from typing import Any

from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Lower

from accesstariff.core.db.records import Record
from audits.checks.models.findings import Finding
from billing.receivables.models import Entry, Kind
from billing.summaries.models import MeetPoint, ResaleReport, TrafficStudy, UnmeasuredLine
from carriers.accounts.models import Account, AccountCic, AccountOcn
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Service, TrunkGroup


@dataclass(frozen=True)
class Key:
    """The fields that tell one record from another, where no unique constraint enforces that."""

    model: type[Record]
    fields: tuple[str | Lower, ...]
    among: Q = field(default_factory=Q)
    has_days: bool = False  # if so, two with the same fields are duplicates only if their days overlap


_OPENING_BILLS = Q(kind__in=[Kind.OPENING_INVOICE, Kind.OPENING_LATE_CHARGE], reverses=None, reversal=None)

KEYS = [
    Key(Service, ("account", "circuit", "rate_code"), Q(order=None), has_days=True),
    Key(Charge, ("account", "incurred_date", "rate_code", "circuit", "reference"), Q(order=None, steps=[])),
    Key(TrunkGroup, ("account", "circuit"), Q(end_date=None)),
    Key(FactorReport, FactorReport.KEY, Q(state=FactorReport.State.ACCEPTED)),
    Key(UnmeasuredLine, ("account", "circuit"), has_days=True),
    Key(MeetPoint, ("account", "office", Lower("company")), has_days=True),
    Key(TrafficStudy, ("office", "account", "feature_group", "traffic", "effective_date")),
    Key(ResaleReport, ("account", "office", "bill_date")),
    Key(Entry, ("account", "kind", "reference"), _OPENING_BILLS),
]


def duplicate_findings(accounts: QuerySet[Account]) -> Iterator[Finding]:
    for key in KEYS:
        rows = key.model._base_manager.filter(key.among, _concerning(key.model, accounts))
        for pk in _repeats(key, rows):
            record: Any = rows.get(pk=pk)
            message = (
                f"The {record._meta.verbose_name} “{record}” repeats an earlier one. "
                "Take it back if it was entered twice, or else tell the two apart."
            )
            subject = record.account.number if record.account else str(record.office)
            yield Finding("duplicate", subject, message, record.get_absolute_url())


def cic_findings(accounts: QuerySet[Account]) -> Iterator[Finding]:
    chosen = set(accounts.values_list("pk", flat=True))
    holders = defaultdict(list)
    for model in (AccountCic, AccountOcn):
        codes = model.objects.filter(account__carrier__in=accounts.values("carrier"))
        for code in codes.select_related("account").order_by("pk"):
            holders[code.account.carrier_id, code.title, code.code].append(code)
    for same in holders.values():
        for one, other in combinations(same, 2):
            owners = {one.account_id, other.account_id}
            first = max(one.days[0], other.days[0])
            last = min(one.days[1], other.days[1])
            is_shared = len(owners) == 2 and first <= last
            if is_shared and owners & chosen:
                message = (
                    f"{other.title} {other} also belongs to {one.account.number} from {first}. "
                    "Limit its days on one of the two accounts."
                )
                yield Finding("cic", other.account.number, message, other.account.get_absolute_url())


def _concerning(model: type[Record], accounts: QuerySet[Account]) -> Q:
    own = Q(account__in=accounts)
    if model is TrafficStudy:  # one with no account serves all that use its office
        return own | Q(account=None, office__carrier__in=accounts.values("carrier"))
    return own


def _repeats(key: Key, rows: QuerySet[Any]) -> Iterator[int]:
    """The ids of those that repeat an earlier row."""
    days = (F("start_date"), F("end_date")) if key.has_days else (Value(date.min), Value(date.max))
    earlier: dict[tuple[object, ...], list[tuple[date, date]]] = defaultdict(list)
    for pk, first, end, *values in rows.order_by("pk").values_list("pk", *days, *key.fields):
        last = end or date.max
        spans = earlier[tuple(values)]
        if any(max(first, since) <= min(last, until) for since, until in spans):
            yield pk
        spans.append((first, last))
