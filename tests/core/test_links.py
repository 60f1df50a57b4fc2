"""A held bill leads to the page on which what it lacks is entered."""

from datetime import date
from typing import get_args

from accesstariff.core.links import link_to_supply
from accesstariff.core.values import wanted

DAY = date(2026, 3, 1)

# Holds store these addresses.
ADDRESSES = {
    wanted.Provision(7): "tariffs/tariff/7/change/",
    wanted.FederalRate(7, "ls", DAY): "tariffs/tariff/7/enter-rate/?code=ls&effective=2026-03-01",
    wanted.Companion(7): "tariffs/tariff/7/settings/",
    wanted.RateWording(7, "ls"): "tariffs/sheetrevision/7/correct/#rate-ls",
    wanted.RouteMiles(7): "directory/route/7/change/",
    wanted.MonthlyCount(7, "picc", DAY): "orders/monthlycount/add/?account=7&rate_code=picc&day=2026-03-01",
    wanted.CallCount(7): "summaries/usagesummary/?account__id__exact=7",
    wanted.Certificate(7): "orders/service/7/change/",
    wanted.RateAmount(7): "tariffs/sheetrevision/7/correct/",
    wanted.Issuer(7): "directory/carrier/7/change/",
    wanted.Homing(7): "directory/office/7/change/",
    wanted.Piu(7): "accounts/account/7/change/",
    wanted.ContractPrice(7, "ds3", DAY): "orders/contract/add/?account=7&rate_code=ds3&start_date=2026-03-01",
    wanted.ServiceTerm(7): "orders/service/?account__id__exact=7",
    wanted.ChargeInputs(7): "orders/charge/7/change/",
    wanted.AssumedMinutes(7): "summaries/unmeasuredline/7/change/",
    wanted.OfficeShare("BOISE", "lines"): "summaries/officeshare/add/?tandem=BOISE&basis=lines",
    wanted.ConsistentShares("BOISE"): "summaries/officeshare/?q=BOISE",
    wanted.LegalRate("ID", "deposit"): "receivables/legalrate/add/?state=ID&kind=deposit",
    wanted.VarianceDecision(): "runs/variance/",
}


def test_each_thing_that_can_be_missing_has_its_page():
    assert {type(missing) for missing in ADDRESSES} == set(get_args(wanted.Wanted))
    for missing, address in ADDRESSES.items():
        assert link_to_supply(missing) == f"/admin/{address}"
