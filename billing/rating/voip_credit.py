"""The credit on monthly transport for the share of it that carries VoIP."""

from dataclasses import replace
from datetime import date
from fractions import Fraction

from accesstariff.core.values.money import figure, share
from billing.rating.split import Splitter
from carriers.jurisdiction.rules.factors import Factor
from carriers.orders.rules.calculation import Calculation, calculated, money
from carriers.orders.rules.elements import Element, Monthly, monthly_charge
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.terms.factors import PvuTerms
from carriers.tariffs.rules.words import OrderRole


def voip_credit(
    prices: PriceList, service: Element, monthly: Monthly, months: Fraction, splitter: Splitter
) -> tuple[Factor, Calculation] | None:
    """The facility PVU, and what brings its share of `monthly` down to the interstate price, before the PIU.

    None if there is no such credit, or if the interstate price is no lower.
    """
    day = splitter.day
    terms = prices.book.terms(PvuTerms, day)
    if not (terms and terms.facility_credit):
        return None
    applies = monthly.price.rate.applies
    pvu = splitter.factors.only_for("facility").governing("pvu", ("facility",), day)
    is_transport = applies.is_split and applies.has_role(OrderRole.DEDICATED)
    if not (pvu and pvu.percent and is_transport and monthly.exact):
        return None
    federal = _at_interstate_price(prices, service, monthly, day)
    if federal.exact >= monthly.exact:
        return None
    credit = (federal.exact - monthly.exact) * share(pvu.percent) * months
    for_months = "" if months == 1 else f" × {figure(months * 30)}/30"
    return pvu, calculated(
        credit,
        prices.book.cite(PvuTerms, day),
        f"A month costs {monthly.formula} here, and {federal.formula} by {federal.price.source.citation}.",
        f"({money(federal.exact)} − {money(monthly.exact)}) × {pvu}{for_months} = {money(credit)}",
    )


def _at_interstate_price(prices: PriceList, service: Element, monthly: Monthly, day: date) -> Monthly:
    if prices.book.interstate:
        return monthly_charge(prices.interstate, service.as_interstate, day)
    return replace(monthly, price=prices.book.federal_price(service.rate_code, day))
