"""The slips of a hurried analyst or clerk are refused, held or pointed out."""

from decimal import Decimal

import pytest
from django.contrib.auth.models import Group
from django.core.exceptions import ValidationError

from accesstariff.core.links import link
from billing.runs.selectors.readiness import tariff_needs
from billing.runs.selectors.review import review_of
from billing.runs.services import account_bill
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.jurisdiction.selectors.reports import report_flags
from carriers.orders.models import Contract
from carriers.tariffs.forms.terms import TermForm
from carriers.tariffs.starters import starter_codes
from tests.support import business
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import day
from tests.support.factors import report
from tests.support.folders import installed
from tests.support.forms import form_at, said
from tests.support.receivables import billed

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")

UNZONED = "end-office-east,usage,minute,0.01,minutes\nend-office-west,usage,minute,0.02,minutes"
PORT = "account,circuit,rate,quantity,start\nA-100,PORT-1,port,1,2025-10-01"


def test_alternatives_that_are_both_charged_flag_the_draft_until_staff_have_issued_one(admin_client):
    tariff = installed("own", UNZONED)
    account = business.account("own")
    business.office()
    import_traffic(traffic("2026-01-13", 100), traffic("2026-02-10", 100))
    trial = admin_client.get(link("runs_draft_trial", tariff.pk), {"originating_minutes": 100})
    assert "look like alternatives" in trial.text
    assert "Ready to bill" not in admin_client.get(tariff.get_absolute_url()).text

    def labels(on):
        return [flag.label for flag in review_of(bill(account, on, issue=False)).flags]

    assert "Charged twice?" in labels("2026-02-01")
    bill(account, "2026-02-01")
    assert "Charged twice?" not in labels("2026-03-01")


@pytest.mark.parametrize("code", starter_codes())
def test_no_starter_has_such_alternatives_or_a_misread_late_charge(code):
    messages = [need.message for need in tariff_needs(business.tariff(code), day("2026-01-01"))]
    assert [each for each in messages if "alternatives" in each or "late charge is" in each] == []


def test_a_contract_for_a_circuit_that_the_account_lacks_is_pointed_out(admin_client):
    account = business.account("keystone")
    load_tables(services=PORT)
    form = form_at(admin_client, link("orders_contract_add", account=account.pk))
    typed = {"reference": "K-1", "rate_code": "port", "amount": "$90", "start_date": "2026-01-01"}
    answer = form.filled(**typed, is_negotiated="on", circuit="PORT1").send(admin_client)
    assert "no circuit PORT1 yet, so this price bills nothing. Did you mean PORT-1?" in said(answer)


def test_segments_that_do_not_join_are_pointed_out():
    for clli in ("REMOTE", "HOST", "OTHER", "TANDEM"):
        business.office(clli)

    def warnings(name, start, *segments):
        rows = [f"REMOTE,{name},{start},{start},{each}" for each in segments]
        return load_tables(routes="\n".join(["office,route,start,end,from,to", *rows]))["routes"].warnings

    assert not warnings("whole", "2026-01-01", "TANDEM,HOST", "REMOTE,HOST")
    [warning] = warnings("broken", "2026-01-02", "REMOTE,HOST", "OTHER,TANDEM")
    assert "OTHER to TANDEM does not join" in warning


def test_a_plu_that_jumps_is_flagged():
    account = business.account("keystone")
    report(account, 80, "2026-01-05", kind="plu")
    slip = report(account, "0.7", "2026-04-05", kind="plu")
    assert report_flags(slip, account_book(account, slip.received_date)) == ["Down 79.3 points from 80"]


@pytest.mark.parametrize(("unit", "cause"), [("month", "is for each month"), ("", "would be 150% a day")])
def test_a_monthly_percent_that_is_taken_for_a_daily_fraction_holds_the_bill(unit, cause):
    tariff = installed(
        "own", f"late,percent,{unit},1.5,", terms='- {kind: late-charge, sheet: "1", values: {rate: late}}'
    )
    assert any(cause in need.message for need in tariff_needs(tariff, day("2026-01-01")))
    account = business.account("own")
    billed(account, "2026-02-01", 100)
    account.refresh_from_db()
    assert cause in account_bill(account=account, day=day("2026-04-01"), issue=True).reason


def test_a_figure_is_not_taken_for_a_rates_code():
    form = TermForm(
        {"kind": "late-charge", "value_rate": "1.5", "value_basis": "percent a month"}, issuers=[]
    )
    assert "This is a figure" in form.errors["value_rate"][0]


def test_a_code_that_differs_between_the_tariffs_leads_to_the_service_and_the_charge():
    federal = installed("federal", "trunk-port,monthly,port,70,", interstate=True)
    account = business.account("keystone", piu=30, interstate_tariff=federal)
    load_tables(services=PORT, charges="account,date,rate,quantity\nA-100,2026-01-20,installation,1")
    holds = account_bill(account=account, day=day("2026-02-01")).holds
    records = (account.services.get(), account.charges.get())
    assert {hold.link for hold in holds} == {each.get_absolute_url() for each in records}


def test_the_home_page_names_the_role_that_can_fix_a_hold(client):
    installed("own", "switching,usage,minute,unknown,minutes")
    business.office()
    account = business.account("own")
    import_traffic(traffic("2026-01-13", 100))
    account_bill(account=account, day=day("2026-02-01"))
    clerk = business.staff("clerk")
    clerk.groups.add(Group.objects.get(name="Billing clerk"))
    client.force_login(clerk)
    assert "Needs the role Analyst" in client.get("/admin/").text


def test_a_mailing_date_before_the_bill_is_refused_on_the_form(admin_client):
    bill(business.account("keystone"), "2026-02-01", issue=False)
    answer = form_at(admin_client, link("runs_draft_issue")).filled(mailed="2025-02-01").send(admin_client)
    assert "before its bill date" in answer.context["form"].errors["mailed"][0]


def test_a_figure_is_taken_as_people_type_it_and_a_percentage_is_not_taken_for_dollars():
    piu = Account._meta.get_field("piu").formfield()
    price = Contract._meta.get_field("amount").formfield()
    assert (piu.clean(" 30 % "), price.clean("$1,150.25")) == (30, Decimal("1150.25"))
    with pytest.raises(ValidationError, match="Enter a number"):
        price.clean("10%")
