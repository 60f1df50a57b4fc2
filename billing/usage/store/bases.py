"""What daily totals are based on: off-peak hours, time zones, area codes, exchanges and routes.

Each total stores a checksum of its basis. When the basis changes, the total is worked out again.
"""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.errors import Missing
from billing.usage.models import AreaCode, LocalCalling
from billing.usage.rules.places import built_in_area_codes
from billing.usage.store.exchanges import KnownExchanges, RateCenter
from billing.usage.store.owners import Owners
from carriers.accounts.models import Account, Arrangement
from carriers.directory.models import Office, Route
from carriers.jurisdiction.rules.reporting import access_codes_priced
from carriers.orders.models import TrunkGroup
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.usage import OffPeakTerms
from carriers.tariffs.rules.words import Basis
from carriers.tariffs.selectors import carrier_book, rate_book


@dataclass(frozen=True, eq=False)
class TotalsBasis:
    """All that the split of an office's calls on one day depends on."""

    terms: OffPeakTerms | None
    zone: str
    state: str
    area_codes: int  # a checksum
    exchanges: object = None  # their stamp
    local_calls: str = ""  # how the account tells them by exchange, if it does
    local_pairs: tuple[tuple[RateCenter, RateCenter], ...] = ()
    trunk_groups: tuple[str, ...] = ()  # those that the office's routes or the account's lines name
    # Older totals lack the count of answered calls, and are worked out again when a rate needs it.
    counts_answers: bool = False
    tells_access_codes: bool = False  # Likewise, they lack the marks of 500, 700 and 900 calls.

    @cached_property
    def checksum(self) -> int:
        hours = self.terms and self.terms.model_dump(mode="json", exclude={"rates"})
        known: tuple[object, ...] = (hours, self.zone, self.state, self.area_codes)
        finer = (self.exchanges, self.local_calls, self.local_pairs, self.trunk_groups, self.counts_answers)
        if any(finer):  # Otherwise the checksum is that of release 0.2, whose totals stay good.
            known += finer
        if self.tells_access_codes:
            known += (True,)
        return zlib.crc32(repr(known).encode())


class TotalsBasisCache:
    """Today's knowledge of off-peak terms, offices, area codes and whose calls are whose."""

    def __init__(self) -> None:
        self.area_codes = built_in_area_codes() | dict(AreaCode.objects.values_list("code", "place"))
        self._area_checksum = zlib.crc32(repr(sorted(self.area_codes.items())).encode())
        self.exchanges = KnownExchanges()
        self._offices: dict[int, tuple[str, str, tuple[str, ...]]] = {}
        self._accounts: dict[int, Account] = {}
        self._books: dict[tuple[object, ...], RateBook] = {}
        self._shared = cache(TotalsBasis)  # so that equal bases are one object
        self._on = cache(self._find)

    @cached_property
    def owners(self) -> Owners:
        return Owners()

    def read_accounts(self, ids: Iterable[int]) -> None:
        """In one go, which `of` would do one by one."""
        accounts = Account.objects.select_related(
            "carrier", "tariff__federal", "interstate_tariff"
        ).prefetch_related("changes__tariff")
        self._accounts |= accounts.in_bulk(set(ids) - self._accounts.keys())

    def of(self, account_id: int, office_id: int, day: date) -> TotalsBasis:
        if office_id not in self._offices:  # It may have been added while a bill run was under way.
            self._read_offices()
        return self._on(account_id, day, *self._offices[office_id])

    def _read_offices(self) -> None:
        routes = grouped(Route.objects.exclude(trunk_groups="").order_by(), "office_id")
        for pk, zone, state in Office.objects.values_list("pk", "time_zone", "state"):
            trunk_groups = {name for route in routes[pk] for name in route.trunk_group_list}
            self._offices[pk] = zone, state, tuple(sorted(trunk_groups))

    def _find(
        self, account_id: int, day: date, zone: str, state: str, trunk_groups: tuple[str, ...]
    ) -> TotalsBasis:
        if account_id not in self._accounts:
            self.read_accounts([account_id])
        account = self._accounts[account_id]
        arrangement = account.arrangement_billing(day)
        books = self._books_of(account, arrangement)
        local_calls = arrangement.local_calls if self.exchanges.stamp else ""
        return self._shared(
            next(filter(None, (book.terms(OffPeakTerms, day) for book in books)), None),
            zone,
            state,
            self._area_checksum,
            self.exchanges.stamp,
            local_calls,
            self._local_pairs(account.carrier_id, day) if local_calls == Arrangement.LocalCalls.AREA else (),
            tuple(sorted({*trunk_groups, *self._lines_named(account_id, day)})),
            any(Basis.CALLS in book.on(day).bases for book in books),
            bool(access_codes_priced(books[0], day)),
        )

    def _books_of(self, account: Account, arrangement: Arrangement) -> list[RateBook]:
        key = (arrangement.tariff_id, arrangement.interstate_tariff_id, account.carrier_id)
        if key not in self._books:
            try:
                book = carrier_book(
                    arrangement.tariff, account.carrier, interstate=arrangement.interstate_tariff
                )
            except Missing:  # The bill is held for it, and the split is checked again before pricing.
                book = rate_book(arrangement.tariff)
            self._books[key] = book
        book = self._books[key]
        return [book, book.interstate] if book.interstate else [book]

    def _local_pairs(self, carrier_id: int, day: date) -> tuple[tuple[RateCenter, RateCenter], ...]:
        return tuple(
            ((each.state, each.rate_center), (each.other_state, each.other_rate_center))
            for each in self._local_calling[carrier_id]
            if (each.start_date or day) <= day <= (each.end_date or day)
        )

    @cached_property
    def _local_calling(self) -> dict[int, list[LocalCalling]]:
        return grouped(LocalCalling.objects.order_by("pk"), "carrier_id")

    def _lines_named(self, account_id: int, day: date) -> Iterator[str]:
        for group in self._named_groups[account_id]:
            if group.start_date <= day <= (group.end_date or day):
                yield from group.names_in_calls

    @cached_property
    def _named_groups(self) -> dict[int, list[TrunkGroup]]:
        return grouped(TrunkGroup.objects.told_apart().order_by())
