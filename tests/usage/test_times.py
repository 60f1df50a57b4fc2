"""Starts and lengths as switches write them. The office is in America/Boise."""

import pytest
from django.core.exceptions import ValidationError

from billing.usage.models import Profile
from billing.usage.rules.totals import Counts
from billing.usage.selectors import suspended
from billing.usage.services import profile_start, usage_import
from tests.support.calls import calls_text, imported, saved
from tests.support.readings import as_release_0_2_stored, read

STARTS = [
    *("Thu Jan 15 10:00:00 2026", "Thu Jan 15 10:00:00 MST 2026", "Thu Jan 15 17:00:00 UTC 2026"),
    *("Thu, 15 Jan 2026 17:00:00 +0000", "Thu, 15 Jan 2026 12:00:00 -0500 (EST)", "15 Jan 2026 09:00 PST"),
    *(
        "Thursday, January 15, 2026 at 10:00 AM",
        "Thursday, 15-Jan-26 17:00:00 GMT",
        "2026-01-15 13:00:00 EDT",
    ),
    *("Thu Jan 15 2026 10:00:00 GMT-0700 (Mountain Standard Time)", "2026-01-15 10:00:00 -0700 MST"),
    *(
        "2026-01-15 11:00:00 America/Chicago",
        "2026-01-15T10:00:00-07:00[America/Boise]",
        "2026-01-15 10:00 UTC-7",
    ),
    *("*10:00:00.000 MST Thu Jan 15 2026", "15/Jan/2026:10:00:00 -0700", "15-JAN-26 10.00.00.000000 AM"),
    *(
        "2026-01-15-10.00.00",
        "2026-01-15_10:00:00",
        "2026-01-15 10:00:00,000",
        "2026-01-15T17:00:00.000000000Z",
    ),
    *("20260115100000", "20260115100000.000", "20260115100000000", "20260115T170000Z", "20260115 100000"),
    *("2026-01-15 17:00:00 (UTC)", "2026-01-15 12:00:00 (EST)"),
    *("1768496400", "1768496400.000", "1768496400000", "1768496400000000"),
]
FIRST, SECOND = ({"start": f"2025-11-02T{hour}:30:00Z"} for hour in ("07", "08"))  # both 01:30 in Boise


def with_profile(calls, **settings):
    path = saved(calls_text(*calls))
    profile_start(name="Switch", sample=path)
    Profile.objects.update(**settings)
    return usage_import(path=path, profile=Profile.objects.get())


def test_the_usual_starts_need_no_profile(account):
    imported(*({"start": text, "call_id": str(at)} for at, text in enumerate(STARTS)))
    found = {STARTS[int(at)]: str(start) for at, start in read(account, "Call ID", "Start")}
    assert found == dict.fromkeys(STARTS, "2026-01-15 10:00:00")


def test_a_fraction_and_a_padded_day_are_kept(account):
    imported(
        *({"start": text} for text in ("20260115100500.314", "1768496400250", "Mon Jan  5 10:00:00 2026"))
    )
    assert list(map(str, read(account, "Start"))) == [
        *("2026-01-15 10:05:00.314000", "2026-01-15 10:00:00.250000", "2026-01-05 10:00:00")
    ]


def test_a_start_that_could_mean_two_things_is_suspended(account):
    unclear = [
        "2026-01-15 10:00:00 IST",
        "2026-01-15 10:00:00 Mars/Olympus",
        "260115100000",
        "Jan 15 10:00:00",
    ]
    assert imported(*({"start": text} for text in unclear)).counts == Counts(suspended=4)


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        ("%d.%m.%Y %Hh%M", "15.01.2026 10h00"),
        ("%Y%j %H%M %z", "2026015 1200 -0500"),
        ("%d.%m.%Y %H:%M UTC", "15.01.2026 17:00 UTC"),
        ("%Y%m%dT%H%MZ", "20260115T1700Z"),
        ("%d.%m.%Y %H:%M %Z", "15.01.2026 12:00 EST"),
    ],
)
def test_a_profile_takes_any_other_pattern(account, pattern, text):
    with_profile([{"start": text}], time_pattern=pattern)
    assert str(*read(account, "Start")) == "2026-01-15 10:00:00"


@pytest.mark.parametrize("pattern", ["%d %m %H:%M", "%Y-%m-%d %I:%M", "%Y-%m-%d %H:%M %Q", "%Y %y%m%d %H%M"])
def test_a_pattern_that_tells_no_time_is_refused(db, pattern):
    with pytest.raises(ValidationError, match="time_pattern"):
        Profile(name="Switch", time_pattern=pattern).full_clean()


@pytest.mark.parametrize("more", [{}, {"call_id": "7"}])
def test_the_two_half_past_ones_of_an_autumn_night_are_two_calls(account, more):
    assert imported(FIRST | more, SECOND | more).counts == Counts(accepted=2)
    assert imported(SECOND | more, {"start": "2025-11-02 01:30:00"} | more).counts == Counts(duplicates=2)


def test_a_start_on_the_offices_clock_may_be_either(account):
    imported({"start": "2025-11-02 01:30:00"})
    assert imported(SECOND).counts == Counts(duplicates=1)


def test_the_call_that_release_0_2_took_for_a_duplicate_comes_in_once(account):
    imported(SECOND)
    as_release_0_2_stored()
    assert imported(SECOND).counts == Counts(duplicates=1)
    assert imported(FIRST, SECOND).counts == Counts(accepted=1, duplicates=1)
    assert imported(SECOND, FIRST).counts == Counts(duplicates=2)


LENGTHS = [
    {"seconds": text, "call_id": str(at)}
    for at, text in enumerate(["02:05", "00:02:05.3456789", "", "00:02:05.345678"])
]


def test_a_length_has_any_number_of_decimals(account):
    assert imported(*LENGTHS).counts == Counts(accepted=2, suspended=2)
    assert list(map(str, read(account, "Seconds"))) == ["125.346", "125.346"]


@pytest.mark.parametrize(("unit", "seconds"), [("mm:ss", "125"), ("hh:mm", "7500")])
def test_a_profile_says_what_two_figures_and_a_blank_mean(account, unit, seconds):
    with_profile(LENGTHS, length_unit=unit, blank_is_unanswered=True)
    assert list(map(str, read(account, "Seconds"))) == [seconds, "125.346", "0", "125.346"]


def test_a_length_can_come_from_answer_and_release(account):
    ends = [
        ("2026-01-15 10:00:05", "2026-01-15 10:02:05"),
        ("1768496405000", "Thu Jan 15 10:00:06.5 2026"),
        ("", "2026-01-15 10:00:30"),
        ("0000-00-00 00:00:00", ""),
        ("2026-03-08 01:59:00", "2026-03-08 03:01:00"),
        ("2025-11-02 01:50:00", "2025-11-02 01:10:00"),
        ("2025-11-02 00:50:00", "2025-11-02 01:10:00"),
        ("2026-01-15 10:00:05", ""),
        ("2026-01-15 10:00:05", "2026-01-15 10:00:04"),
        ("soon", "2026-01-15 10:00:04"),
    ]
    calls = (
        {"answer": answer, "release": release, "call_id": str(at)}
        for at, (answer, release) in enumerate(ends)
    )
    usage_import(path=saved(calls_text(*calls).replace("seconds", "note")))
    assert read(account, "Seconds") == [120, 1.5, 0, 0, 120, 1200, 1200]
    assert sorted(lot.cause[:20] for lot in suspended()) == [
        "The answer is not a ",
        "The release is befor",
        "The release is not a",
    ]


def test_a_comma_in_a_length_is_unclear_where_semicolons_part_the_cells(account):
    text = calls_text({"seconds": "LENGTH"}).replace(",", ";").replace("LENGTH", "12,500")
    assert usage_import(path=saved(text)).counts == Counts(suspended=1)


def test_a_file_of_calls_that_all_last_no_time_is_pointed_out(account):
    assert "lasts 0 seconds" in imported({"seconds": "0"}, {"seconds": "0", "call_id": "2"}).warnings[0]
