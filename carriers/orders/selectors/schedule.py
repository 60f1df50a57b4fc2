"""An order's deadlines under its tariff."""

from dataclasses import dataclass
from datetime import date

from carriers.orders.models import Order
from carriers.orders.rules import deadlines
from carriers.orders.selectors.elements import order_book
from carriers.tariffs.rules.book import Citation
from carriers.tariffs.rules.terms import Terms
from carriers.tariffs.rules.terms.orders import AcceptanceTerms, CancellationTerms, DateChangeTerms


@dataclass(frozen=True)
class Deadline:
    name: str
    day: date
    citation: Citation


def acceptance_date(order: Order) -> date | None:
    if order.original_date is None or order.is_free:
        return None
    book = order_book(order, order.service_date)
    return deadlines.acceptance_date(book, order.original_date, order.service_date)


def order_deadlines(order: Order) -> list[Deadline]:
    if order.original_date is None or order.is_free:
        return []
    book = order_book(order, order.service_date)
    day = order.service_date
    latest = deadlines.latest_changed_date(book, order.original_date)
    named: list[tuple[str, date | None, type[Terms]]] = [
        ("Last day for notice to cancel", deadlines.cancel_by(book, day), CancellationTerms),
        ("Latest date to which service can be put off", latest, DateChangeTerms),
        ("Billing or cancellation, if service is not accepted", acceptance_date(order), AcceptanceTerms),
    ]
    return [Deadline(name, when, book.cite(terms, day)) for name, when, terms in named if when]
