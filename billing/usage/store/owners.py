from collections import defaultdict
from datetime import date

from carriers.accounts.models import AccountCic
from carriers.directory.models import Office


class Owners:
    """Which account pays for an office's calls with a CIC on a day."""

    def __init__(self) -> None:
        self._carriers = dict(Office.objects.values_list("pk", "carrier"))
        self._cics = defaultdict(list)
        for cic in AccountCic.objects.select_related("account"):
            self._cics[cic.account.carrier_id, int(cic.cic)].append((*cic.days, cic.account_id))

    def knows(self, office: int, cic: int) -> bool:
        return (self._carriers[office], cic) in self._cics

    def account(self, office: int | None, cic: int | None, day: date | None) -> int | None:
        if office and cic is not None and day:
            for first, last, account in self._cics.get((self._carriers[office], cic), ()):
                if first <= day <= last:
                    return account
        return None
