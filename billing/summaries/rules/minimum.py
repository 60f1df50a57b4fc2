"""How far lines or trunks fell short of their minimum period."""

from datetime import date

from accesstariff.core.values.periods import Period, add_months
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import MonthlyTerms


def days_short(in_service: Period, book: RateBook) -> int:
    """The days for which usage is estimated. None unless the tariff estimates it."""
    if in_service.end == date.max:
        return 0
    terms = book.terms(MonthlyTerms, in_service.last)
    if not (terms and terms.estimates_usage):
        return 0
    return max((add_months(in_service.start, terms.minimum_months) - in_service.end).days, 0)
