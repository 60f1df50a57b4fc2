"""Every confirmed, priced rate of the starter tariffs can reach a bill."""

from datetime import date

import pytest

from accesstariff.core.values.money import cents
from billing.runs.services import account_bill
from carriers.accounts.selectors import account_book
from carriers.orders.forms.choices import rate_choices
from carriers.orders.models import Charge, Service
from carriers.orders.rules.items import is_counted, is_monthly, labor_items, order_items, trunk_item
from carriers.tariffs.models import Issuer, Rate, Tariff
from carriers.tariffs.selectors import rate_book, revisions_in_force
from tests.support import business

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

DAY, BILLED = date(2026, 1, 15), date(2026, 2, 1)


def priced_rates():
    """The rates of each tariff and issuing carrier, read from the sheets and not from a rate book."""
    for tariff in Tariff.objects.filter(is_referenced=False):
        rates = Rate.objects.filter(
            revision__in=revisions_in_force(tariff, DAY), amount__isnull=False, is_uncertain=False
        )
        for issuer in Issuer.objects.filter(tariff=tariff) or [None]:
            yield tariff, issuer, [rate for rate in rates if rate.issuer_id in (None, issuer and issuer.pk)]


def offered(account, wanted):
    return {code for _, group in rate_choices(account, wanted) for code, _ in group}


def test_each_price_is_offered_on_a_screen_and_billed_as_printed():
    billed = 0
    for tariff, issuer, rates in priced_rates():
        name = (issuer or tariff).code.upper()
        account = business.account(tariff.code, name, owner=business.carrier(name))
        monthly, counted = offered(account, is_monthly), offered(account, is_counted)
        prices = {rate.code: rate for rate in rates if rate.kind != Rate.Kind.PERCENT}
        assert prices.keys() <= monthly | counted
        Service.objects.bulk_create(
            Service(account=account, rate_code=code, quantity=1000, start_date=BILLED)
            for code in monthly & prices.keys()
        )
        Charge.objects.bulk_create(
            Charge(account=account, rate_code=code, quantity=1000, incurred_date=DAY)
            for code in counted & prices.keys()
        )
        [invoice] = account_bill(account=account, day=BILLED).invoices
        assert {line.rate_code: (line.amount, line.revision_id) for line in invoice.lines.all()} == {
            code: (cents(1000 * rate.amount), rate.revision_id) for code, rate in prices.items()
        }
        billed += len(prices)
    assert billed > 450


def test_each_percentage_is_named_by_a_term_or_is_a_term_discount():
    for tariff, issuer, rates in priced_rates():
        edition = rate_book(tariff, issuer.code if issuer else "").on(DAY)
        values = [value for terms, _ in edition.terms.values() for _, value in terms]
        named = {each for value in values for each in (value if isinstance(value, tuple) else [value])}
        percentages = {rate.code for rate in rates if rate.kind == Rate.Kind.PERCENT}
        assert {code for code in percentages - named if not edition.rates[code].applies.term_months} == set()


def test_each_monthly_installation_and_labor_rate_belongs_to_something_that_can_be_ordered():
    for tariff, issuer, rates in priced_rates():
        name = (issuer or tariff).code.upper()
        book = account_book(business.account(tariff.code, name, owner=business.carrier(name)), DAY)
        items = [*order_items(book, DAY).values(), *labor_items(book, DAY).values()]
        items += [trunk_item(book, DAY, group) for group in "AD"]
        wanted = {
            r.code for r in rates if r.kind in ("monthly", "nonrecurring", "labor") and r.unit != "order"
        }
        assert wanted <= {rate.code for item in items for rate in item.rates}
        names = [item.name for item in order_items(book, DAY).values() if not item.rates[0].is_uncertain]
        assert sorted(names) == sorted(set(names))
