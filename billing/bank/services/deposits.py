from datetime import date
from decimal import Decimal

from accesstariff.core.db.writes import records_locked
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars
from billing.bank.models import DailyDeposit
from billing.bank.selectors.deposits import daily_deposits
from carriers.directory.models import Carrier, User


def deposit_tick(
    *, day: date, total: Decimal, carrier: Carrier | None = None, user: User | None = None
) -> DailyDeposit:
    """Record that the bank shows this total for the day. Refuses one that differs from ours."""
    if carrier is None and user and user.carrier_limit is not None:
        raise Refusal("Choose a carrier.")
    with records_locked():
        found = daily_deposits(day, day, carrier=carrier)
        if not found:
            raise Refusal(f"Nothing was received on {day}.")
        if found[0].total != total:
            raise Refusal(f"The deposit of {day} comes to {dollars(found[0].total)}, not {dollars(total)}.")
        values = {"total": total, "ticked_by": user}
        return DailyDeposit.objects.update_or_create(day=day, carrier=carrier, defaults=values)[0]


def deposit_untick(*, deposit: DailyDeposit) -> None:
    """Take a tick back. The change log keeps both."""
    deposit.delete()
