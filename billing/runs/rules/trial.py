"""Try a bill: made-up minutes and services, priced as a bill run would price them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from accesstariff.core.values.periods import DAY, Period, add_months
from billing.rating.groups import OfficeUsage
from billing.rating.monthly import Cycle
from billing.rating.period import PeriodFacts, PricedPeriod, price_period
from billing.rating.shared_sums import SharedSum, minutes_covered, shared_rates
from billing.rating.transport import Site
from billing.usage.rules.totals import CallKind, Seconds, UsageTotal
from carriers.jurisdiction.rules.factors import Factor, FactorSet
from carriers.orders.rules.elements import Element
from carriers.orders.rules.items import is_monthly
from carriers.orders.rules.one_time import OneTime
from carriers.tariffs.rules.book import Citation, RateBook
from carriers.tariffs.rules.terms.factors import PiuTerms


@dataclass(frozen=True)
class Traffic:
    kind: str  # originating, toll-free or terminating
    minutes: Decimal
    calls: int


@dataclass(frozen=True)
class Purchase:
    rate_code: str
    quantity: Decimal


@dataclass(frozen=True)
class Trial:
    """One month at one office."""

    day: date
    site: Site
    route: str = "direct"
    factors: dict[str, Decimal] = field(default_factory=dict)  # by kind
    traffic: Sequence[Traffic] = ()
    purchases: Sequence[Purchase] = ()


def price_trial(trial: Trial, book: RateBook) -> PricedPeriod:
    """At the rates of the trial's day. Raises `Missing` with all that a real bill would be held for."""
    book = book.as_of(trial.day)
    if book.is_interstate and not book.terms(PiuTerms, trial.day):  # A state tariff would give them.
        [edition] = book.editions
        usual = {PiuTerms.kind: (PiuTerms.model_validate({}), Citation(0, "", ""))}
        book = replace(book, editions=(replace(edition, terms=usual | edition.terms),))
    period = Period(trial.day, add_months(trial.day, 1))
    factors = FactorSet(
        tuple(Factor(kind, "all", percent, "account") for kind, percent in trial.factors.items())
    )
    totals = tuple(_total(traffic, trial) for traffic in trial.traffic)
    usage = (OfficeUsage(trial.site, period, totals),) if totals else ()
    bought = list(_bought(trial, book))
    facts = PeriodFacts(
        account_id=0,
        cycle=Cycle(period, Period(period.end, add_months(trial.day, 2)), trial.day.day, False, False),
        bills_interstate=False,
        factors=factors,
        opening_factors=factors,
        usage=usage,
        services=tuple(each for each in bought if isinstance(each, Element)),
        charges=tuple(each for each in bought if isinstance(each, OneTime)),
        outages=(),
        agreements=(),
        tariff_code=book.code,
        book=book,
        shared_sums=tuple(
            SharedSum(rate.code, own.is_interstate, days, minutes_covered(rate, usage))
            for own in filter(None, (book.state_book, book.interstate_book))
            for rate, days in shared_rates(own, period)
        ),
    )
    return price_period(facts)


def _total(traffic: Traffic, trial: Trial) -> UsageTotal:
    return UsageTotal(
        trial.day,
        trial.site.office_id,
        CallKind(traffic.kind, trial.route),
        calls=traffic.calls,
        answered=traffic.calls,
        peak=Seconds(unknown=60 * Fraction(traffic.minutes)),
        queries=traffic.calls if traffic.kind == "toll-free" else 0,
    )


def _bought(trial: Trial, book: RateBook) -> Iterator[Element | OneTime]:
    site = trial.site
    for at, purchase in enumerate(trial.purchases):
        code = purchase.rate_code
        own = book.interstate if book.interstate and code not in book.on(trial.day).rates else book
        rate = own.rate(code, trial.day)
        is_interstate = own.is_interstate and rate.applies.is_special_access
        if is_monthly(rate):
            yield Element(
                at,
                "",
                code,
                purchase.quantity,
                trial.day - DAY,
                miles=site.miles,
                ends=site.ends,
                billing_percent=site.billing_percent,
                is_certified_interstate=is_interstate,
            )
        else:
            yield OneTime(
                f"trial|{at}",
                ("", at),
                trial.day,
                "",
                rate_code=code,
                quantity=purchase.quantity,
                is_interstate=is_interstate,
                is_monthly=rate.applies.is_counted,
            )
