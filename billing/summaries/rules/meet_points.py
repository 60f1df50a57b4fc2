from dataclasses import dataclass, field
from decimal import Decimal

from accesstariff.core.values.periods import Period
from billing.usage.rules.totals import Origin
from carriers.tariffs.rules.book import FiledRate, RateBook
from carriers.tariffs.rules.words import Condition


@dataclass(frozen=True)
class CompanyShare:
    """Another company's part of a route, which a single bill charges for it."""

    company: str
    office_id: int
    route: str  # direct, tandem or both
    days: Period
    rate_codes: tuple[str, ...]
    billing_percent: Decimal
    owns_tandem: bool
    origin: Origin
    tariff: tuple[str, str]  # its code, and the issuer's
    book: RateBook = field(repr=False)

    def charges(self, rate: FiledRate) -> bool:
        if self.rate_codes:
            return rate.code in self.rate_codes
        applies = rate.applies
        if applies.basis is None or not applies.basis.is_for_carrying:
            return False
        return applies.is_transmission or Condition.OWN_TANDEM in applies.conditions


def share_key(meet_point_id: int) -> str:
    """What ends the key of each line that is charged for another company."""
    return f"|meet point {meet_point_id}"
