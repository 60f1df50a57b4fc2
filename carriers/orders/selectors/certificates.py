"""A certificate or a change of mixed use, read back from the reductions that it made."""

import re
from typing import Any

from accesstariff.core.values.periods import DAY
from carriers.orders.models import Reduction

Reason = Reduction.Reason


def entered_with(reduction: Reduction) -> list[Reduction]:
    """The reductions that one entry made: at most one for each service of the circuit."""
    service = reduction.service
    alike = Reduction.objects.filter(
        service__account=service.account_id,
        service__circuit=service.circuit,
        reason=reduction.reason,
        last_day=reduction.last_day,
        exempt_date=reduction.exempt_date,
    )
    nearest_first = sorted(alike.select_related("service"), key=lambda each: abs(each.pk - reduction.pk))
    nearest = {each.service_id: each for each in reversed(nearest_first)}
    return list(nearest.values())


def as_entered(reduction: Reduction) -> dict[str, Any]:
    """The arguments of the service that made it."""
    first_day = reduction.last_day + DAY
    earlier = [each for each in reduction.service.reductions.all() if each.pk <= reduction.pk]
    if reduction.reason == Reason.MIXED_USE:
        return {"day": first_day, "channels": sum(each.channels for each in earlier)}
    if reduction.reason == Reason.INTERSTATE:
        return {"received_date": first_day, "signed_by": reduction.note.removeprefix("signed by ")}
    noted = re.fullmatch(
        r"(?P<category>.*?); signed by (?P<signed_by>.*); received (?P<received_date>.*)", reduction.note
    )
    is_whole = sum(each.quantity for each in earlier) == reduction.service.quantity
    return {
        "effective_date": reduction.exempt_date,
        "units": None if is_whole else int(reduction.quantity),
        **(noted.groupdict() if noted else {}),
    }
