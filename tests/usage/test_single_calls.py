"""Legs of one call, calls that ran away, and calls that staff set aside."""

from datetime import date
from itertools import permutations

import pytest

from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile, StruckCall
from billing.usage.rules.totals import Counts
from billing.usage.selectors import suspended, usage_totals
from billing.usage.selectors.totals import counts_of
from billing.usage.services import (
    Replacement,
    call_bring_back,
    call_set_aside,
    file_back_out,
    files_replace,
    profile_start,
)
from tests.support.calls import ALWAYS, billed_seconds, calls_text, imported, saved

RANG = {"call_id": "7", "called": "8005550101", "seconds": "0"}
ALSO_RANG = RANG | {"called": "8005550102"}
ANSWERED = RANG | {"seconds": "600"}
RUNAWAY = {"call_id": "9", "seconds": "302400"}


def queries(account):
    return sum(total.queries for total in usage_totals(account, [ALWAYS]))


def test_unanswered_legs_beside_an_answered_one_are_excluded(account):
    assert imported(RANG, ALSO_RANG, RANG, ANSWERED).counts == Counts(accepted=1, excluded=3)
    assert imported(RANG, ANSWERED).counts == Counts(duplicates=1, excluded=1)
    assert (billed_seconds(account), queries(account)) == (600, 1)


@pytest.mark.parametrize("legs", list(permutations([RANG, ALSO_RANG, ANSWERED]))[::2])
def test_legs_may_come_in_any_order_of_files(account, legs):
    done = {leg["seconds"]: imported(leg) for leg in legs}
    assert done["600"].counts == Counts(accepted=1)
    assert counts_of(CallFile.objects.all()) == Counts(accepted=1, excluded=2)
    assert (billed_seconds(account), queries(account)) == (600, 1)

    file_back_out(file=done["600"].files[0], reason="Another switch's")
    assert (billed_seconds(account), queries(account)) == (0, 1)


def test_a_call_stays_aside_however_it_comes_again_until_it_is_brought_back(account):
    [file] = imported({}, RUNAWAY).files
    call_set_aside(file=file, row=3, reason="Its end was lost")
    assert (billed_seconds(account), counts_of([file])) == (60, Counts(accepted=1, excluded=1))
    with pytest.raises(Refusal, match="set aside already"):
        call_set_aside(file=file, row=3, reason="Twice")

    assert imported(RUNAWAY).counts == Counts(excluded=1)
    files_replace(Replacement(files=[file]), reason="Once more")
    assert billed_seconds(account) == 60

    call = StruckCall.objects.get()
    assert (call.day, call.account) == (date(2026, 1, 14), account)
    assert call_bring_back(call=call, reason="It was a conference")
    assert billed_seconds(account) == 60 + 302400
    with pytest.raises(Refusal, match="brought back already"):
        call_bring_back(call=call, reason="Twice")


def test_the_switchs_correction_takes_the_place_of_a_call_set_aside(account):
    [file] = imported(RUNAWAY).files
    imported(RUNAWAY | {"seconds": "300"})
    assert call_set_aside(file=file, row=2, reason="Corrected") == 1
    assert (billed_seconds(account), suspended().count()) == (300, 0)
    assert not call_bring_back(call=StruckCall.objects.get(), reason="A mistake")
    assert billed_seconds(account) == 300


def test_a_call_stays_aside_when_a_new_reading_moves_its_start(account):
    [file] = imported({}, RUNAWAY).files
    call_set_aside(file=file, row=3, reason="Its end was lost")
    profile = profile_start(name="Switch", sample=saved(calls_text({})))
    for zone in ("UTC", "Asia/Tokyo"):
        profile.time_zone = zone
        profile.save()
        [file] = files_replace(Replacement(files=[file], profile=profile), reason="The zone").after.files
        assert billed_seconds(account) == 60
    assert call_bring_back(call=StruckCall.objects.get(), reason="It was real")
