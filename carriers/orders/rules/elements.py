"""What a service costs in a month."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import prod

from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import dollars, figure, share
from accesstariff.core.values.periods import Period, add_months
from carriers.orders.rules.coverage import Coverage, rate_coverage
from carriers.orders.rules.prices import PriceList
from carriers.tariffs.rules.book import FiledRate, Price, RateBook
from carriers.tariffs.rules.multipliers import Multiplier, transport_multipliers
from carriers.tariffs.rules.terms.other_usage import MeetPointTerms
from carriers.tariffs.rules.words import OrderRole


@dataclass(frozen=True)
class Cut:
    """Units, or channels of every unit, that are no longer charged after `last_day`."""

    id: int
    reason: str
    last_day: date
    quantity: Decimal = Decimal(0)
    channels: int = 0
    exempt_date: date | None = None
    unrecovered_cost: Decimal | None = None


@dataclass(frozen=True)
class Element:
    """A quantity of one monthly rate, in service."""

    id: int
    circuit: str
    rate_code: str
    quantity: Decimal
    start_date: date
    end_date: date | None = None
    miles: int | None = None
    ends: int | None = None
    billing_percent: Decimal = Decimal(100)
    term_months: int | None = None
    committed_date: date | None = None
    renewal_declined_date: date | None = None
    unrecovered_cost: Decimal | None = None
    cuts: tuple[Cut, ...] = ()
    companions: tuple[str, ...] = ()  # the rates of its circuit
    switched_channels: int = 0
    ended_by: Cut | None = None  # set on a part that has left, while the rest goes on
    feature_group: str = ""  # whose PIU splits it
    interstate_rate_code: str = ""  # if it is not `rate_code`
    is_certified_interstate: bool = False
    shared_channels: int | None = None  # those that carry switched access, if special access has the rest

    @property
    def committed(self) -> date:
        """The day on which its term or its minimum period began."""
        return self.committed_date or self.start_date

    @property
    def as_interstate(self) -> "Element":
        """With the code by which the interstate tariff prices it."""
        return replace(self, rate_code=self.interstate_rate_code or self.rate_code)

    def under(self, prices: PriceList) -> tuple[PriceList, "Element"]:
        """The prices of the tariff that it mainly comes under, and itself as that tariff names it."""
        if self.is_certified_interstate or prices.book.is_interstate:
            return prices.interstate, self.as_interstate
        return prices, self

    def coverage(self, book: RateBook, day: date) -> Coverage:
        """Refuses special access that only the interstate tariff offers, unless it is certified."""
        if self.is_certified_interstate:
            return Coverage.INTERSTATE
        coverage = rate_coverage(book, self.rate_code, self.interstate_rate_code, day)
        if coverage is Coverage.INTERSTATE and book.interstate_book:
            rate = book.interstate_book.rate(self.as_interstate.rate_code, day)
            if rate.applies.is_special_access:
                reason = (
                    f"{self.circuit} {rate.code} is interstate special access, but is not "
                    "certified interstate."
                )
                raise Missing(reason.strip(), wanted.Certificate(self.id))
        return coverage

    def on(self, day: date) -> "Element":
        """As it stands on `day`, less what has been cut from it."""
        done = [cut for cut in self.cuts if cut.last_day < day]
        return replace(
            self,
            quantity=self.quantity - sum(cut.quantity for cut in done),
            switched_channels=sum(cut.channels for cut in done),
        )

    def parts(self, period: Period) -> Iterator["Element"]:
        """What lasts through `period`, and each part that leaves in it.

        Cuts after the period play no part, so recording one changes nothing that was billed before it.
        """
        rest = self.on(period.start)
        for cut in self.cuts:
            if cut.last_day not in period:
                continue
            last_day = min(cut.last_day, self.end_date or date.max)
            part = replace(rest, end_date=last_day, unrecovered_cost=cut.unrecovered_cost, ended_by=cut)
            yield part if cut.channels else replace(part, quantity=cut.quantity)
            rest = replace(
                rest,
                quantity=rest.quantity - cut.quantity,
                switched_channels=rest.switched_channels + cut.channels,
            )
        if rest.quantity > 0:
            yield rest


@dataclass(frozen=True)
class Monthly:
    """An element's charge for one whole month, before any PIU."""

    quantity: Decimal
    price: Price
    multipliers: tuple[Multiplier, ...]
    notes: tuple[str, ...]

    @property
    def exact(self) -> Fraction:
        return prod(
            (each.value for each in self.multipliers),
            start=Fraction(self.quantity) * Fraction(self.price.amount),
        )

    @property
    def formula(self) -> str:
        words = (each.words for each in self.multipliers)
        return " × ".join([figure(self.quantity), *words, dollars(self.price.amount)])


def monthly_charge(prices: PriceList, element: Element, day: date, *, discounted: bool = True) -> Monthly:
    price = prices.price(element.rate_code, element.circuit, day)
    applies = price.rate.applies
    notes = prices.notes(element.rate_code, element.circuit, day)
    multipliers = transport_multipliers(
        applies, miles=element.miles, ends=element.ends, billing_percent=element.billing_percent
    )
    if element.miles == 0 and applies.is_transmission:
        multipliers = (Multiplier(Fraction(0), "0 mi"),)
    # A part that leaves by mixed use is just the channels that turn to switched access.
    channels_leaving = element.ended_by.channels if element.ended_by else 0
    if channels_leaving or element.switched_channels:
        channels = channels_leaving or (applies.channels - element.switched_channels)
        multipliers += (
            Multiplier(Fraction(channels, applies.channels), f"{channels}/{applies.channels} channels"),
        )
        notes += ("Mixed use: channels that carry switched access are not charged as special access.",)
    if element.shared_channels:
        part = f"{element.shared_channels}/{applies.channels} channels"
        if element.shared_channels >= applies.channels:
            reason = f"{element.circuit} is shared, but rate {element.rate_code} does not give its channels."
            raise Missing(reason, wanted.RateWording(price.rate.citation.revision_id, element.rate_code))
        multipliers += (Multiplier(Fraction(element.shared_channels, applies.channels), part),)
        notes += ("Shared use: only the channels that carry switched access are charged here.",)
    if discounted and element.term_months and day < add_months(element.committed, element.term_months):
        discount = _term_discount(prices, element.term_months, day)
        multipliers += (Multiplier(1 - share(discount.amount), f"{figure(100 - discount.amount)}%"),)
        off = f"{figure(discount.amount)}% off ({discount.rate.citation})"
        notes += (f"A term of {element.term_months} months takes {off}.",)
    return Monthly(element.quantity, price, multipliers, notes)


def term_discounts(book: RateBook, day: date) -> dict[int, FiledRate]:
    rates = (rate for rate in book.on(day).rates.values() if rate.kind == "percent")
    return {rate.applies.term_months: rate for rate in rates if rate.applies.term_months}


def _term_discount(prices: PriceList, months: int, day: date) -> Price:
    rate = term_discounts(prices.book, day).get(months)
    if rate is None:
        reason = f"Tariff {prices.book.code} has no discount for a term of {months} months on {day}."
        raise Missing(reason, wanted.ServiceTerm(prices.account_id))
    return prices.book.price(rate.code, day)


def is_dedicated(prices: PriceList, element: Element, day: date) -> bool:
    agreement = prices.agreement(element.rate_code, element.circuit, day)
    applies = prices.book.rate(element.rate_code, day).applies
    is_filed_so = applies.is_special_access or applies.has_role(OrderRole.DEDICATED)
    return is_filed_so or bool(agreement and agreement.is_dedicated)


def waits_for_all(book: RateBook, day: date) -> bool:
    """Whether a service that several companies provide is billed only once all are ready."""
    terms = book.terms(MeetPointTerms, day)
    return bool(terms and terms.waits_for_all)
