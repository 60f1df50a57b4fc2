"""An issued bill never changes; what alters its period reaches the next bill."""

from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from carriers.directory.models import OfficeChange
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Service
from tests.support import business
from tests.support.billing import bill, correct_rates, import_traffic, traffic
from tests.support.business import day


@pytest.fixture
def account(db):
    """Billed for 1,000 peak minutes at PIU 0: 18.67 + 18.67 + 17.16."""
    business.office()
    account = business.account("ctc")
    import_traffic(traffic("2026-01-13", 1000))
    assert bill(account, "2026-02-01").total == Decimal("54.50")
    return account


def report(account, percent, **fields):
    FactorReport.objects.create(account=account, percent=percent, received_date="2026-01-02", **fields)


def test_late_calls_are_billed_once_with_the_factors_of_their_own_bill(account):
    report(account, 50)
    import_traffic(traffic("2026-01-14", 1000))
    invoice = bill(account, "2026-03-01")
    assert invoice.adjustments == Decimal("54.50")
    assert {line.quantity for line in invoice.lines.all()} == {1000}
    assert bill(account, "2026-04-01").adjustments == 0


def test_a_corrected_rate_is_put_right_and_can_be_put_back(account):
    correct_rates("ctc", {"ccl-originating": "0.02"})
    assert bill(account, "2026-03-01").adjustments == Decimal("2.84")
    correct_rates("ctc", {"ccl-originating": None})
    assert bill(account, "2026-04-01").adjustments == Decimal("-20.00")
    correct_rates("ctc", {"ccl-originating": "0.01716"})
    assert bill(account, "2026-05-01").adjustments == Decimal("17.16")


def test_a_new_report_does_not_reach_back_and_an_audited_factor_does(account):
    report(account, 50)
    assert bill(account, "2026-03-01").adjustments == 0
    report(account, 100, source="audit", locked_from="2026-01-01", locked_through="2026-12-31")
    assert bill(account, "2026-04-01").adjustments == Decimal("-54.50")


def test_a_service_entered_late_is_charged_from_its_start(account):
    Service.objects.create(account=account, rate_code="special-surcharge", start_date="2026-01-17")
    invoice = bill(account, "2026-03-01")
    assert (invoice.adjustments, invoice.recurring) == (Decimal("37.50"), Decimal("25.00"))


def test_two_drafts_of_one_run_do_not_both_carry_a_correction(account):
    import_traffic(traffic("2026-01-14", 1000))
    bill(account, "2026-04-01", issue=False)
    assert [str(each.adjustments) for each in account.invoices.order_by("bill_date")] == [
        "0.00",
        "54.50",
        "0.00",
    ]


@pytest.mark.parametrize(("mailed", "recovered"), [("2026-03-10", "5.46"), ("2026-03-12", "0.00")])
def test_nothing_is_billed_past_the_limitation_period(db, mailed, recovered):
    # CTC case 3 (2.4.1(B), Sheet 45): on 2026-03-10, a charge of 2024-03-11 can be recovered and one of
    # 2024-03-08 cannot.
    business.office()
    account = business.account("ctc", start="2024-02-10")
    bill(account, "2026-02-10")
    import_traffic(traffic("2024-03-08", 500), traffic("2024-03-11", 100))
    assert bill(account, mailed).adjustments == Decimal(recovered)


def test_a_developed_piu_is_frozen_once_billed(db):
    business.office()
    account = business.account("sprint", start="2026-03-05")
    import_traffic(
        traffic("2026-03-10", 60, place="intrastate"), traffic("2026-03-10", 40, place="interstate")
    )
    assert bill(account, "2026-04-05").summary["originating"]["intrastate"] == 60
    import_traffic(
        traffic("2026-03-11", 900, place="interstate"), traffic("2026-04-14", 100, place="interstate")
    )
    assert bill(account, "2026-05-05").summary["originating"]["intrastate"] == 60


def test_an_office_that_moves_is_priced_by_the_miles_of_each_day(db):
    tandem = business.office("BOISIDAA01T")
    office = business.office(v=7030, h=7810, tandem=tandem)
    account = business.account("united")
    OfficeChange.objects.create(office=office, effective_date="2026-01-15", v=7060, h=7841, tandem=tandem)
    import_traffic(traffic("2026-01-14", 1000, route="tandem"), traffic("2026-01-15", 1000, route="tandem"))
    lines = bill(account, "2026-02-01").lines.filter(rate_code="tst-8-25-mile")
    assert [(line.multiplier, str(line.amount)) for line in lines] == [("10 mi", "0.22"), ("23 mi", "0.51")]

    office.refresh_from_db()
    with pytest.raises(ValidationError, match="through 2026-01-31 are billed"):
        OfficeChange(office=office, effective_date=day("2026-01-20")).full_clean()
