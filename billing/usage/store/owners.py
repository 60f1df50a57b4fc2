"""Whose call it is: the office gives the carrier, and carrier, code and day give the account."""

from collections import defaultdict
from datetime import date
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from django.db.models import F

from billing.usage.models import HeldOver
from billing.usage.readers.fields import NO_ACCOUNT, NO_EXCHANGE_ACCOUNT, NO_OCN_ACCOUNT, NOT_OPEN
from billing.usage.rules.codes import exchange_code, is_cic, is_exchange, ocn_code
from billing.usage.store.exchanges import spans_with_ocns
from carriers.accounts.models import AccountCic, AccountOcn
from carriers.directory.models import Office


class Assignment(NamedTuple):
    """The days on which an account has a code."""

    first: date
    last: date
    account: int


class Owners:
    """Which account pays for an office's calls with a code on a day, as it is known today.

    A `cic` here may be any of the codes of `rules.codes`.
    """

    def __init__(self) -> None:
        offices = list(Office.objects.order_by("pk").values_list("pk", "clli", "carrier"))
        self.offices = {clli: pk for pk, clli, _ in offices}
        self._carriers = {pk: carrier for pk, _, carrier in offices}
        self._assignments: dict[tuple[int, int], list[Assignment]] = defaultdict(list)
        # Each account's bill reads all the codes, so they are read as plain values.
        dates = ("start_date", "end_date", "account__start_date", "account__end_date")
        for model, number_of in ((AccountCic, int), (AccountOcn, ocn_code)):
            codes = model.objects.order_by("pk").values_list(
                "account", "account__carrier", model.code_field, *dates
            )
            for account, carrier, code, *days in codes:
                first, last = model.days_while_open(*days)
                self._assignments[carrier, number_of(code)].append(Assignment(first, last, account))
        if not all(is_cic(code) for _, code in self._assignments):
            self._assign_exchanges()
        still_billed = HeldOver.objects.filter(day__lte=F("account__billed_through"))
        self.held_over = set(still_billed.values_list("office", "cic", "day"))

    def _assign_exchanges(self) -> None:
        """An exchange belongs to an account on the days when its OCN does."""
        by_code: dict[int, list[tuple[int, Assignment]]] = defaultdict(list)
        for (carrier, code), assignments in self._assignments.items():
            by_code[code] += [(carrier, assigned) for assigned in assignments]
        for span in spans_with_ocns(AccountOcn.objects.values("ocn")):
            for carrier, assigned in by_code[ocn_code(span.ocn)] if span.ocn else ():
                both = assigned._replace(
                    first=max(assigned.first, span.first), last=min(assigned.last, span.last)
                )
                self._assignments[carrier, exchange_code(span.npa, span.nxx)].append(both)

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
        """Whether the account has the code there from `first` through `last`, without a break."""
        return any(
            assigned.account == account and assigned.first <= first and last <= assigned.last
            for assigned in self._of(office, cic)
        )

    def why_nobody(self, office: int, cic: int) -> str:
        """The cause for suspending a call that has no account."""
        if not is_cic(cic):
            return NO_EXCHANGE_ACCOUNT if is_exchange(cic) else NO_OCN_ACCOUNT
        return NOT_OPEN if self._of(office, cic) else NO_ACCOUNT

    def _of(self, office: int, cic: int) -> list[Assignment]:
        return self._assignments.get((self._carriers.get(office, 0), cic), [])
