from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from accesstariff.core.links import link
from audits.impact.selectors import effects, staleness, whole_effect
from audits.impact.services import study_make
from billing.runs.services import account_bill
from carriers.orders.models import Service
from tests.support import business, calls
from tests.support.business import day
from tests.support.downloads import sheets
from tests.support.filings import DRAFTING, accepted, draft, findings, paste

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


def test_a_study_says_how_many_months_of_calls_it_had(account, admin_client):
    Service.objects.create(
        account=business.account(number="A-200", cic="0702"),
        rate_code="ct-voice-2w-monthly",
        start_date="2026-01-01",
    )
    filing = draft(
        number="26-9", issued="2026-05-02", effective="2026-06-15", rates={"switching-ls2": "0.01"}
    )
    made = study_make(filing=filing, months=12, today=day("2026-05-02"))
    said = "It had calls for 2 of the 12 months asked for, on the bills of February 2026 to March 2026."
    assert f"{said} Account A-200 has none." in admin_client.get(made.get_absolute_url()).text
    book = sheets(admin_client.get(link("impact_study_workbook", made.pk)).content)
    assert book["By customer"][-1][0].startswith(said)


def edited(record, **fields):
    vars(record).update(fields)
    record.save()


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (lambda _: accepted(draft(rates={"late-payment": "12"})), "the accepted sheets"),
        (lambda _: business.federal_rates("ctc", {"switching-ls2": "0.02"}), "the accepted sheets"),
        (lambda _: calls.imported({"start": "2026-02-12 10:00:00"}), "the imported calls"),
        (lambda account: edited(account, piu=30), ": accounts."),
        (lambda _: Service.objects.get().delete(), ": services."),
        (lambda account: edited(account, email="new@juniper.example"), ""),
        (lambda _: business.federal_rates("sprint", {"local-switching-direct-term": "0"}), ""),
    ],
)
def test_a_study_says_when_it_is_out_of_date_and_why(account, event, cause):
    made = study({"switching-ls2": "0.01"})
    assert findings(made.filing, "Revenue impact") == []
    event(account)
    assert [cause in each.message for each in findings(made.filing, "Revenue impact")] == [True] * bool(cause)


def test_a_study_is_out_of_date_once_another_period_ends(account):
    made = study({"switching-ls2": "0.01"})
    assert "another has ended" in staleness(made, timezone.localdate() + timedelta(31))
