"""The dates that a tariff sets for an order. Each is None where the tariff sets none."""

from datetime import date, timedelta

from accesstariff.core.values.periods import add_months
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import PaymentTerms
from carriers.tariffs.rules.terms.orders import (
    AcceptanceTerms,
    CancellationTerms,
    DateChangeTerms,
    DisconnectTerms,
    OrderTerms,
)


def standard_date(book: RateBook, received: date) -> date | None:
    terms = book.terms(OrderTerms, received)
    return received + timedelta(terms.standard_days) if terms and terms.standard_days else None


def latest_first_date(book: RateBook, standard: date) -> date | None:
    terms = book.terms(OrderTerms, standard)
    return add_months(standard, terms.latest_months) if terms and terms.latest_months else None


def latest_changed_date(book: RateBook, original: date) -> date | None:
    terms = book.terms(DateChangeTerms, original)
    return original + timedelta(terms.days) if terms else None


def acceptance_date(book: RateBook, original: date, latest: date) -> date | None:
    """When billing starts, or the order is cancelled, for a customer who is still not ready."""
    terms = book.terms(AcceptanceTerms, latest)
    if terms is None:
        return None
    counted_from = original if terms.counted_from == "original date" else latest
    return counted_from + timedelta(terms.days + 1)


def cancel_by(book: RateBook, service_date: date) -> date | None:
    terms = book.terms(CancellationTerms, service_date)
    if terms is None or terms.notice_days is None:
        return None
    calendar = book.required(PaymentTerms, service_date).calendar
    return calendar.add_business_days(service_date, -terms.notice_days)


def earliest_disconnect(book: RateBook, notice: date) -> date | None:
    terms = book.terms(DisconnectTerms, notice)
    if terms is None:
        return None
    if terms.business_days:
        return book.required(PaymentTerms, notice).calendar.add_business_days(notice, terms.days)
    return notice + timedelta(terms.days)


def writing_due(terms: CancellationTerms | DisconnectTerms | None, notice: date) -> date | None:
    """When an oral notice must be confirmed in writing."""
    return notice + timedelta(terms.writing_days) if terms and terms.writing_days else None
