from datetime import date

from accesstariff.core.values.periods import Period, add_months
from billing.reports.rules.equations import Equation
from billing.reports.selectors.dollars import dollars_equation
from billing.reports.selectors.records import records_equation
from billing.reports.selectors.seconds import seconds_equation
from carriers.directory.models import User


def reconcile(day: date, *, today: date, user: User | None = None) -> list[Equation]:
    """The calendar month that holds `day`."""
    month = Period(day.replace(day=1), add_months(day, 1, 1))
    return [
        records_equation(month, user),
        seconds_equation(month, today, user),
        dollars_equation(month, user),
    ]
