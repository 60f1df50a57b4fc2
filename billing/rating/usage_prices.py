"""The price of a usage rate in each jurisdiction."""

from datetime import date
from decimal import Decimal

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from billing.rating.lines import UnitPrice
from billing.rating.split import INTERSTATE, VOIP
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import Price, RateBook
from carriers.tariffs.rules.terms.factors import PvuTerms
from carriers.tariffs.rules.terms.usage import OffPeakTerms


def unit_price(
    prices: PriceList, code: str, jurisdiction: str, day: date, *, is_discounted: bool
) -> UnitPrice:
    """`prices` are those of the tariff that has the rate."""
    book = prices.book
    if _is_own_price(book, jurisdiction):
        price = prices.price(code, "", day)
    else:
        price = jurisdiction_price(book, code, jurisdiction, day)
    takes_discount = is_discounted and price.amount and not price.is_federal
    return UnitPrice(price, off_peak_discount(book, day) if takes_discount else None)


def _is_own_price(book: RateBook, jurisdiction: str) -> bool:
    """Or else a state tariff takes it from its federal companion."""
    return book.is_interstate or jurisdiction not in (INTERSTATE, VOIP)


def jurisdiction_price(book: RateBook, code: str, jurisdiction: str, day: date) -> Price:
    if _is_own_price(book, jurisdiction):
        return book.price(code, day)
    if jurisdiction == INTERSTATE:
        return book.federal_price(code, day)
    terms = book.required(PvuTerms, day)
    if terms.rate_prefix and terms.rate_prefix + code in book.on(day).rates:
        voip = book.price(terms.rate_prefix + code, day)
    else:
        voip = book.federal_price(code, day)
    if terms.lower_rate:
        return min(voip, book.price(code, day), key=lambda price: price.amount)
    return voip


def off_peak_discount(book: RateBook, day: date) -> Decimal:
    codes = book.required(OffPeakTerms, day).rates
    percents = {book.price(code, day).amount for code in codes}
    if len(percents) > 1 or max(percents) > 100:
        reason = f"The off-peak discounts {', '.join(codes)} must be one figure, of 100 at most."
        raise Missing(reason, wanted.Provision(book.tariff_id, day, terms=OffPeakTerms.kind))
    return percents.pop()
