"""Whose call it is: the office gives the carrier, and carrier, CIC and day give the account."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from django.db.models import F

from billing.usage.models import HeldOver
from billing.usage.readers.fields import NO_ACCOUNT, NOT_OPEN
from carriers.accounts.models import AccountCic
from carriers.directory.models import Office


class Assignment(NamedTuple):
    """The days on which an account has a CIC."""

    first: date
    last: date
    account: int


class Owners:
    """Which account pays for an office's calls with a CIC on a day, as it is known today."""

    def __init__(self) -> None:
        offices = list(Office.objects.order_by("pk").values_list("pk", "clli", "carrier"))
        self.offices = {clli: pk for pk, clli, _ in offices}
        self._carriers = {pk: carrier for pk, _, carrier in offices}
        self._assignments: dict[tuple[int, int], list[Assignment]] = defaultdict(list)
        # Each account's bill reads all the codes, so they are read as plain values.
        dates = ("start_date", "end_date", "account__start_date", "account__end_date")
        codes = AccountCic.objects.order_by("pk").values_list("account", "account__carrier", "cic", *dates)
        for account, carrier, cic, *days in codes:
            first, last = AccountCic.days_while_open(*days)
            self._assignments[carrier, int(cic)].append(Assignment(first, last, account))
        still_billed = HeldOver.objects.filter(day__lte=F("account__billed_through"))
        self.held_over = set(still_billed.values_list("office", "cic", "day"))

    @cached_property
    def digest(self) -> str:
        """A batch that was checked under this digest needs no second look."""
        known = self.offices, self._carriers, dict(self._assignments), sorted(self.held_over)
        return sha256(repr(known).encode()).hexdigest()

    def account(self, office: int | None, cic: int | None, day: date | None) -> int | None:
        if office and cic is not None and day:
            for first, last, account in self._of(office, cic):
                if first <= day <= last:
                    return account
        return None

    def owns(self, account: int, office: int, cic: int, first: date, last: date) -> bool:
        """Whether the account has the CIC there from `first` through `last`, without a break."""
        return any(
            assigned.account == account and assigned.first <= first and last <= assigned.last
            for assigned in self._of(office, cic)
        )

    def why_nobody(self, office: int, cic: int) -> str:
        """The cause for suspending a call that has no account."""
        return NOT_OPEN if self._of(office, cic) else NO_ACCOUNT

    def _of(self, office: int, cic: int) -> list[Assignment]:
        return self._assignments.get((self._carriers.get(office, 0), cic), [])
