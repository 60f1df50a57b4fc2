"""A mistake is billed, mended and billed again. Expected amounts are worked out from the tariffs."""

from contextlib import nullcontext
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Order, Outage, Reduction, Service, TrunkGroup
from carriers.orders.printing import MADE_AGAIN, confirmation_letter
from carriers.orders.selectors.history import standing_steps
from carriers.orders.services import charging, circuits, correcting
from carriers.orders.services.steps import validate_and_save
from tests.support.factors import report
from tests.support.orders import Story, as_release_0_2

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

MARCH_5, MARCH_16, MARCH_24 = date(2026, 3, 5), date(2026, 3, 16), date(2026, 3, 24)
APRIL, MAY, JUNE = date(2026, 4, 1), date(2026, 5, 1), date(2026, 6, 1)
TOMORROW = timezone.localdate() + timedelta(1)
# Installing these costs 24 x 47.09 + 550.00 = 1,680.16. The order charge is 26.15, and a month 125.00.
TRUNKS = {
    "received_date": MARCH_5,
    "service_date": MARCH_24,
    "feature_group": "D",
    "trunks": 24,
    "items": [{"code": "ef-ds1"}],
}
LIABILITY = [{"kind": "liability", "day": date(2026, 3, 1), "amount": 9000}]


@pytest.fixture
def story():
    return Story("united", "2026-03-01")


def adjusted(story, day):
    """Issue the bill of that day, and give what it adjusts. The bill after it must adjust nothing."""
    story.draft(day, issue=True)
    amount = str(story.invoice.adjustments)
    story.bill(story.account.period_from(day).end, adjustments="0.00")
    return amount


def test_a_completion_date_is_corrected_on_the_line_that_it_moves(story):
    story.order(**TRUNKS, cics="0777")
    story.complete(day=date(2026, 3, 14))
    story.draft(APRIL, issue=True)
    correcting.order_closing_correct(order=story.current, day=MARCH_24, reason="Typed 14 for 24")
    assert adjusted(story, MAY) == "-41.67"  # 18/30 of 125.00 was billed, and 8/30 is owed
    assert story.account.invoices.get(bill_date=MAY).lines.filter(section="adjustments").count() == 1
    starts = [Service.objects.get(), TrunkGroup.objects.get(), story.account.cics.get(cic="0777")]
    assert {each.start_date for each in starts} == {MARCH_24}


def test_reopening_gives_back_all_that_was_billed_and_strikes_the_piu(story):
    story.order(**TRUNKS, piu=35, complete=True)
    story.draft(APRIL, issue=True)
    billed = story.invoice.total
    correcting.order_reopen(order=story.current, reason="The wrong order")
    assert adjusted(story, MAY) == str(-billed)
    assert (story.current.status, FactorReport.objects.get().state) == ("confirmed", "struck")
    with pytest.raises(Refusal, match="This is for one that is completed or cancelled"):
        correcting.order_reopen(order=story.current, reason="Again")


def test_who_was_late_decides_the_expedite(story):
    story.order(**TRUNKS | {"standard_date": MARCH_24, "service_date": date(2026, 3, 20)})
    story.complete(day=date(2026, 3, 21))
    story.draft(APRIL, issue=True)
    correcting.order_closing_correct(order=story.current, is_customer_late=True, reason="Their delay")
    assert adjusted(story, MAY) == "336.03"  # 1,680.16 x 4/20


def test_a_cancellations_cost_is_corrected():
    story = Story("ctc", "2026-03-01")
    story.order(received_date=MARCH_5, service_date=MARCH_24, items=[{"code": "ct-voice-2w-monthly"}])
    story.cancel(day=MARCH_16, cost=Decimal(0))
    story.bill(APRIL, issue=True, amounts="")
    correcting.order_closing_correct(order=story.current, cost=Decimal(5), reason="The cost came in")
    story.bill(MAY, has={"Cancellation": "5.00"})


def test_a_step_in_the_middle_is_taken_back_and_the_later_ones_stand(story):
    story.order(**TRUNKS)
    story.reschedule(day=date(2026, 3, 10), service_date=date(2026, 4, 3))
    story.cancel(day=MARCH_16)
    story.draft(APRIL, issue=True)
    confirmation, moved, _ = standing_steps(story.current)
    with pytest.raises(Refusal, match="The cancellation rests on the confirmation"):
        correcting.step_take_back(event=confirmation, reason="No")
    correcting.step_take_back(event=moved, reason="That was another order")
    assert adjusted(story, MAY) == "309.89"  # 1,680.16 x (12/20 - 12/30), less the fee of 26.15
    with pytest.raises(Refusal, match="already been taken back"):
        correcting.step_take_back(event=moved, reason="Twice")


@pytest.mark.parametrize("is_old", [False, True])
def test_what_was_ordered_is_corrected_with_its_confirmation(story, is_old):
    with as_release_0_2() if is_old else nullcontext():
        story.order(**TRUNKS)
        story.reduce(day=MARCH_16, trunks=18)
        story.complete(day=MARCH_24)
    story.draft(APRIL, issue=True)
    first = confirmation_letter(story.current)
    assert (first.dated, MADE_AGAIN in first.paragraphs) == (MARCH_16, is_old)
    correcting.order_amend(order=story.current, changes={"trunks": 20}, reason="Misread")
    assert adjusted(story, MAY) == "-113.01"  # 2 trunks were dropped and not 6: 56.51 for 169.52
    assert confirmation_letter(story.current).dated == timezone.localdate()


def test_a_confirmation_on_file_outlives_a_completion_and_a_new_rate(story):
    story.order(**TRUNKS)
    printed = confirmation_letter(story.current).pdf()
    story.complete(day=MARCH_24)
    story.confirmed_rate("ef-ds1", 130)
    assert confirmation_letter(story.current).pdf() == printed


def test_what_was_changed_by_hand_survives_a_correction(story):
    story.order(**TRUNKS, complete=True)
    Charge.objects.get(rate_code="access-order").delete()
    service = Service.objects.get()
    service.end_date = date(2026, 8, 31)
    service.save()
    for day in (date(2026, 3, 25), date(2026, 3, 26)):
        correcting.order_closing_correct(order=story.current, day=day, reason="A slip")
        assert Service.objects.values_list("start_date", "end_date").get() == (day, date(2026, 8, 31))
        assert not Charge.objects.filter(rate_code="access-order").exists()


def test_reopening_is_refused_while_something_rests_on_the_order(story):
    story.order(**TRUNKS, complete=True)
    install = story.current

    def refused(words):
        with pytest.raises(Refusal, match=words):
            correcting.order_reopen(order=install, reason="A slip")
        assert Order.objects.get(pk=install.pk).status == "completed"

    story.outage(datetime(2026, 4, 2, 8), datetime(2026, 4, 2, 12), ticket="T-1")
    refused("Outage T-1 is on C1 ef-ds1")
    Outage.objects.get().delete()
    story.order(kind="disconnect", received_date=APRIL, service_date=MAY, complete=True)
    refused("Order PON-2 was completed after Order PON-1")
    correcting.order_reopen(order=story.current, reason="A slip")
    refused("Order PON-2 names C1 ef-ds1")


def test_a_size_that_was_retyped_since_is_not_overwritten(story):
    story.order(**TRUNKS, complete=True)
    story.order(kind="disconnect", trunks=4, received_date=APRIL, service_date=MAY, complete=True)
    TrunkGroup.objects.update(trunks=30)
    with pytest.raises(Refusal, match=r"set “lines or trunks” of .* to 20"):
        correcting.order_reopen(order=story.current, reason="A slip")


def test_an_order_that_was_stored_as_completed_in_the_future_is_corrected(story, monkeypatch):
    story.order(**TRUNKS, piu=35)
    with monkeypatch.context() as patch, as_release_0_2():
        patch.setattr("accesstariff.core.db.dates.happened_fault", lambda day: "")
        story.complete(day=date(2062, 3, 24))
    correcting.order_closing_correct(order=story.current, day=MARCH_24, reason="2062")
    assert FactorReport.objects.get(state="accepted").received_date == MARCH_24


class TestFormulasFollowTheRates:
    def test_cancellation(self, story):
        story.order(**TRUNKS)
        story.cancel(day=MARCH_16)
        story.draft(APRIL, issue=True)
        story.new_price("ef-ds1-install", 450, date(2026, 3, 1))
        assert adjusted(story, MAY) == "-60.00"  # 100.00 x 12/20

    def test_expedite(self, story):
        story.order(**TRUNKS | {"standard_date": MARCH_24, "service_date": date(2026, 3, 20)}, complete=True)
        story.draft(APRIL, issue=True)
        story.new_price("ef-ds1-install", 450, date(2026, 3, 1))
        assert adjusted(story, MAY) == "-120.00"  # 100.00, and 4/20 of it

    def test_a_percentage(self, story):
        story.service(rate_code="ef-ds1", start_date=date(2025, 1, 1))
        story.order(kind="move-inside", received_date=MARCH_5, service_date=MARCH_24, complete=True)
        story.draft(APRIL, issue=True)
        story.new_price("move-same-building", 40, date(2026, 3, 1))
        assert adjusted(story, MAY) == "-55.00"  # 40% of 550.00, and not 50%

    @pytest.mark.parametrize(("estimate", "cap", "owed"), [(100, 40, "20.79"), (120, 5, "-4.79")])
    def test_engineering_passes_its_cap_either_way(self, story, estimate, cap, owed):
        """Four hours cost 130.79, and the cap is first 10% over the estimate."""
        job = {"work": "engineering", "minutes": {"basic-time": 240}, "estimate": Decimal(estimate)}
        charging.labor_record(account=story.account, day=MARCH_16, **job)
        story.draft(APRIL, issue=True)
        story.new_price("engineering-overrun-cap", cap, date(2026, 3, 1))
        assert adjusted(story, MAY) == owed

    def test_a_charge_of_release_0_2_keeps_its_amount(self, story):
        story.order(**TRUNKS)
        with as_release_0_2():
            story.cancel(day=MARCH_16)
        story.draft(APRIL, issue=True)
        story.new_price("ef-ds1-install", 450, date(2026, 3, 1))
        assert adjusted(story, MAY) == "0.00"

    def test_construction_follows_its_schedule_and_is_held_without_a_price(self, story):
        story.construction(LIABILITY, approved_date=date(2026, 3, 1), units=600, yearly_unit_amount=2)
        story.terminate(day=MARCH_16, units=100, cost=Decimal(60000))
        story.underuse(day=MARCH_24, used=300, years=1)
        story.bill(APRIL, issue=True, amounts="1500.00 100.00")  # 9,000 / 6, and (70% of 500 - 300) x 2.00
        story.built.schedule.update(amount=6000)
        story.built.yearly_unit_amount = None
        story.built.save()
        with pytest.raises(Refusal, match="has no underuse charge"):
            story.draft(MAY)
        story.built.yearly_unit_amount = 3
        story.built.save()
        assert adjusted(story, MAY) == "-450.00"  # 1,000.00 and 150.00


@pytest.mark.parametrize("is_old", [False, True])
def test_labor_is_corrected_or_taken_back_whole(story, is_old):
    job = {"day": MARCH_16, "work": "maintenance", "minutes": {"basic-time": 70}}
    with as_release_0_2() if is_old else nullcontext():
        first = charging.labor_record(account=story.account, people=20, **job)
        double = charging.labor_record(account=story.account, people=20, **job)
    story.bill(APRIL, issue=True, total="3675.20")  # 91.88 a person
    charging.job_take_back(charge=double[-1])
    charging.labor_correct(charge=first[-1], people=2, **job)
    assert adjusted(story, MAY) == "-3491.44"  # 183.76 is owed
    with pytest.raises(Refusal, match="already been taken back"):
        charging.job_take_back(charge=double[0])


@pytest.mark.parametrize("is_old", [False, True])
def test_a_termination_gives_its_units_and_its_payments_back(story, is_old):
    payments = {"day": date(2026, 3, 20), "amount": 300, "months": 12}
    story.construction([*LIABILITY, payments], approved_date=date(2026, 3, 1), units=3600)
    with as_release_0_2() if is_old else nullcontext():
        story.terminate(day=MARCH_5, units=1200, cost=Decimal(60000))
        story.terminate(day=MARCH_16, units=2400, cost=Decimal(60000))
    story.bill(APRIL, issue=True, amounts="3000.00 6000.00")
    first, second = Charge.objects.order_by("pk")
    with pytest.raises(Refusal, match="The termination of 2026-03-16 rests on this one"):
        charging.job_take_back(charge=first)
    charging.construction_charge_correct(charge=second, day=MARCH_16, units=240, cost=Decimal(60000))
    assert adjusted(story, MAY) == "-5100.00"  # 600.00 for 6,000.00, and March's payment


class TestCertificates:
    @pytest.fixture
    def story(self):
        story = Story("ctc", "2026-03-01")
        story.contract(rate_code="ct-ds1-monthly", amount=240, start_date=date(2025, 1, 1))
        story.service(rate_code="ct-ds1-monthly", quantity=2, start_date=date(2025, 1, 1))
        return story

    def test_one_is_corrected_and_then_taken_back(self, story):
        story.interstate(received_date=date(2026, 3, 7))
        story.draft(APRIL, issue=True)
        with pytest.raises(ValidationError, match="rests on this quantity"):
            validate_and_save(Service(**Service.objects.values().get() | {"quantity": 3}))
        circuits.certificate_correct(reduction=Reduction.objects.get(), signed_by="X", received_date=MARCH_16)
        assert adjusted(story, MAY) == "144.00"  # 9/30 of 480.00
        circuits.certificate_take_back(reduction=Reduction.objects.get())
        assert adjusted(story, JUNE) == "1200.00"  # the rest of March, April and May

    def test_mixed_use_is_taken_back_latest_first(self, story):
        story.mixed_use(day=MARCH_5, channels=6)
        story.mixed_use(day=MARCH_16, channels=2)
        with pytest.raises(Refusal, match="mixed use after 2026-03-15” rests on this"):
            circuits.certificate_take_back(reduction=Reduction.objects.first())


class TestPiu:
    def reach(self, story, group):
        order = TRUNKS | {"feature_group": group, "trunks": 1, "items": [], "circuit": group}
        story.order(**order, piu=90, complete=True)
        return FactorReport.objects.latest("pk").service

    def test_it_governs_its_own_feature_group(self):
        story = Story("ctc", "2026-03-01", piu=35)
        assert [self.reach(story, group) for group in "BD"] == ["fgb", "fgd"]

    @pytest.mark.parametrize(
        ("facility_piu", "installation"),
        [(None, "29.01"), (40, "174.08")],  # 290.13 x 10%, and x 60%: CTC 2.3.9(A)(1) and 2.3.10(A)
    )
    def test_it_splits_its_own_installation_unless_facilities_have_a_piu(self, facility_piu, installation):
        story = Story("ctc", "2026-03-01", piu=0)
        if facility_piu:
            report(story.account, facility_piu, "2026-03-02", applies_to="facility")
        self.reach(story, "B")
        story.bill(APRIL, has={"installation": installation})

    def test_it_splits_its_own_monthly_charges_and_their_outage_credit(self):
        story = Story("united", "2026-03-01", piu=0)
        story.service(rate_code="ef-ds1", circuit="OTHER", start_date=date(2026, 1, 1))
        story.order(**TRUNKS | {"feature_group": "B"}, piu=90, complete=True)
        story.outage(datetime(2026, 3, 25), datetime(2026, 3, 31))
        # The other circuit pays 125.00 whole, and this one 10% of that. Six days out are 6/30 of its 12.50.
        story.bill(APRIL, has={"in advance": "137.50", "Outage credit": "-2.50"})

    def test_it_governs_the_account_where_that_has_nothing_else(self):
        assert self.reach(Story("ctc", "2026-03-01", piu=35), "D") == ""

    def test_an_accounts_first_piu_governs_all_of_it(self):
        assert self.reach(Story("united", "2026-03-01", piu=None), "B") == ""


@pytest.mark.parametrize("day", [TOMORROW, date(1, 1, 1)], ids=["tomorrow", "year 1"])
def test_nothing_has_happened_on_a_day_that_cannot_be(story, day):
    def refused(step, **values):
        with pytest.raises((Refusal, ValidationError), match=r"has not come yet|between the years"):
            step(**values)

    refused(story.order, received_date=day, service_date=TOMORROW, confirm=False)
    story.order(**TRUNKS, confirm=False)
    refused(story.confirm, day=day)
    story.confirm(MARCH_5)
    for step in (story.complete, story.cancel, story.reduce):
        refused(step, day=day)
    refused(story.reschedule, day=day, service_date=TOMORROW)
    refused(story.redesign, day=day, options="SS7")
    refused(story.labor, day=day, work="maintenance", minutes={"basic-time": 70})
    refused(story.charge, rate_code="pic-change", incurred_date=day)
    refused(story.service, rate_code="ef-ds1", start_date=MARCH_5, renewal_declined_date=day)
    refused(story.interstate, received_date=day)
    refused(story.exemption, category="", effective_date=day, received_date=MARCH_5)
    refused(story.mixed_use, channels=2, day=day)
    refused(story.outage, reported=datetime(2026, 3, 5), restored=datetime.combine(day, time(12)))
    refused(story.construction, schedule=[], approved_date=day)
    story.construction([], approved_date=MARCH_5)
    refused(story.terminate, day=day, units=1, cost=Decimal(1))
