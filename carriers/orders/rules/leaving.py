"""What is still owed when a service ends before its minimum period or its term."""

from datetime import date, timedelta
from fractions import Fraction
from itertools import pairwise
from math import ceil

from accesstariff.core.values.money import figure, share
from accesstariff.core.values.periods import DAY, Period, add_months, next_monthly
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.elements import Element, monthly_charge
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.rules.terms.billing import MonthlyTerms
from carriers.tariffs.rules.terms.services import EarlyEndTerms, SurchargeTerms, TermPlanTerms
from carriers.tariffs.rules.words import OrderRole


def leaving_charge(prices: PriceList, element: Element, bill_day: int) -> tuple[str, Calculation] | None:
    """The name and amount of the greater of the two charges for leaving, if either is owed."""
    last = element.end_date
    if last is None or (element.ended_by and element.ended_by.reason != "disconnected"):
        return None
    charges = [
        ("rest of the minimum period", _minimum_charge(prices, element, last, bill_day)),
        ("termination liability", _liability(prices, element, last)),
    ]
    owed = [(name, charge) for name, charge in charges if charge]
    return max(owed, key=lambda pair: pair[1].exact, default=None)


def exemption_credit(prices: PriceList, element: Element) -> tuple[str, Calculation] | None:
    """The surcharge for days that a late certificate shows to have been exempt."""
    last = element.end_date
    since = element.ended_by.exempt_date if element.ended_by else None
    if last is None or since is None or since > last:
        return None
    since = max(since, element.start_date)
    most = prices.book.required(SurchargeTerms, last).credit_days
    days = Period(since, last + DAY).days
    monthly = monthly_charge(prices, element, last)
    credit = -monthly.exact * min(days, most) / 30
    return "exempt before its certificate came", calculated(
        credit,
        prices.book.cite(SurchargeTerms, last),
        f"Exempt for {days} days since {since}, of which at most {most} are credited.",
        f"{monthly.formula} × -{min(days, most)}/30 = {money(credit)}",
    )


def minimum_months(prices: PriceList, element: Element, day: date) -> int:
    """That of its contract, or else of its rate, or else of the tariff."""
    agreement = prices.agreement(element.rate_code, element.circuit, day)
    if agreement and agreement.minimum_months is not None:
        return agreement.minimum_months
    applies = prices.book.rate(element.rate_code, day).applies
    if applies.minimum_months is not None:
        return applies.minimum_months
    terms = prices.book.terms(MonthlyTerms, day) or MonthlyTerms()
    return terms.minimum_months


def months_served(first: date, last: date, month_day: int) -> Fraction:
    """Each whole month from one `month_day` to the next counts as 1, and other days as thirtieths."""
    months = Fraction(0)
    day = first
    while day <= last:
        next_month = next_monthly(day, month_day)
        begins_month = day == add_months(day, 0, month_day)
        if begins_month and next_month <= last + DAY:
            months += 1
        else:
            days = (min(next_month, last + DAY) - day).days
            months += Fraction(min(days, 30), 30)
        day = next_month
    return months


def term_on(prices: PriceList, element: Element, day: date) -> Period | None:
    """The term that is running on `day`, after any renewals."""
    months = _term_months(prices, element, day)
    if not months or day < element.committed:
        return None
    renewals = 0
    while True:
        start = add_months(element.committed, months * renewals)
        end = add_months(element.committed, months * (renewals + 1))
        if day < end:
            return Period(start, end)
        if not renews(prices, element, end - DAY):
            return None
        renewals += 1


def renewal_deadline(prices: PriceList, last_day: date) -> date | None:
    """When instructions are due for a term that would otherwise renew."""
    terms = prices.book.terms(TermPlanTerms, last_day)
    if terms is None or terms.renewal_days is None:
        return None
    return last_day - timedelta(terms.renewal_days)


def renews(prices: PriceList, element: Element, last_day: date) -> bool:
    deadline = renewal_deadline(prices, last_day)
    if deadline is None:
        return False
    declined = element.renewal_declined_date
    return declined is None or declined > deadline


def _term_months(prices: PriceList, element: Element, day: date) -> int:
    return element.term_months or prices.book.rate(element.rate_code, day).applies.term_months or 0


def _minimum_charge(prices: PriceList, element: Element, last: date, bill_day: int) -> Calculation | None:
    minimum = minimum_months(prices, element, last)
    served = months_served(element.committed, last, bill_day)
    if served >= minimum:
        return None
    monthly = monthly_charge(prices, element, last)
    cost = element.unrecovered_cost
    owed = monthly.exact * (minimum - served)
    steps = (
        f"Ended on {last}, with {_months(served)} charged of a minimum of {_months(Fraction(minimum))}.",
        f"{monthly.formula} × {_months(minimum - served)} = {money(owed)}",
    )
    if minimum > 1 and cost is not None and cost < owed and prices.book.terms(EarlyEndTerms, last):
        lesser = f"The unrecovered cost less salvage, {money(cost)}, is less."
        return calculated(cost, prices.book.cite(EarlyEndTerms, last), *steps, lesser)
    return calculated(owed, monthly.price.rate.citation, *steps)


def _liability(prices: PriceList, element: Element, last: date) -> Calculation | None:
    terms = prices.book.terms(TermPlanTerms, last)
    term = term_on(prices, element, last)
    if not (terms and terms.liability_rate and term) or last == term.last:
        return None
    citation = prices.book.cite(TermPlanTerms, last)
    months = _term_months(prices, element, last)
    served = months_served(term.start, last, element.committed.day)
    ended = f"Ended on {last}, after {_months(served)} of a term of {months}."
    if terms.free_after_rise and _greatest_rise(prices, element, term.start, last) >= terms.free_after_rise:
        rise = f"Leaving is free: a rate of the circuit rose by {figure(terms.free_after_rise)}% or more."
        return calculated(0, citation, ended, rise)
    percent = prices.book.price(terms.liability_rate, last).amount
    monthly = monthly_charge(prices, element, last, discounted=False)
    if terms.liability_on == "remaining months":
        owed = share(percent) * (months - served) * monthly.exact
        product = f"{figure(percent)}% × {_months(months - served)} × {monthly.formula}"
        return calculated(owed, citation, ended, f"{product} = {money(owed)}")
    paid = sum(
        monthly_charge(prices, element, add_months(term.start, month)).exact
        * min(served - month, Fraction(1))
        for month in range(ceil(served))
    )
    owed = max(share(percent) * months * monthly.exact - paid, Fraction(0))
    product = f"{figure(percent)}% × {months} months × {monthly.formula} − {money(paid)} already charged"
    return calculated(owed, citation, ended, f"{product} = {money(owed)}")


def _greatest_rise(prices: PriceList, element: Element, first: date, last: date) -> Fraction:
    """The greatest single rise, in percent, of any rate that its circuit takes under a term."""
    spans = Period(first, last + DAY).cut(edition.effective_date for edition in prices.book.editions)
    rises = [Fraction(0)]
    for code in {element.rate_code, *element.companions}:
        rates = [prices.book.on(span.start).rates.get(code) for span in spans]
        amounts = [rate.amount for rate in rates if rate and rate.amount and _is_for_a_term(rate)]
        rises += [100 * Fraction(new - old) / Fraction(old) for old, new in pairwise(amounts)]
    return max(rises)


def _is_for_a_term(rate: FiledRate) -> bool:
    return bool(rate.applies.term_months) or rate.applies.has_role(OrderRole.TERM_PLAN)


def _months(months: Fraction) -> str:
    if months.denominator != 1:
        return f"{months * 30}/30 month"
    return "1 month" if months == 1 else f"{months} months"
