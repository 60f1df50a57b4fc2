from decimal import Decimal

import pytest

from accesstariff.core.links import link
from audits.impact.selectors import effects, whole_effect
from audits.impact.services import study_make
from billing.runs.services import account_bill
from carriers.orders.models import Service
from tests.support import business, calls
from tests.support.business import day
from tests.support.downloads import sheets
from tests.support.filings import DRAFTING, accepted, draft, paste

pytestmark = pytest.mark.django_db


@pytest.fixture
def account():
    """100 peak minutes in January, which is billed, and 200 in February, which is not."""
    account = business.account()
    business.office()
    Service.objects.create(account=account, rate_code="ct-voice-2w-monthly", start_date="2025-01-01")
    calls.imported({"seconds": "6000"}, {"start": "2026-02-11 10:00:00", "seconds": "12000"})
    account_bill(account=account, day=day("2026-02-01"), issue=True)
    return account


def study(rates, months=12):
    filing = draft(number="26-9", issued="2026-03-02", effective="2026-04-15", rates=rates)
    return study_make(filing=filing, months=months, today=day("2026-03-02"))


def changes(made, by):
    return {effect.label: str(effect.change) for effect in effects(made.lines.all(), by) if effect.change}


def test_past_usage_and_services_are_priced_under_the_draft(account):
    made = study({"switching-ls2": "0.01", "ct-voice-2w-monthly": "40.00"})
    # 1.00 + 2.00 in place of 1.87 + 3.73, and two months of 40.00 in place of 36.47.
    assert changes(made, "rate_code") == {"switching-ls2": "-2.60", "ct-voice-2w-monthly": "7.06"}
    assert changes(made, "account__customer__name") == {"Juniper Long Distance": "4.46"}
    billed = account.invoices.get()
    assert whole_effect(made.lines.filter(bill_date=billed.bill_date)).present == billed.total


def test_only_the_last_months_and_only_this_filings_change_count(account):
    accepted(draft(effective="2026-02-20", rates={"switching-ls2": "0.015"}))
    assert changes(study({"switching-ls2": "0.01"}, months=1), "month") == {day("2026-03-01"): "-1.00"}


def test_a_period_that_cannot_be_priced_is_named_and_never_zero(account, admin_client):
    made = study({"switching-ls2": "unknown"})
    page = admin_client.get(made.get_absolute_url())
    assert "A-100, 2 periods. With the filing: Rate switching-ls2" in page.text
    assert not page.context["chart"]


def test_the_workbook_and_the_warning_after_an_edit(account, admin_client):
    made = study({"switching-ls2": "0.01"})
    content = admin_client.get(link("impact_study_workbook", made.pk)).content
    book = sheets(content)
    assert list(book) == ["By customer", "By rate", "By month", "Detail"]
    assert ["Local switching LS2, premium; FGC and FGD", 5.6, 3, -2.6, -46.4] in book["By rate"]
    assert "has changed since" not in admin_client.get(made.get_absolute_url()).text
    paste(made.filing, "rate,amount\nswitching-ls2,0.02")
    assert "has changed since" in admin_client.get(made.get_absolute_url()).text


def test_a_limited_user_sees_only_their_carriers_money(account, client):
    made, other = study({"switching-ls2": "0.01"}), business.carrier("OTHER")
    made.filing.tariff.carriers.set([account.carrier, other])
    client.force_login(business.staff("other", *DRAFTING, carriers=[other]))
    page = client.get(made.get_absolute_url())
    assert page.context["whole"].present == Decimal(0)
    assert "Juniper" not in page.text
