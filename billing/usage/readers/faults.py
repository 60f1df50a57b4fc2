"""What sets a record aside as it is read."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.utils import timezone

from accesstariff.core.values.periods import DAY
from billing.usage.models import Profile
from billing.usage.readers import fields
from billing.usage.readers.rules import Rules
from billing.usage.rules.offpeak import LONGEST_CALL, MS
from billing.usage.store.engine import literal
from carriers.directory.models import Office

Unit = Profile.Unit

_LENGTHS: dict[str, str] = {
    Unit.EMI: "minutes, seconds and tenths, as MMMMSST",
    Unit.MINUTES_SECONDS: "minutes and seconds",
    Unit.HOURS_MINUTES: "hours and minutes",
}


class Fault(NamedTuple):
    """Each part is SQL."""

    test: str
    cause: str
    cell: str  # to show the user


def record_faults(
    cells: Mapping[str, str],
    rules: Rules,
    marks: Sequence[str],
    numbers: Sequence[str],
    profile: Profile,
    offices: Sequence[Office],
) -> list[Fault]:
    """The first that applies counts."""
    clues = {field: rules.clue(field) for field in fields.ASSIGNED if field not in cells}
    if "ocn" in cells:
        clues.pop("cic", None)
    too_long = f"The call is longer than {LONGEST_CALL.days} days"
    length = _LENGTHS.get(profile.length_unit, f"a number of {profile.length_unit}")
    ends = [
        (f"CASE WHEN ms IS NULL AND tidy(seconds_text) IS NULL THEN {test} END", cause, cell)
        for test, cause, cell in (
            ("answer_instant IS NULL", fields.NO_ANSWER, "answer_text"),
            ("release_instant IS NULL", fields.NO_RELEASE, "release_text"),
            ("release_instant < answer_instant", "The release is before the answer", "release_text"),
            ("true", too_long, "release_text"),
        )
        if "answer" in cells and "release" in cells
    ]
    faults = [
        ("exclusion IS NOT NULL", fields.EXCLUDED, "exclusion"),
        *((f"{field}_given IS NULL", fields.NO_RULE[field], clue) for field, clue in clues.items()),
        ("office IS NULL", fields.NO_OFFICE, "code(office_given)"),
        ("CASE WHEN start_clock IS NULL THEN is_day_first(start_parts) END", fields.DAY_FIRST, "start_text"),
        (
            "start IS NULL OR start NOT BETWEEN '1970-01-02' AND '2199-12-01'",
            fields.NO_START,
            "start_text",
        ),
        (f"start >= '{_tomorrow(offices)}'", fields.AHEAD, "start_text"),
        *ends,
        ("ms IS NULL", f"{fields.NO_LENGTH} {length}", "seconds_text"),
        (f"ms > {LONGEST_CALL // MS}", too_long, "seconds_text"),
        (
            "CASE WHEN cic IS NULL THEN tidy(cic_given) IS NOT NULL END",
            "The CIC is not four digits",
            "cic_given",
        ),
        ("CASE WHEN cic IS NULL THEN tidy(ocn_given) IS NOT NULL END", "The OCN cannot be read", "ocn_given"),
        ("cic IS NULL", fields.NO_CODE, "NULL"),
        *((f"{f} IS NULL", f"The {f.replace('_', ' ')} cannot be read", f"{f}_given") for f in marks),
        *(
            (f"{f} IS NULL", "A number is in scientific notation and has lost digits", f"{f}_text")
            for f in numbers
        ),
    ]
    malformed = Fault("flaw IS NOT NULL", "flaw", "NULL")
    return [malformed, *(Fault(test, literal(why), cell) for test, why, cell in faults)]


def _tomorrow(offices: Sequence[Office]) -> date:
    """The first day that has begun neither here nor at any office."""
    zones = {office.time_zone for office in offices}
    return max([timezone.localdate(), *(timezone.localdate(timezone=ZoneInfo(zone)) for zone in zones)]) + DAY
