"""What daily totals are based on: off-peak hours, time zones and area codes.

Each total stores a checksum of its basis. When the basis changes, the total is worked out again.
"""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from accesstariff.core.values.errors import Missing
from billing.usage.models import AreaCode
from billing.usage.rules.places import built_in_area_codes
from billing.usage.store.owners import Owners
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.usage import OffPeakTerms
from carriers.tariffs.selectors import carrier_book, rate_book


@dataclass(frozen=True, eq=False)
class TotalsBasis:
    """All that the split of an office's calls on one day depends on."""

    terms: OffPeakTerms | None
    zone: str
    state: str
    area_codes: int  # a checksum

    @cached_property
    def checksum(self) -> int:
        hours = self.terms and self.terms.model_dump(mode="json", exclude={"rates"})
        return zlib.crc32(repr((hours, self.zone, self.state, self.area_codes)).encode())


class TotalsBasisCache:
    """Today's knowledge of off-peak terms, offices, area codes and whose calls are whose."""

    def __init__(self) -> None:
        self.area_codes = built_in_area_codes() | dict(AreaCode.objects.values_list("code", "place"))
        self._area_checksum = zlib.crc32(repr(sorted(self.area_codes.items())).encode())
        self._offices: dict[int, list[str]] = {}
        self._accounts: dict[int, Account] = {}
        self._books: dict[tuple[int, int], RateBook] = {}
        self._shared = cache(TotalsBasis)  # so that equal bases are one object
        self._on = cache(self._find)

    @cached_property
    def owners(self) -> Owners:
        return Owners()

    def read_accounts(self, ids: Iterable[int]) -> None:
        """In one go, which `of` would do one by one."""
        accounts = Account.objects.select_related("carrier", "tariff__federal").prefetch_related(
            "changes__tariff"
        )
        self._accounts |= accounts.in_bulk(set(ids) - self._accounts.keys())

    def of(self, account_id: int, office_id: int, day: date) -> TotalsBasis:
        if office_id not in self._offices:  # It may have been added while a bill run was under way.
            self._offices = {pk: rest for pk, *rest in Office.objects.values_list("pk", "time_zone", "state")}
        return self._on(account_id, day, *self._offices[office_id])

    def _find(self, account_id: int, day: date, zone: str, state: str) -> TotalsBasis:
        return self._shared(self._find_terms(account_id, day), zone, state, self._area_checksum)

    def _find_terms(self, account_id: int, day: date) -> OffPeakTerms | None:
        if account_id not in self._accounts:
            self.read_accounts([account_id])
        account = self._accounts[account_id]
        opened = account.start_date
        if account.changes.all():  # The tariff is the one in force when the day's period opened.
            while account.period_from(opened).end <= day:
                opened = account.period_from(opened).end
        tariff = account.arrangement_on(opened).tariff
        key = (tariff.pk, account.carrier_id)
        if key not in self._books:
            try:
                self._books[key] = carrier_book(tariff, account.carrier)
            except Missing:  # The bill is held for it, and the split is checked again before pricing.
                self._books[key] = rate_book(tariff)
        return self._books[key].terms(OffPeakTerms, day)
