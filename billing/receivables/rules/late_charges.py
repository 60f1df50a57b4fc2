"""The stretches of days for which parts of a bill were overdue."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.receivables.rules.disputes import DisputeRules
from billing.receivables.rules.settlement import Debt


class Overdue(NamedTuple):
    label: str
    amount: Decimal
    after: date
    through: date


def overdue(parts: list[Debt], rules: DisputeRules, *, since: date, day: date) -> Iterator[Overdue]:
    """`parts` are one bill's charges, the undisputed first. Days through `since` were charged elsewhere."""
    due = parts[0].due_date
    for debt in parts:
        if debt.granted_in:
            continue
        after = due
        last = day
        note = ""
        if claim := debt.claim:
            is_timely = claim.received <= due and parts[0].was_paid_by(due)
            after = rules.end_of_grace(is_timely=is_timely)
            if claim.decided:
                note = ", dispute lost"
            else:
                note = ", in dispute"
                last = claim.received  # From the day of a claim, interest waits for the decision.
        pieces = [("Paid", paid.amount, min(paid.day, paid.accrues_through)) for paid in debt.paid]
        for label, amount, through in [*pieces, ("Unpaid", debt.unpaid, day)]:
            stretch = Overdue(label + note, amount, max(after, since), min(through, last))
            if amount and stretch.through > stretch.after:
                yield stretch
