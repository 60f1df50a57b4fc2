"""A tariff's page says all that it lacks, and a bill can be tried before there is an account."""

import pytest
from django.contrib.auth.models import Group

from accesstariff.core.links import link
from billing.runs.selectors.readiness import tariff_needs
from billing.runs.services import account_bill
from tests.support import business
from tests.support.billing import import_traffic, traffic
from tests.support.business import day
from tests.support.filings import draft
from tests.support.folders import installed

pytestmark = pytest.mark.django_db

ZONED = "east,usage,minute,0.01,minutes zone-east\nlookup,usage,query,unknown,queries"


def test_all_that_is_missing_is_listed_at_once_and_each_leads_to_its_form(admin_client):
    tariff = installed("own", ZONED, all_terms="[]")
    business.account("own")
    business.office()
    needs = [need for need in tariff_needs(tariff, day("2026-02-01")) if need.is_missing]
    words = ["“Due date”", "“Percent interstate use”", "no sure figure for lookup", "CMBRIDAADS0 has no zone"]
    assert len(needs) == len(words)
    for need, word in zip(needs, words, strict=True):
        assert word in need.message
        assert admin_client.get(need.link, follow=True).status_code == 200
    assert "4 things are missing" in admin_client.get(tariff.get_absolute_url()).text


def test_a_whole_tariff_is_ready(admin_client):
    page = admin_client.get(business.tariff("keystone").get_absolute_url())
    assert "Ready to bill" in page.text


@pytest.mark.parametrize(("code", "is_pointed_out"), [("irec", True), ("united", False)])
def test_a_billing_percentage_that_no_rate_uses_is_pointed_out(code, is_pointed_out):
    account = business.account(code, owner=business.carrier("CUSTER"))
    business.office(owner=account.carrier, billing_percent=43)
    messages = [need.message for need in tariff_needs(account.tariff, day("2026-02-01"))]
    assert any("billing percentage of 43" in message for message in messages) == is_pointed_out


def test_a_user_who_may_not_fix_a_hold_is_told_which_role_can(client):
    installed("own", "switching,usage,minute,unknown,minutes")
    account = business.account("own")
    business.office()
    import_traffic(traffic("2026-01-13", 100))
    [hold] = account_bill(account=account, day=day("2026-02-01")).holds
    clerk = business.staff("clerk")
    clerk.groups.add(Group.objects.get(name="Billing clerk"))
    client.force_login(clerk)
    page = client.get(link("runs_draft_held")).text
    assert "Needs the role Analyst" in page
    assert hold.link not in page
    assert "Analyst" in client.get(hold.link).text


def test_a_trial_prices_minutes_and_services_under_both_tariffs(admin_client):
    typed = {
        "interstate": business.tariff("keystone-interstate").pk,
        "piu": 30,
        "zone": "west",
        "originating_minutes": "30,000",
        "originating_calls": 1000,
        "rate_0": "port",
        "quantity_0": 2,
    }
    page = admin_client.get(link("runs_draft_trial", business.tariff("keystone").pk), typed)
    # 21,000 minutes at 0.0222 and at 0.09 a hundred; 700 calls at 0.009; 9,000 at 0.0036; 2 x 108.10.
    assert str(page.context["total"]) == "740.00"


def test_a_trial_of_a_draft_takes_its_rates_and_says_what_would_hold_the_bill(admin_client):
    filing = draft("keystone", rates={"port": "200", "terminating-first": "unknown"})
    address = link("runs_draft_trial_of_filing", filing.pk)
    assert admin_client.get(address, {"piu": 0, "rate_0": "port"}).context["total"] == 200
    page = admin_client.get(address, {"terminating_minutes": 10})
    assert "This bill would be held" in page.text
    assert "terminating-first" in page.text
