"""What it costs to cancel an order, or to hurry it."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import Exact, figure, share
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.deadlines import cancel_by
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.orders import CancellationTerms, ExpediteTerms


def cancellation_charge(
    book: RateBook,
    *,
    one_time: Exact,
    minimum_period: Exact,
    ordered: date,
    service_date: date,
    cancelled: date,
    cost: Decimal | None = None,
    is_company_late: bool = False,
) -> Calculation:
    """`one_time` and `minimum_period` are the charges of the part cancelled. `cost` is net of salvage."""
    terms = book.required(CancellationTerms, cancelled)
    citation = book.cite(CancellationTerms, cancelled)
    late = (cancelled - service_date).days
    if cancelled < ordered:
        return calculated(0, citation, f"It is free to cancel before {ordered}.")
    if is_company_late and terms.late_days is not None and late > terms.late_days:
        return calculated(
            0, citation, f"The company is {late} days late. Over {terms.late_days}, it is free."
        )
    deadline = cancel_by(book, service_date)
    if deadline and cancelled > deadline:
        owed = Fraction(one_time) + Fraction(minimum_period)
        return calculated(
            owed,
            citation,
            f"Notice was due by {deadline}. After that the order stands, and so does its minimum period.",
            f"{money(one_time)} one-time + {money(minimum_period)} minimum period = {money(owed)}",
        )
    if terms.formula == "days elapsed":
        interval = max((service_date - ordered).days + 1, 1)
        elapsed = min((cancelled - ordered).days + 1, interval)
        owed = Fraction(one_time) * elapsed / interval
        return calculated(
            owed,
            citation,
            f"With {ordered} as day one, {elapsed} of {interval} days through {service_date} have passed.",
            f"{money(one_time)} × {elapsed} / {interval} = {money(owed)}",
        )
    if cost is None:
        raise Refusal(f"Give the cost incurred, less salvage, or 0 if there is none ({citation}).")
    if terms.formula == "cost up to the minimum period":
        cap = minimum_period
        name = "minimum period charge"
    else:
        cap = one_time
        name = "one-time charges"
    owed = min(Fraction(cost), Fraction(cap))
    return calculated(owed, citation, f"The lesser of the cost, {money(cost)}, and the {name}, {money(cap)}.")


def expedite_charge(book: RateBook, day: date, *, one_time: Exact, gained: int, interval: int) -> Calculation:
    cap = book.price(book.required(ExpediteTerms, day).cap_rate, day).amount
    owed = Fraction(one_time) * gained / interval
    most = Fraction(one_time) * share(cap)
    steps = [f"{money(one_time)} × {gained} days gained / {interval} standard days = {money(owed)}"]
    if owed > most:
        steps.append(f"At most {figure(cap)}% of {money(one_time)} = {money(most)}")
    return calculated(min(owed, most), book.cite(ExpediteTerms, day), *steps)
