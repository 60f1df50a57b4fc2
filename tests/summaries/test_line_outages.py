"""Under `united` (2.4.4.B.2), an unmeasured two-way FGA line costs $41.90 a month at a PIU of 0.

1,629 originating minutes pay $23.52 and $2.48, and 1,451 terminating ones $1.71, $11.98 and $2.21.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils.timezone import make_aware

from accesstariff.core.links import link
from billing.summaries.models import LineOutage, UnmeasuredLine
from carriers.orders.models import Outage
from carriers.orders.services.outages import outage_record
from tests.support import business
from tests.support.billing import bill
from tests.support.mending import post_agreeing


@pytest.fixture
def account(db):
    return business.account("united")


def lines(account, office, quantity=1, circuit="FGA-1"):
    return UnmeasuredLine.objects.create(
        account=account,
        office=office,
        circuit=circuit,
        feature_group="fga",
        quantity=quantity,
        start_date=date(2025, 12, 1),
    )


def outage(line, minutes, reported="2026-01-05 09:00", **fields):
    start = make_aware(datetime.fromisoformat(reported))
    made = LineOutage(line=line, reported_at=start, restored_at=start + timedelta(minutes=minutes), **fields)
    made.full_clean()
    made.save()
    return made


@pytest.mark.parametrize(("minutes", "credit"), [(1439, "0.00"), (2160, "1.40"), (2161, "2.79")])
def test_each_day_or_major_fraction_earns_a_thirtieth(account, office, minutes, credit):
    outage(lines(account, office), minutes)
    assert bill(account, "2026-02-01").recurring == -Decimal(credit)


def test_only_the_lines_that_were_out_and_their_intrastate_share_count(office):
    account = business.account("united", piu=50)
    lines(account, office, 2, "FGA-2")
    outage(lines(account, office, 3), 2161)
    assert bill(account, "2026-02-01").recurring == Decimal("-1.40")


def test_a_tariff_that_credits_only_monthly_rates_gives_none_and_the_screen_says_so(office, admin_client):
    """ctc 2.4.3(B)(1)."""
    out = outage(lines(business.account("ctc"), office), 2161)
    assert bill(out.account, "2026-02-01").total == Decimal("167.85")
    assert "gives no credit on assumed minutes" in admin_client.get(out.get_absolute_url()).text


def test_an_excluded_cause_earns_nothing(account, office):
    outage(lines(account, office), 2161, cause="customer negligence")
    assert bill(account, "2026-02-01").recurring == 0


def test_a_period_credits_a_month_at_most(account, office):
    line = lines(account, office)
    outage(line, 20 * 1440, "2025-12-15 09:00")
    outage(line, 20 * 1440, "2026-01-06 09:00")
    assert bill(account, "2026-02-01").total == 0


def test_one_entered_on_the_screen_after_its_bill_adjusts_the_next(account, office, admin_client):
    line = lines(account, office)
    bill(account, "2026-02-01")
    times = {"reported_at_0": "2026-01-05", "reported_at_1": "09:00"}
    times |= {"restored_at_0": "2026-01-06", "restored_at_1": "21:01"}
    form = {"line": line.pk, "quantity": 1, **times}
    saved = post_agreeing(admin_client, link("summaries_lineoutage_add"), form, follow=False)
    assert saved.status_code == 302
    assert bill(account, "2026-03-01").adjustments == Decimal("-2.79")


def test_a_line_cannot_be_out_twice_at_once(account, office):
    line = lines(account, office)
    outage(line, 2161)
    with pytest.raises(ValidationError, match="only 0 working"):
        outage(line, 60, "2026-01-06 09:00")


@pytest.fixture
def cheap_line(office):
    """Under `united`, whose floor is $1: 162.9 intrastate minutes at $0.014441 and $0.00152 are $2.60."""
    line = lines(business.account("united", piu=90), office)
    line.calling = "originating"
    line.save()
    return line


@pytest.mark.parametrize(("ticket", "credit"), [("T-2", "0.00"), ("T-1", "1.22")])
def test_outages_with_one_ticket_meet_the_floor_together(cheap_line, ticket, credit):
    outage(cheap_line, 7 * 1440, ticket="T-1")
    outage(cheap_line, 7 * 1440, "2026-01-15 09:00", ticket=ticket)
    invoice = bill(cheap_line.account, "2026-02-01")
    assert (invoice.usage, invoice.recurring) == (Decimal("2.60"), -Decimal(credit))


@pytest.mark.parametrize(("ticket", "credit"), [("T-2", "0.00"), ("T-1", "1.15")])
def test_a_service_and_a_line_with_one_ticket_meet_the_floor_together(cheap_line, ticket, credit):
    """The line earns $0.61. Five days of the intrastate tenth of $32.45 are $0.54."""
    account, start = cheap_line.account, outage(cheap_line, 7 * 1440, ticket="T-1").reported_at
    service = account.services.create(
        circuit="EF-1", rate_code="ef-vg-2w", quantity=1, start_date=date(2025, 12, 1)
    )
    times = {"reported_at": start, "restored_at": start + timedelta(days=5)}
    outage_record(outage=Outage(account=account, ticket=ticket, **times), services=[service])
    credits = bill(account, "2026-02-01").lines.filter(description__startswith="Outage credit")
    assert sum(line.amount for line in credits) == -Decimal(credit)


def test_a_credit_under_the_floor_uses_up_none_of_the_cap(cheap_line):
    outage(cheap_line, 1440, "2025-12-31 09:00")
    outage(cheap_line, 30 * 1440, "2026-01-01 10:00")
    invoice = bill(cheap_line.account, "2026-02-01")
    assert invoice.recurring == -invoice.usage < 0
