"""Mended factors reach the bills that they governed, and the pages say so."""

from decimal import Decimal

import pytest
from django.utils.html import strip_tags

from accesstariff.core.links import link
from audits.factors.selectors.measures import piu_chart
from audits.factors.services import audit_step_correct
from carriers.jurisdiction.services import report_correct, report_restore, report_withdraw
from carriers.jurisdiction.services.steps import ladder_step_record, step_undo
from tests.support.billing import bill
from tests.support.business import account, day
from tests.support.factors import opened, report, report_request, take, traffic

pytestmark = pytest.mark.django_db

# Under ctc a terminating minute costs 0.01867 + 0.01867 + 0.01716. Each is rounded, so 1,000 minutes cost:
#   PIU 85: 2.80 + 2.80 + 2.57 = 8.17        PIU 35: 12.14 + 12.14 + 11.15 = 35.43
#   PIU 50: 9.34 + 9.34 + 8.58 = 27.26       PIU 0: 54.50


@pytest.fixture
def made():
    made = account(piu=0)
    traffic(made, 2, {"unknown": 1000})
    return made


def words(client, address):
    return " ".join(strip_tags(client.get(address).text).split())


def why(client, invoice):
    return words(client, link("factors_comparison_explain", invoice.account_id, bill=invoice.bill_date))


def test_why_these_factors_tells_what_governed_what_it_became_and_where_it_was_adjusted(made, admin_client):
    wrong = report(made, 85, "2026-01-05")
    first = bill(made, "2026-02-01")
    assert "corrected after" not in why(admin_client, first)

    report_correct(report=wrong, changes={"percent": Decimal(35)}, reason="Misread")
    page = why(admin_client, first)
    assert "Terminating minutes PIU 85% PIU 35%" in page
    assert "Terminating minutes PIU 85% The customer" in page
    assert "The next bill adjusts it by $27.26." in page

    second = bill(made, "2026-03-01")
    assert f"{second} adjusted it by $27.26. Nothing is waiting" in why(admin_client, first)
    assert "corrected after" not in why(admin_client, second)

    chart = piu_chart(made).series
    assert (chart["Reported"], chart["Billed"]) == ([35, 35], [85, 35])

    line = admin_client.get(link("invoices_invoice_line", first.pk, first.lines.first().pk))
    ((factor, address),) = line.context["factors"]
    assert factor.percent == 85
    assert all(
        said in words(admin_client, address) for said in ("Corrected to PIU 35%", "PIU 85,", "Misread")
    )


def test_a_struck_report_never_counted(made, admin_client):
    wrong = report(made, 85, "2026-01-05")
    first = bill(made, "2026-02-01")
    report_withdraw(report=wrong, reason="Another account's", in_error=True)
    assert "It governed the bill as issued. It was entered in error." in why(admin_client, first)
    assert bill(made, "2026-03-01").adjustments == Decimal("46.33")


def test_a_bill_issued_during_a_wrong_withdrawal_is_corrected(made):
    right = report(made, 85, "2026-01-05")
    report_withdraw(report=right, reason="A slip")
    bill(made, "2026-02-01")
    report_restore(report=right, reason="It was right")
    assert bill(made, "2026-03-01").adjustments == Decimal("-46.33")


def test_an_undone_designation_is_taken_off_the_bill_that_it_governed(made):
    request = report_request(made, "2026-01-20")
    for name, on in (("letter", "2026-01-20"), ("designated", "2026-02-20")):
        ladder_step_record(request=request, name=name, day=day(on), today=day(on), is_own_letter=True)
    assert bill(made, "2026-03-01").usage == Decimal("27.26")
    step_undo(case=request, name="designated")
    assert bill(made, "2026-04-01").adjustments == Decimal("27.24")


def test_a_corrected_result_of_an_audit_is_adjusted_once(made):
    bill(made, "2026-03-01")
    audit = opened(made)
    take(audit, "started", "2026-03-02", auditor="company")
    take(audit, "completed", "2026-03-05", percent=Decimal(85))
    take(audit, "furnished", "2026-03-05", is_own_letter=True)
    take(audit, "applied", "2026-03-21")
    assert bill(made, "2026-04-01").adjustments == 2 * Decimal("-46.33")
    on = day("2026-03-05")
    audit_step_correct(audit=audit, name="completed", day=on, today=on, percent=Decimal(35), reason="Misread")
    assert [bill(made, on).adjustments for on in ("2026-05-01", "2026-06-01")] == [2 * Decimal("27.26"), 0]
