from datetime import date
from typing import Any

from accesstariff.core.periods import Period, add_months
from audits.checks.reconciliation.dollars import dollars_equation
from audits.checks.reconciliation.equations import Equation
from audits.checks.reconciliation.records import records_equation
from audits.checks.reconciliation.seconds import seconds_equation


def reconcile(day: date, *, today: date, user: Any = None) -> list[Equation]:
    """The calendar month that holds `day`."""
    month = Period(day.replace(day=1), add_months(day, 1, 1))
    return [
        records_equation(month, user),
        seconds_equation(month, today, user),
        dollars_equation(month, user),
    ]
