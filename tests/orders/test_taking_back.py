"""Every step of every worked case can be taken back without a trace, and taken again to the same end."""

from contextlib import contextmanager
from unittest.mock import ANY

import pytest
from django.db import transaction

from carriers.accounts.models import AccountCic
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Order, OrderEvent, OrderItem, Reduction, Service, TrunkGroup
from carriers.orders.services.correcting import step_correct, step_take_back
from tests.orders.test_cases import CASES
from tests.support.orders import Story, as_release_0_2

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

OF_CHARGES = ("pk", "incurred_date", "rate_code", "quantity", "percent", "amount", "description")


def records():
    models = (Order, OrderItem, Service, Reduction, TrunkGroup, AccountCic)
    reports = FactorReport.objects.filter(state="accepted")
    return {
        **{model.__name__: list(model.objects.order_by("pk").values()) for model in models},
        "Charge": list(Charge.objects.order_by("pk").values(*OF_CHARGES)),
        "FactorReport": list(reports.values("pk", "percent", "received_date", "applies_to", "service")),
    }


@contextmanager
def then_rolled_back():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def undone_and_redone(step):
    def take(story, *args, **values):
        before = records()
        # A lapse was two events then, and no trunks were recorded apart.
        if step is not Story.lapse and not story.has_young_trunks:
            with then_rolled_back():
                with as_release_0_2():
                    step(story, *args, **values)
                check_last_step(before, is_from_0_2=True)
        step(story, *args, **values)
        check_last_step(before)

    return take


def check_last_step(before, is_from_0_2=False):
    after = records()
    if is_from_0_2:  # Taken again, the step also records what that release did not.
        for service in after["Service"]:
            service["feature_group"] = ANY
    with then_rolled_back():
        step_take_back(event=OrderEvent.objects.last(), reason="A slip")
        assert records() == before
    with then_rolled_back():
        step_correct(event=OrderEvent.objects.last(), changes={}, reason="No slip after all")
        assert records() == after


class DoubtfulStory(Story):
    has_young_trunks = False
    reschedule = undone_and_redone(Story.reschedule)
    redesign = undone_and_redone(Story.redesign)
    reduce = undone_and_redone(Story.reduce)
    complete = undone_and_redone(Story.complete)
    cancel = undone_and_redone(Story.cancel)
    lapse = undone_and_redone(Story.lapse)


def has_later_step(case):
    words = {word for step in case["steps"] for word in step}
    is_completed = any(step.get("order", {}).get("complete") for step in case["steps"])
    return is_completed or words & vars(DoubtfulStory).keys()


@pytest.mark.parametrize("case", [*filter(has_later_step, CASES)], ids=lambda case: case["case"])
def test_each_step(case):
    story = DoubtfulStory(**case["account"])
    story.has_young_trunks = any("trunks" in step for step in case["steps"])
    for step in case["steps"]:
        if step.keys().isdisjoint({"bill", "quote", "record"}):
            story.play(step)
