"""Which payment settles which bill."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accesstariff.core.values.money import ZERO, total
from billing.receivables.rules.queues import Queue, Rank

_Place = tuple[int, int]  # a bill's id, and the number of one of its parts


@dataclass(frozen=True)
class Claim:
    """A dispute, as it stands on some day."""

    id: int
    received: date
    amount: Decimal
    decided: date | None = None
    granted: Decimal = ZERO


@dataclass(frozen=True)
class Credit:
    day: date
    amount: Decimal
    reference: str = ""
    is_directed: bool = False  # it clears all of the bill that it names, late charges too, before any other
    is_forgiven: bool = False  # no money came: a manual credit or a write-off
    claim_id: int | None = None
    accrues_through: date = date.max  # what is written off gathers no more interest


@dataclass
class Debt:
    """A bill's charges, its late charges, a disputed part of either, or a refund."""

    key: str  # the same for all the parts of one bill
    number: str
    bill_date: date
    due_date: date
    unpaid: Decimal
    is_late_charge: bool = False
    is_refund: bool = False
    claim: Claim | None = None
    granted_in: int | None = None  # the claim whose credit is meant for it
    paid: list[Credit] = field(default_factory=list)

    @property
    def is_disputed(self) -> bool:
        return self.claim is not None and self.claim.decided is None

    def was_paid_by(self, day: date) -> bool:
        return not self.unpaid and all(credit.day <= day for credit in self.paid)


def split(debt: Debt, claims: list[Claim]) -> Iterator[Debt]:
    """The undisputed part, then each claim's, in the order in which payments reach them."""
    if not claims:
        yield debt
        return
    claims = list(_within(claims, debt.unpaid))
    yield replace(debt, unpaid=debt.unpaid - total(claim.amount for claim in claims), paid=[])
    for claim in claims:
        yield replace(debt, unpaid=claim.amount - claim.granted, claim=claim, paid=[])
    for claim in claims:
        if claim.granted:
            yield replace(debt, unpaid=claim.granted, claim=claim, granted_in=claim.id, paid=[])


def _within(claims: list[Claim], room: Decimal) -> Iterator[Claim]:
    """A correction can leave a bill smaller than what was claimed against it."""
    for claim in claims:
        amount = min(claim.amount, room)
        room -= amount
        yield replace(claim, amount=amount, granted=min(claim.granted, amount))


class _Transfer(NamedTuple):
    """Some of a credit, put on one debt."""

    credit_id: int
    credit_rank: Rank
    place: _Place
    amount: Decimal
    is_provisional: bool  # a bill that is not known yet would have come first


class Settlement:
    """Spreads credits over debts. Of two that rank alike, the one with the lower id comes first.

    A credit goes to the bill that it names, then the oldest, then late charges, then what other bills have in
    dispute, then later bills.

    Bills and credits can be set again after `settle`. That undoes only the transfers that it may alter, so
    following a ledger from day to day does not settle all of it each time.
    """

    def __init__(self) -> None:
        self.bills: dict[int, Sequence[Debt]] = {}
        self.unapplied = ZERO
        self._credits: dict[int, Credit] = {}
        self._left: dict[int, Decimal] = {}
        self._waiting = Queue(self._waiting_rank)
        self._unpaid = _Unpaid()
        self._transfers: list[_Transfer] = []
        self._provisional: list[int] = []  # the credit of each such transfer
        self._owed = ZERO
        self._changed: set[int] = set()
        # The ids of bills by their number, and of credits by the number or the claim that they are for.
        self._numbered: dict[str, set[int]] = defaultdict(set)
        self._meant_for: dict[str | int, set[int]] = defaultdict(set)

    def set_bill(self, bill_id: int, parts: Sequence[Debt]) -> None:
        """Add a bill, or give it other parts. With none, it is no longer owed."""
        old = self.bills.get(bill_id, ())
        aims = {aim for part in (*old, *parts) for aim in (part.number.casefold(), part.granted_in) if aim}
        aimed = {credit_id for aim in aims for credit_id in self._meant_for.get(aim, ())}
        days = [*(part.bill_date for part in (*old, *parts)), *(self._credits[each].day for each in aimed)]
        # A credit may go elsewhere if it is meant for the bill, or came once the bill was out.
        self._undo_from((min(days, default=date.max),))
        for part in old:
            while part.paid:  # ahead
                self._undo()
            self._numbered[part.number.casefold()].discard(bill_id)
        self._owed += total(part.unpaid for part in parts) - total(part.unpaid for part in old)
        # So may one that went to what this bill would have come before, unless it is enough for both.
        if self._provisional and self._left[self._provisional[0]] < self._owed:
            while self._provisional:
                self._undo()
        for part in parts:
            self._numbered[part.number.casefold()].add(bill_id)
        self.bills[bill_id] = parts
        self._unpaid.replace(bill_id, len(old), parts)
        self._changed.add(bill_id)
        for credit_id in aimed:  # Their ranks depend on whether the bill is there.
            self._waiting.add(credit_id)

    def set_credit(self, credit_id: int, credit: Credit | None) -> None:
        """Add a credit, replace it, or take it away."""
        if old := self._credits.get(credit_id):
            self._undo_from(self._rank(credit_id))
            self.unapplied -= self._left.pop(credit_id)
            del self._credits[credit_id]
            for aim in _aims(old):
                self._meant_for[aim].discard(credit_id)
        if credit:
            self._credits[credit_id] = credit
            self._undo_from(self._rank(credit_id))
            self._left[credit_id] = credit.amount
            self.unapplied += credit.amount
            self._waiting.add(credit_id)
            for aim in _aims(credit):
                self._meant_for[aim].add(credit_id)

    def settle(self) -> set[int]:
        """Spread what is not spread yet. Returns the bills that may have changed since it last did."""
        while (credit_id := self._waiting.first()) is not None:
            credit = self._credits[credit_id]
            place = self._unpaid.next_for(credit)
            if place is None:
                break
            debt = self._unpaid.debts[place]
            amount = min(self._left[credit_id], debt.unpaid)
            debt.paid.append(credit if amount == credit.amount else replace(credit, amount=amount))
            is_provisional = _debt_order(debt, credit) > _debt_order(_NEXT_BILL, credit)
            self._transfers.append(_Transfer(credit_id, self._rank(credit_id), place, amount, is_provisional))
            self._move(self._transfers[-1], 1)
            if is_provisional:
                self._provisional.append(credit_id)
        changed = self._changed
        self._changed = set()
        return changed

    def numbered(self, number: str) -> set[int]:
        """The ids of the bills that have the number, in any case."""
        return self._numbered[number.casefold()]

    def _undo_from(self, rank: Rank) -> None:
        while self._transfers and self._transfers[-1].credit_rank >= rank:
            self._undo()

    def _undo(self) -> None:
        transfer = self._transfers.pop()
        self._move(transfer, -1)
        if transfer.is_provisional:
            self._provisional.pop()
        self._unpaid.debts[transfer.place].paid.pop()
        self._unpaid.add(transfer.place)
        self._waiting.add(transfer.credit_id)

    def _move(self, transfer: _Transfer, sign: int) -> None:
        amount = sign * transfer.amount
        self._unpaid.debts[transfer.place].unpaid -= amount
        self._left[transfer.credit_id] -= amount
        self.unapplied -= amount
        self._owed -= amount
        self._changed.add(transfer.place[0])

    def _rank(self, credit_id: int) -> Rank:
        """Within a day, disputes' credits come first, and then those that name a bill."""
        credit = self._credits[credit_id]
        names_a_bill = credit.reference and self._numbered.get(credit.reference.casefold())
        return credit.day, not credit.claim_id, not names_a_bill, credit_id

    def _waiting_rank(self, credit_id: int) -> Rank | None:
        return self._rank(credit_id) if self._left.get(credit_id) else None


class _Unpaid:
    """The debts in the order in which credits reach them, so that no credit sorts them all.

    A credit moves up only the debts that it names or was granted for. Those have a queue of their own.
    """

    def __init__(self) -> None:
        self.debts: dict[_Place, Debt] = {}
        self._plain_credit = Credit(date.min, ZERO)
        self._plain = Queue(self._plain_rank)
        self._named: dict[str, Queue[_Place]] = defaultdict(lambda: Queue(self._named_rank))
        self._granted: dict[int | None, set[_Place]] = defaultdict(set)
        self._days: list[date] = []
        self._turning: dict[date, set[_Place]] = defaultdict(set)

    def replace(self, bill_id: int, old_count: int, parts: Sequence[Debt]) -> None:
        for number in range(old_count):
            self._granted[self.debts.pop((bill_id, number)).granted_in].discard((bill_id, number))
        for number, debt in enumerate(parts):
            place = bill_id, number
            self.debts[place] = debt
            self.add(place)
            if debt.granted_in:
                self._granted[debt.granted_in].add(place)
            for day in _turning_days(debt):
                if day not in self._turning:
                    insort(self._days, day)
                self._turning[day].add(place)

    def add(self, place: _Place) -> None:
        self._plain.add(place)
        if number := self.debts[place].number:
            self._named[number.casefold()].add(place)

    def next_for(self, credit: Credit) -> _Place | None:
        self._turn_to(credit.day)
        named = self._named.get(credit.reference.casefold())
        firsts = [self._plain.first(), named.first() if named else None, *self._granted[credit.claim_id]]
        unpaid = [place for place in firsts if place and self.debts[place].unpaid]
        return min(unpaid, key=lambda place: (_debt_order(self.debts[place], credit), place), default=None)

    def _turn_to(self, day: date) -> None:
        start, end = sorted(bisect_right(self._days, each) for each in (self._plain_credit.day, day))
        self._plain_credit = Credit(day, ZERO)
        for passed in self._days[start:end]:
            for place in self._turning[passed]:
                self._plain.add(place)

    def _plain_rank(self, place: _Place) -> Rank | None:
        debt = self.debts.get(place)
        return _debt_order(debt, self._plain_credit) if debt and debt.unpaid else None

    def _named_rank(self, place: _Place) -> Rank | None:
        debt = self.debts.get(place)
        return (debt.is_late_charge, debt.bill_date) if debt and debt.unpaid else None


_NEXT_BILL = Debt("", "", date.max, date.max, ZERO)


def _turning_days(debt: Debt) -> list[date]:
    """Those on which its rank turns."""
    steps = [debt.claim.received, debt.claim.decided] if debt.claim else []
    return [day for day in (debt.bill_date, *steps) if day]


def _aims(credit: Credit) -> list[str | int]:
    return [aim for aim in (credit.reference.casefold(), credit.claim_id) if aim]


def _debt_order(debt: Debt, credit: Credit) -> tuple[bool | date, ...]:
    """The key that sorts debts as the credit reaches them. False sorts before True."""
    is_named = bool(debt.number) and credit.reference.casefold() == debt.number.casefold()
    is_its_grant = bool(credit.claim_id) and credit.claim_id == debt.granted_in
    is_directed_here = credit.is_directed and is_named
    is_billed_later = debt.bill_date > credit.day
    claim = debt.claim
    is_withheld = claim is not None and claim.received <= credit.day < (claim.decided or date.max)
    return (
        not is_its_grant,
        not is_directed_here,
        is_billed_later and not is_named,
        is_withheld and not is_named,
        debt.is_late_charge,
        not is_named,
        debt.bill_date,
    )
