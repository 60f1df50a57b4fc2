"""The new ways to bill, and the industry's identifiers, are known beyond the bill run."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.links import link
from audits.checks.models import ReceivedBill
from audits.impact.selectors import effects
from audits.impact.services import study_make
from audits.received.selectors import received_bill_check
from audits.received.services import received_bill_load
from billing.invoices.printing.documents import invoice_workbook
from carriers.jurisdiction.services.reminders import reminders_send
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import bill, import_traffic, load_tables, traffic
from tests.support.business import command, day
from tests.support.calls import saved
from tests.support.downloads import pdf_text, sheets
from tests.support.factors import report
from tests.support.filings import draft, findings

pytestmark = pytest.mark.django_db

IDENTIFIERS = {"OCN": "0990", "study area": "472299", "FRN": "0001234567", "ACNA": "JLD", "LATA": "652"}


@pytest.fixture
def account():
    """At PIU 30, with a port, 1,000 originating minutes and 20,000 terminating."""
    made = business.account("keystone", piu=30, interstate_tariff=business.tariff("keystone-interstate"))
    load_tables(
        # A spreadsheet has dropped the leading zeros.
        carriers="carrier,name,state,ocn,study_area,frn\nWEISER,Weiser Telephone,ID,990,472299,1234567",
        customers="customer,address,acna\nJuniper Long Distance,40 Larkspur Way,jld",
        offices="office,carrier,state,time_zone,zone,lata\nCMBRIDAADS0,WEISER,ID,America/Boise,East,652",
        services="account,circuit,rate,quantity,start\nA-100,P1,port,1,2025-10-01",
    )
    import_traffic(traffic("2026-01-13", 1000), traffic("2026-01-13", 20_000, kind="terminating"))
    return made


def test_identifiers_are_on_the_bill_in_search_and_in_the_api(account, admin_client, admin_user):
    invoice = bill(account, "2026-02-01")
    printed = pdf_text(admin_client.get(link("invoices_invoice_pdf", invoice.pk)).getvalue())
    for value in (*IDENTIFIERS.values(), "USOC PT8JX"):
        assert value in printed
    header, *lines = sheets(invoice_workbook(invoice))["Lines"]
    assert (header[-1], {line[-1] for line in lines}) == ("USOC", {"", "PT8JX"})

    for typed, found in {
        "0990": "Weiser Telephone",
        "jld": "Juniper",
        "652": "CMBRID",
        "pt8jx": "Sheet 2",
    }.items():
        assert found in admin_client.get("/admin/find/", {"words": typed}).text

    api = client_of(admin_user)
    answers = "".join(
        api.get(f"/api/v1/{name}/").text for name in ("carriers", "customers", "offices", "rates")
    )
    for value in (*IDENTIFIERS.values(), "PT8JX"):
        assert f'"{value}"' in answers


def test_verify_and_the_reports_agree_with_the_bill(account, admin_user):
    report(account, 50, "2026-01-05", kind="plu", applies_to="terminating")
    invoice = bill(account, "2026-02-01")
    assert command("verify")["problems"] == []
    api = client_of(admin_user)
    days = {"first": "2026-02-01", "last": "2026-02-28"}
    revenue = api.get("/api/v1/revenue/", {"by": "jurisdiction", **days}).json()["results"]
    assert {row["name"]: row["revenue"] for row in revenue} == {
        "Intrastate": "102.80",  # 700 x 0.0058, 11.9 calls x 0.009, 7 x 0.09, 7,000 x 0.0022, 0.7 x 118
        "Local": "3.50",  # 7,000 x 0.0005
        "Interstate": "30.18",  # 300 x 0.0030, 6,300 x 0.0006, 0.3 x 85
    }
    assert all(
        row["holds"] for row in api.get("/api/v1/reconciliation/", {"month": "2026-02"}).json()["results"]
    )
    assert invoice.total == Decimal("136.48")


def test_every_line_is_explained_and_a_tier_lists_the_calls_that_it_counted(account, admin_client):
    invoice = bill(account, "2026-02-01")
    for line in invoice.lines.all():
        assert line.citation in admin_client.get(link("invoices_invoice_line", invoice.pk, line.pk)).text
    tier = invoice.lines.get(rate_code="terminating-rest")
    address = link("invoices_invoice_line", invoice.pk, tier.pk)
    assert "Those over 7,000 in a period: 7,000" in admin_client.get(address).text
    listed = admin_client.get(f"{address}calls.csv").getvalue().splitlines()
    assert len(listed) == 1 + 334  # 20,000 minutes, in calls of an hour


def test_a_filing_in_an_interstate_tariff_takes_the_fccs_notice():
    filing = draft("keystone-interstate", issued="2026-01-02", effective="2026-01-03", rates={"port": "95"})
    [finding] = findings(filing, "Notice")
    assert "47 C" in finding.message


@pytest.mark.parametrize(
    ("code", "rates", "expected"),
    [
        (
            "keystone",
            {"terminating-rest": "0.0019", "port": "128"},
            {"terminating-rest": "7.00", "port": "7.00"},
        ),
        ("keystone-interstate", {"transport": "0.0016", "port": "95"}, {"transport": "6.30", "port": "3.00"}),
    ],
)
def test_revenue_impact_knows_tiers_and_each_tariffs_own_share(account, code, rates, expected):
    bill(account, "2026-02-01")
    filing = draft(code, issued="2026-02-02", effective="2026-04-15", rates=rates)
    study = study_make(filing=filing, months=12, today=day("2026-02-02"))
    assert {
        each.label: str(each.change) for each in effects(study.lines.all(), "rate_code") if each.change
    } == expected


def overcharges(lines, **factors):
    received = ReceivedBill(
        carrier=business.carrier(),
        sender="Keystone Fiber",
        tariff=business.tariff("keystone"),
        interstate_tariff=business.tariff("keystone-interstate"),
        number=f"K-{ReceivedBill.objects.count()}",
        bill_date=date(2026, 2, 10),
        start_date=date(2026, 1, 10),
        **{name: Decimal(percent) for name, percent in factors.items()},
    )
    received_bill_load(bill=received, path=saved(f"office,rate,jurisdiction,quantity,price,amount\n{lines}"))
    faults = received_bill_check(ReceivedBill.objects.get(pk=received.pk)).faults
    return [(fault.kind, str(fault.overcharge)) for fault in faults]


def test_the_check_of_a_received_bill_knows_them(account):
    assert (
        overcharges(",information,intrastate,42000,0.09,37.80\n,transport,interstate,27000,0.0006,16.20")
        == []
    )
    assert overcharges(",information,intrastate,42000,0.09,3780.00") == [("Arithmetic", "3742.20")]
    assert overcharges(",port,interstate,1,118,118.00") == [("Rate", "33.00")]
    assert overcharges("CMBRIDAADS0,end-office-west,intrastate,1000,0.0222,22.20") == [("Rate", "16.40")]
    # 14,000 of these belong in the next tier, at 0.0009.
    assert [amount for _, amount in overcharges(",terminating-first,intrastate,21000,0.0022,46.20")] == [
        "18.20"
    ]


def test_a_customer_with_local_traffic_is_reminded_of_its_plu(mailoutbox):
    wireless = business.account("ctc", start="2025-06-10")
    report(wireless, 80, "2025-10-05", kind="plu")
    report(wireless, 20, "2026-01-01")
    reminders_send(day=day("2026-01-02"))
    [mail] = mailoutbox
    assert "PLU" in mail.subject
    assert "PIU" not in mail.subject
    report(wireless, 75, "2026-01-03", kind="plu")
    reminders_send(day=day("2026-01-25"))
    assert len(mailoutbox) == 1
