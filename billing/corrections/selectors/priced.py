"""Every record that sets a price. Previews watch these, and `verify` and upgrades look for causes among them.

Tests hold that a bill reads no table that is missing here, and that each one here can be mended.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import reduce
from operator import attrgetter, or_
from typing import Any, Literal

from django.db.models import Model, Q

from billing.receivables.models import Dispute, Entry, LegalRate, Tax
from billing.runs.models import Variance
from billing.summaries.models import (
    LineOutage,
    LostRecords,
    MeetPoint,
    OfficeShare,
    ResaleReport,
    TandemCount,
    TrafficStudy,
    UnmeasuredLine,
    UsageSummary,
)
from billing.usage.models import AreaCode, Batch, CallFile, DailyTotal, Exchange, LocalCalling
from carriers.accounts.models import Account, AccountChange, AccountCic, AccountOcn
from carriers.accounts.selectors.accounts import accounts_ever_under
from carriers.directory.models import Carrier, CarrierChange, Office, OfficeChange, Route, Segment
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import (
    Charge,
    Construction,
    Contract,
    MonthlyCount,
    Outage,
    Reduction,
    ScheduleEntry,
    Service,
    TrunkGroup,
)
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term

Part = Literal["usage", "other charges", "taxes", "late charges"]

USAGE: frozenset[Part] = frozenset({"usage", "taxes"})
OTHER_CHARGES: frozenset[Part] = frozenset({"other charges", "taxes"})
ALL_CHARGES = USAGE | OTHER_CHARGES


@dataclass(frozen=True)
class Reach:
    """Which accounts a record bears on: those from which one of `paths` leads to the value of its `field`."""

    field: str
    paths: tuple[str, ...]

    def accounts(self, value: Any) -> Q:
        """The filter for the accounts that a record with this value bears on."""
        if value is None:
            return Q(pk__in=[])  # The record is new, so nothing leads to it.
        return reduce(or_, (Q(**{path: value}) for path in self.paths))

    def records(self, account: Account) -> Q:
        """The filter for the records that bear on this account."""
        own = Account.objects.filter(pk=account.pk)
        return reduce(or_, (Q(**{f"{self.field}__in": own.values(path)}) for path in self.paths))


class _Everyone(Reach):
    def accounts(self, value: Any) -> Q:
        return Q()

    def records(self, account: Account) -> Q:
        return Q()


class _ThroughTariffs(Reach):
    """`paths` lead from a tariff: the account's own, one on its single bill, or the companion of either."""

    def accounts(self, value: Any) -> Q:
        reached = Tariff.objects.filter(super().accounts(value))
        tariffs = Tariff.objects.filter(Q(pk__in=reached) | Q(federal__in=reached))
        shared = MeetPoint.objects.filter(tariff__in=tariffs).values("account")
        return accounts_ever_under(tariffs) | Q(pk__in=shared)

    def records(self, account: Account) -> Q:
        own = [*account.tariff_ids, *(pk for change in account.changes.all() for pk in change.tariff_ids)]
        own += MeetPoint.objects.filter(account=account).values_list("tariff", flat=True)
        tariffs = Tariff.objects.filter(Q(pk__in=own) | Q(referrers__in=own))
        return reduce(or_, (Q(**{f"{self.field}__in": tariffs.values(path)}) for path in self.paths))


class _WhereRecordsAreLost(Reach):
    """Any account's summary tells that its office was heard from, which ends every account's estimate."""

    def accounts(self, value: Any) -> Q:
        return Q(carrier__in=LostRecords.objects.filter(office=value).values("office__carrier"))

    def records(self, account: Account) -> Q:
        return Q(office__in=LostRecords.objects.filter(office__carrier=account.carrier_id).values("office"))


ITS_ACCOUNT = Reach("account_id", ("pk",))
ITS_OFFICE = Reach("office_id", ("carrier__offices",))
EVERYONE = _Everyone("id", ())
NETWORK = (
    *("carrier__offices", "carrier__offices__tandem", "carrier__offices__changes__tandem"),
    *("carrier__offices__routes__segments__from_office", "carrier__offices__routes__segments__to_office"),
    *("wire_center", "changes__wire_center"),
)


@dataclass(frozen=True, eq=False)
class Priced:
    """A model whose records set prices, and what a change to one of them can do."""

    model: type[Model]
    cause: str  # how `verify` words a change to it
    reach: Reach
    alters: frozenset[Part] = ALL_CHARGES
    fields: tuple[str, ...] = ()  # the fields that set a price; empty means all
    versions: Q = field(default_factory=Q)  # the rows of its history that can alter a billed period
    parts: tuple[type[Model], ...] = ()  # other models that are written with it
    first_day: Callable[[Any], date] | None = None  # from a record, the first day that it can alter
    instead: str = ""  # advice for a user whose record was right, and has changed from a date
    dated: tuple[str, ...] = ()  # the fields that this advice is for; empty means all

    @property
    def is_previewed(self) -> bool:
        """A file does not say whose its calls are, so its services name the accounts to preview."""
        return self is not CALLS

    def is_same(self, stored: Model, edited: Model) -> bool:
        """Whether an edit leaves prices alone. Never if all fields count, as its lists are saved later."""
        return bool(self.fields) and not self._differ(stored, edited, self.fields)

    def could_be_dated(self, stored: Model, edited: Model) -> bool:
        """Whether the user may have meant a change from a date, and not a correction."""
        if not self.instead:
            return False
        return not self.dated or self._differ(stored, edited, self.dated)

    def _differ(self, stored: Model, edited: Model, fields: tuple[str, ...]) -> bool:
        names = [field.attname for field in self.model._meta.concrete_fields if field.name in fields]
        return any(getattr(stored, name) != getattr(edited, name) for name in names)


def _first_day_of_entry(entry: Entry) -> date:
    return (entry.reverses or entry).entry_date


def _first_day_of_revision(revision: SheetRevision) -> date:
    return min(revision.effective_date, (revision.corrects or revision).effective_date)


ARRANGEMENT = ("tariff", "interstate_tariff", "bills_interstate", "local_calls", "wire_center")
FROM = attrgetter("effective_date")
START = attrgetter("start_date")
DAY = attrgetter("day")
ACCOUNT_CHANGED = "a change to the account"
PLACE_CHANGED = "a change to an office or a place"
USAGE_CHANGED = "a change to other usage"
SERVICE_CHANGED = "a change to a service or a charge"
END_AND_ADD = "Give this one its last day, and add another from the next day."
ANOTHER_ROUTE = "Give this route its last day, and add another from the next day."
ADD_ANOTHER = "Leave this one as it was, and add another from that date."

CALLS = Priced(CallFile, "calls imported or backed out", EVERYONE, USAGE, parts=(Batch, DailyTotal))
RATES = Priced(
    SheetRevision,
    "a new or corrected rate",
    _ThroughTariffs("sheet_id", ("sheets",)),
    parts=(Sheet, Rate, Term, Issuer),
    first_day=_first_day_of_revision,
    instead="A rate changes by a filing, or in a federal companion by a rate with a later date.",
)

AUDITS = Priced(FactorReport, "an audit", ITS_ACCOUNT, versions=Q(source=FactorReport.Source.AUDIT))

PRICED = (
    CALLS,
    RATES,
    AUDITS,
    Priced(
        Tariff,
        ACCOUNT_CHANGED,
        _ThroughTariffs("id", ("pk",)),
        fields=("federal", "is_interstate", "is_referenced"),
    ),
    Priced(
        Carrier,
        ACCOUNT_CHANGED,
        Reach("id", ("carrier",)),
        fields=("code", "issuer", "pvu", "state"),
        instead="For a new PVU, add a change from a date at the foot of the carrier's page.",
        dated=("pvu",),
    ),
    Priced(CarrierChange, ACCOUNT_CHANGED, Reach("carrier_id", ("carrier",)), USAGE, first_day=FROM),
    Priced(
        Account,
        ACCOUNT_CHANGED,
        Reach("id", ("pk",)),
        fields=(*ARRANGEMENT, "piu", "end_date", "is_federal_government", "customer"),
        instead="For a new tariff or interstate setting, add a change from a date at the foot of the "
        "account's page. For a new PIU, add a report under Factors.",
        dated=(*ARRANGEMENT, "piu"),
    ),
    Priced(AccountChange, ACCOUNT_CHANGED, ITS_ACCOUNT, first_day=FROM),
    Priced(
        AccountCic,
        "a change to a CIC",
        ITS_ACCOUNT,
        instead="Give the CIC its last day, and give the CIC that follows it a first day.",
    ),
    Priced(
        AccountOcn,
        "a change to an OCN",
        ITS_ACCOUNT,
        instead="Give the OCN its last day, and give the OCN that follows it a first day.",
    ),
    Priced(
        Office,
        PLACE_CHANGED,
        Reach("id", NETWORK),
        USAGE,
        fields=("clli", "carrier", "state", "time_zone", "v", "h", "tandem", "billing_percent", "zone"),
        instead="For a move, a new tandem or a new zone, add a change from a date at the foot of the "
        "office's page.",
        dated=("v", "h", "tandem", "billing_percent", "zone"),
    ),
    Priced(OfficeChange, PLACE_CHANGED, Reach("office_id", NETWORK), USAGE, first_day=FROM),
    Priced(Route, PLACE_CHANGED, ITS_OFFICE, USAGE, first_day=START, instead=END_AND_ADD),
    Priced(
        Segment, PLACE_CHANGED, Reach("route_id", ("carrier__offices__routes",)), USAGE, instead=ANOTHER_ROUTE
    ),
    Priced(AreaCode, PLACE_CHANGED, EVERYONE),
    Priced(Exchange, PLACE_CHANGED, EVERYONE, instead=ADD_ANOTHER),
    Priced(LocalCalling, PLACE_CHANGED, Reach("carrier_id", ("carrier",)), instead=END_AND_ADD),
    Priced(
        FactorReport,
        "a corrected factor",
        ITS_ACCOUNT,
        versions=Q(history_type="~") & ~Q(source=FactorReport.Source.AUDIT),
        instead="Add the new figure as a report of its own. A new report never reaches back.",
    ),
    Priced(Service, SERVICE_CHANGED, ITS_ACCOUNT, OTHER_CHARGES, first_day=START, instead=END_AND_ADD),
    Priced(
        TrunkGroup,
        SERVICE_CHANGED,
        ITS_ACCOUNT,
        USAGE,
        fields=(
            *("account", "circuit", "feature_group", "trunks", "office", "routing"),
            *("use", "recorded_as", "start_date", "end_date"),
        ),
        first_day=START,
    ),
    Priced(Reduction, SERVICE_CHANGED, Reach("service_id", ("services",)), OTHER_CHARGES),
    Priced(Charge, SERVICE_CHANGED, ITS_ACCOUNT, OTHER_CHARGES, first_day=attrgetter("incurred_date")),
    Priced(Outage, SERVICE_CHANGED, ITS_ACCOUNT, OTHER_CHARGES),
    Priced(MonthlyCount, SERVICE_CHANGED, ITS_ACCOUNT, OTHER_CHARGES, first_day=DAY),
    Priced(Contract, SERVICE_CHANGED, ITS_ACCOUNT, first_day=START, instead=END_AND_ADD),
    Priced(Construction, SERVICE_CHANGED, ITS_ACCOUNT, OTHER_CHARGES),
    Priced(ScheduleEntry, SERVICE_CHANGED, Reach("construction_id", ("constructions",)), OTHER_CHARGES),
    Priced(UsageSummary, USAGE_CHANGED, ITS_ACCOUNT, USAGE, first_day=DAY),
    Priced(UsageSummary, USAGE_CHANGED, _WhereRecordsAreLost("office_id", ()), USAGE),
    Priced(TandemCount, USAGE_CHANGED, ITS_ACCOUNT, USAGE, first_day=DAY),
    Priced(OfficeShare, USAGE_CHANGED, ITS_OFFICE, USAGE, first_day=FROM, instead=ADD_ANOTHER),
    Priced(UnmeasuredLine, USAGE_CHANGED, ITS_ACCOUNT, USAGE, first_day=START, instead=END_AND_ADD),
    Priced(LineOutage, USAGE_CHANGED, ITS_ACCOUNT, USAGE),
    Priced(TrafficStudy, USAGE_CHANGED, ITS_OFFICE, USAGE, first_day=FROM, instead=ADD_ANOTHER),
    Priced(LostRecords, USAGE_CHANGED, ITS_OFFICE, USAGE, first_day=START),
    Priced(ResaleReport, USAGE_CHANGED, ITS_ACCOUNT, USAGE),
    Priced(MeetPoint, USAGE_CHANGED, ITS_ACCOUNT, USAGE, first_day=START, instead=END_AND_ADD),
    Priced(Tax, "a corrected tax", ITS_ACCOUNT, frozenset({"taxes"}), first_day=FROM, instead=ADD_ANOTHER),
    Priced(Dispute, "a dispute's decision", ITS_ACCOUNT, frozenset({"late charges"})),
    Priced(Entry, "a ledger entry", ITS_ACCOUNT, frozenset({"late charges"}), first_day=_first_day_of_entry),
    Priced(
        LegalRate,
        "a legal interest rate",
        Reach("state", ("carrier__state",)),
        frozenset({"late charges"}),
        first_day=FROM,
        instead=ADD_ANOTHER,
    ),
    Priced(Variance, "a difference that an upgrade found", Reach("invoice_id", ("invoices",))),
)


def priced_as(model: type[Model]) -> Iterable[Priced]:
    return (priced for priced in PRICED if priced.model is model._meta.concrete_model)
