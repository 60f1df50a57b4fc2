"""Reading tariffs, and putting revisions and corrections on record."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.links import link, link_to_supply
from accesstariff.core.values.errors import Missing
from carriers.tariffs.models import Rate, SheetRevision, Tariff
from carriers.tariffs.selectors import rate_book
from tests.support import business
from tests.support.sheets import editor_data, rate_field, revision

DAY = date(2026, 1, 1)
GROUNDS = {"reason": "Read again", "source": "The stamped copy"}


def correct(client, sheet, changes):
    address = link("tariffs_sheetrevision_correct", sheet.pk)
    form = client.get(address).context["form"]
    typed = {rate_field(form, *key): value for key, value in changes.items()}
    return client.post(address, editor_data(form, **GROUNDS, **typed), follow=True)


def test_a_starter_installs_with_one_click(admin_client):
    assert "CTC Telecom" in admin_client.get(link("tariffs_tariff_starters")).text
    assert admin_client.get(link("tariffs_tariff_install", "ctc")).status_code == 405
    contents = admin_client.post(link("tariffs_tariff_install", "ctc"), follow=True).text
    assert "Idaho PUC No. 2" in contents
    assert "assumed" in contents
    assert Tariff.objects.get(code="ctc").federal.code == "ctc-fcc"


def test_a_tariff_shows_its_rates_and_terms_as_of_a_date(admin_client):
    sprint = business.tariff("sprint")
    assert "0.000329" in admin_client.get(link("tariffs_tariff_rates", sprint.pk)).text
    assert (
        "No rate is in force"
        in admin_client.get(link("tariffs_tariff_rates", sprint.pk, on="2012-07-12")).text
    )
    terms = admin_client.get(link("tariffs_tariff_terms", sprint.pk)).text
    assert "<dt>Due this many days after the bill date</dt><dd>31</dd>" in terms
    assert "is not a date" in admin_client.get(link("tariffs_tariff_change", sprint.pk, on="soon")).text
    assert "Issued by" in admin_client.get(link("tariffs_tariff_settings", sprint.pk)).text


def test_a_rate_leads_to_its_place_on_its_sheet(admin_client):
    rate = revision("sprint", "28").rates.get(code="late-factor")
    response = admin_client.get(link("tariffs_rate_change", rate.pk), follow=True)
    assert response.redirect_chain[0][0].endswith("#rate-late-factor")
    assert 'id="rate-late-factor"' in response.text
    assert "Original Page 28" in response.text


@pytest.mark.parametrize(
    ("wanted", "field", "typed"),
    [
        ({"cell": "unknown"}, "amount", "$0.0123400"),
        ({"is_uncertain": True, "cell": "amount"}, "is_uncertain", None),
    ],
)
def test_an_open_figure_bills_once_it_is_entered_or_confirmed(admin_client, admin_user, wanted, field, typed):
    irec = business.tariff("irec")
    rate = Rate.objects.filter(**wanted).first()
    with pytest.raises(Missing):
        rate_book(irec, rate.issuer.code).price(rate.code, DAY)

    assert "is corrected" in correct(admin_client, rate.revision, {(rate.code, field): typed}).text

    price = rate_book(irec, rate.issuer.code).price(rate.code, DAY)
    assert str(price.amount) == ("0.0123400" if typed else str(rate.amount))
    correction = SheetRevision.objects.get(corrects=rate.revision)
    assert (correction.recorded_by, correction.source) == (admin_user, "The stamped copy")
    assert "has been corrected" in admin_client.get(rate.revision.get_absolute_url()).text


def test_a_past_revision_bills_from_its_date(admin_client):
    sprint = business.tariff("sprint")
    address = link("tariffs_tariff_record", sprint.pk, number="28")
    form = admin_client.get(address).context["form"]
    typed = {"effective_date": "2020-03-01", rate_field(form, "late-factor", "amount"): "0.0003"}

    sheet = admin_client.post(address, editor_data(form, **GROUNDS, **typed), follow=True).text

    assert "1st Revised Page 28" in sheet
    assert "Cancels Original Page 28" in sheet
    prices = [
        rate_book(sprint).price("late-factor", day).amount for day in (date(2020, 2, 29), date(2020, 3, 1))
    ]
    assert prices == [Decimal("0.000329"), Decimal("0.0003")]
    assert "already on record" in admin_client.post(address, editor_data(form, **GROUNDS, **typed)).text


def test_a_federal_rate_is_entered_from_the_link_on_a_held_bill(admin_client):
    lumen = business.tariff("lumen")
    code = Rate.objects.filter(cell="reference").first().code
    assert code in admin_client.get(lumen.federal.get_absolute_url()).text
    with pytest.raises(Missing) as held:
        rate_book(lumen).price(code, DAY)
    address = link_to_supply(held.value.wanted)
    prefilled = admin_client.get(address).context["form"].initial

    page = admin_client.post(address, prefilled | {"amount": "0.0000007", "source": "Page 7"}, follow=True)

    assert "$0.0000007" in page.text
    assert rate_book(lumen).price(code, DAY).amount == Decimal("0.0000007")
