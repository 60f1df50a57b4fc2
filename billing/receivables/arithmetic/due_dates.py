"""The day on which a bill must be paid."""

from datetime import date, timedelta

from accesstariff.core.calendars import MONDAY, SUNDAY
from accesstariff.core.periods import DAY, add_months
from carriers.tariffs.terms.billing import PaymentTerms


def due_date(terms: PaymentTerms, *, bill_date: date, next_bill_date: date, mailed: date) -> date:
    late_days = 0 if terms.mailing_days is None else max(0, (mailed - bill_date).days - terms.mailing_days)
    due = _shifted(terms, _term(terms, bill_date, next_bill_date) + timedelta(late_days))
    return due if due > mailed else _shifted(terms, _term(terms, mailed, add_months(mailed, 1)))


def _term(terms: PaymentTerms, start: date, month_later: date) -> date:
    by_days = date.max if terms.days is None else start + timedelta(terms.days)
    return min(by_days, month_later) if terms.next_bill_day else by_days


def _shifted(terms: PaymentTerms, day: date) -> date:
    return terms.calendar.roll(day, DAY if day.weekday() in (SUNDAY, MONDAY) else -DAY)
