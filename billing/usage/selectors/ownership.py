"""Calls that are not where today's offices, accounts and CICs would put them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import Max, Min, QuerySet, Sum

from accesstariff.core.db.records import visible
from billing.usage.models import Batch, DailyTotal, HeldOver, SetAside
from billing.usage.readers.fields import NO_OFFICE, OTHERS, OWNERLESS
from billing.usage.rules.codes import code_of, code_text
from billing.usage.selectors.totals import live_totals, suspended
from billing.usage.store.owners import Owners
from carriers.accounts.models import Account
from carriers.directory.models import User


class Stray(NamedTuple):
    """A batch's calls of one office, CIC and day, held by an account that does not own them."""

    batch: int
    office: int
    cic: int
    day: date
    holder: int
    calls: int
    owner: int | None
    is_held_over: bool  # They stay until staff move them.


class Misplaced(NamedTuple):
    holder: Account
    owner: Account | None
    cic: str
    calls: int
    first_day: date
    last_day: date


def unchecked_batches(owners: Owners) -> QuerySet[Batch]:
    """Those last looked at before an office, an account's days or a CIC changed."""
    return Batch.objects.filter(withdrawn_by=None).exclude(owners_digest=owners.digest)


def strays(totals: QuerySet[DailyTotal], owners: Owners) -> Iterator[Stray]:
    """The strays among these totals. An account that owns a CIC all through is not checked day by day."""
    spans = totals.values_list("account", "office", "cic").annotate(Min("day"), Max("day"))
    for holder, office, cic, first, last in list(spans):
        if owners.owns(holder, office, cic, first, last):
            continue
        days = totals.filter(account=holder, office=office, cic=cic).values_list("batch", "day")
        for batch, day, calls in days.annotate(Sum("calls")).order_by("day", "batch"):
            if not owners.owns(holder, office, cic, day, day):
                owner = owners.account(office, cic, day)
                is_held_over = (office, cic, day) in owners.held_over
                yield Stray(batch, office, cic, day, holder, int(calls), owner, is_held_over)


def strays_to_move(batches: list[int], owners: Owners) -> list[Stray]:
    found = strays(live_totals().filter(batch__in=batches), owners)
    return [stray for stray in found if not stray.is_held_over]


def misplaced(found: Iterable[Stray]) -> list[Misplaced]:
    """Strays as people are told of them: by holder, CIC and owner."""
    groups = defaultdict(list)
    for stray in found:
        groups[stray.holder, stray.cic, stray.owner].append(stray)
    accounts = Account.objects.in_bulk({pk for holder, _, owner in groups for pk in (holder, owner) if pk})
    return [
        Misplaced(
            holder=accounts[holder],
            owner=accounts.get(owner),
            cic=code_text(cic),
            calls=sum(stray.calls for stray in own),
            first_day=min(stray.day for stray in own),
            last_day=max(stray.day for stray in own),
        )
        for (holder, cic, owner), own in groups.items()
    ]


def held_over_calls(user: User | None = None) -> list[Misplaced]:
    """The strays that wait for staff."""
    held = visible(HeldOver.objects.all(), user)
    if not held.exists():
        return []
    totals = visible(live_totals(), user).filter(day__in=held.values("day"))
    return misplaced(stray for stray in strays(totals, Owners()) if stray.is_held_over)


def ownerless_lots() -> QuerySet[SetAside]:
    """Suspended lots that go to an account by themselves, once there is one."""
    return suspended().filter(cause__in=[NO_OFFICE, *OWNERLESS], is_held_over=False)


def is_outdated(lot: SetAside, owners: Owners) -> bool:
    """Whether an ownerless lot may have an owner by now, or lack one for another cause."""
    if lot.subject == OTHERS:  # Only its records tell their CICs.
        return True
    if lot.office_id is None:
        return lot.subject in owners.offices
    cic = code_of(lot.subject)
    has_owner = owners.account(lot.office_id, cic, lot.day) is not None
    return has_owner or lot.cause != owners.why_nobody(lot.office_id, cic)
