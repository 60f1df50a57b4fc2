"""The day on which a bill must be paid."""

from datetime import date, timedelta

from accesstariff.core.values.calendars import MONDAY, SUNDAY
from accesstariff.core.values.periods import DAY, add_months
from carriers.tariffs.rules.terms.billing import PaymentTerms


def due_date(terms: PaymentTerms, *, bill_date: date, next_bill_date: date, mailed: date) -> date:
    return due_date_worked(terms, bill_date=bill_date, next_bill_date=next_bill_date, mailed=mailed)[0]


def due_date_worked(
    terms: PaymentTerms, *, bill_date: date, next_bill_date: date, mailed: date
) -> tuple[date, list[str]]:
    """The due date, and the steps to it."""
    by_days = date.max if terms.days is None else bill_date + timedelta(terms.days)
    day = min(by_days, next_bill_date) if terms.next_bill_day else by_days
    term = f"{terms.days} days after {bill_date}" if day == by_days else "The next bill day"
    steps = [f"{term} is {day:%A} {day}."]
    days_to_mail = (mailed - bill_date).days
    if terms.mailing_days is not None and days_to_mail > terms.mailing_days:
        late = days_to_mail - terms.mailing_days
        day += timedelta(late)
        steps.append(f"Mailing took {late} more than the {terms.mailing_days} days allowed: {day:%A} {day}.")
    due = terms.calendar.business_day_from(day, DAY if day.weekday() in (SUNDAY, MONDAY) else -DAY)
    if due != day:
        direction = "on" if due > day else "back"
        steps.append(f"That is no business day, so it moves {direction} to {due:%A} {due}.")
    if due > mailed or mailed == bill_date:
        return due, steps
    due, again = due_date_worked(terms, bill_date=mailed, next_bill_date=add_months(mailed, 1), mailed=mailed)
    return due, [*steps, f"The bill was not mailed before then, so the term runs from {mailed}.", *again]
