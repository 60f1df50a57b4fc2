"""The SQL that reads a record's start and length, with the macros of times.sql."""

import re
from collections.abc import Collection

from billing.usage.models import Profile
from billing.usage.store.engine import literal

Unit = Profile.Unit
Times = Profile.Times

HOUR = 3_600_000

_LENGTHS = {
    Unit.SECONDS: "milliseconds(seconds_text, 1000, NULL)",
    Unit.TENTHS: "milliseconds(seconds_text, 100, NULL)",
    Unit.MILLISECONDS: "milliseconds(seconds_text, 1, NULL)",
    Unit.MINUTES: "milliseconds(seconds_text, 60000, NULL)",
    Unit.MINUTES_SECONDS: "milliseconds(seconds_text, 1000, 1000)",
    Unit.HOURS_MINUTES: "milliseconds(seconds_text, NULL, 60000)",
    Unit.EMI: "minutes_seconds_tenths(seconds_text)",
}


class Timing:
    """`fields` are those that the file has."""

    def __init__(self, profile: Profile, fields: Collection[str], *, may_have_decimal_commas: bool) -> None:
        self._may_have_decimal_commas = may_have_decimal_commas
        self._profile = profile
        self._has_ends = "answer" in fields and "release" in fields
        self._file_zone = f"{literal(profile.time_zone or None)}::VARCHAR"
        self._ends_zone = f"coalesce({self._file_zone}, office_zone)"

    def stages(self, office_zone: str) -> list[list[str]]:
        """The columns of successive queries. They end with `start`, `is_later`, `zone` and `ms`."""
        profile = self._profile
        is_plain = profile.times != Times.UNIX and not (profile.time_zone or profile.time_pattern)
        steps = [self._steps("start", "plain_start IS NULL", self._file_zone)]
        if self._has_ends:
            is_needed = "tidy(seconds_text) IS NULL"
            steps += [self._steps(end, is_needed, self._ends_zone) for end in ("answer", "release")]
        start = """CASE WHEN plain_start IS NOT NULL THEN plain_start
            WHEN start_instant IS NOT NULL THEN timezone(office_zone, start_instant)
            WHEN start_parts.zone = '' THEN start_clock
        END"""
        is_later = (
            "CASE WHEN hour(start) = 1 THEN nullif(is_shown_again(start_instant, office_zone), false) END"
        )
        return [
            [f"{'plain_time(start_text)' if is_plain else 'NULL::TIMESTAMP'} AS plain_start"],
            [f"CASE WHEN plain_start IS NULL OR {self._has_ends} THEN {office_zone} END AS office_zone"],
            *map(list, zip(*steps, strict=True)),
            [f"{start} AS start", f"{self._length()} AS ms"],
            [
                f"CASE WHEN start_instant IS NOT NULL THEN {is_later} END AS is_later",
                # The time zone that the start was put into. It is empty if the file has the office's time.
                "CASE WHEN start_instant IS NOT NULL THEN office_zone END AS zone",
            ],
        ]

    def _steps(self, field: str, is_needed: str, usual_zone: str) -> list[str]:
        is_day_first = self._profile.times == Times.DAY_FIRST
        return [
            f"CASE WHEN {is_needed} THEN upper({self._spelled(f'{field}_text')}) END AS {field}_spelled",
            f"CASE WHEN {field}_spelled IS NOT NULL THEN split_time({field}_spelled) END AS {field}_usual",
            f"""CASE WHEN {field}_usual.a = '' THEN split_time(respelled({field}_spelled)) ELSE {field}_usual
            END AS {field}_parts""",
            f"""CASE WHEN {field}_parts.a <> '' THEN clock_time({field}_parts, {is_day_first})
            END AS {field}_clock""",
            f"""CASE WHEN year({field}_clock) BETWEEN 1900 AND 2200
                THEN instant_of({field}_clock, {field}_parts.zone, {usual_zone})
            END AS {field}_instant""",
        ]

    def _spelled(self, cell: str) -> str:
        """SQL for the cell's text, after what the profile says of it."""
        if pattern := self._profile.time_pattern:
            return _by_pattern(f"tidy({cell})", pattern)
        macros: dict[str, str] = {Times.COMPACT: "with_century", Times.UNIX: "with_ten_digits"}
        return f"{macros.get(self._profile.times, 'tidy')}({cell})"

    def _length(self) -> str:
        written = _LENGTHS[Unit(self._profile.length_unit)]
        if self._may_have_decimal_commas:  # 12,500 could then be either
            written = (
                f"CASE WHEN contains(seconds_text, '.') OR NOT contains(seconds_text, ',') THEN {written} END"
            )
        if self._has_ends:
            return f"CASE WHEN tidy(seconds_text) IS NULL THEN {self._answer_to_release()} ELSE {written} END"
        if self._profile.blank_is_unanswered:
            return f"coalesce({written}, CASE WHEN tidy(seconds_text) IS NULL THEN 0::UINTEGER END)"
        return written

    def _answer_to_release(self) -> str:
        """Where the clock showed either time twice, the shortest call that fits is meant."""

        def is_unclear(end: str) -> str:
            return f"{end}_parts.zone = '' AND is_shown_again({end}_instant, {self._ends_zone})"

        length = "(epoch_us(release_instant) - epoch_us(answer_instant)) / 1000"
        return f"""try_cast(CASE WHEN is_never(answer_text) THEN 0
            WHEN {length} >= {HOUR} AND {is_unclear("release")} THEN {length} - {HOUR}
            WHEN {length} < 0 AND {is_unclear("answer")} THEN {length} + {HOUR}
            ELSE {length}
        END AS UINTEGER)"""


def _by_pattern(text: str, pattern: str) -> str:
    """SQL for the time in the usual spelling. A zone counts also if the pattern only spells it out."""
    spelled_out = re.search(r"UTC|GMT|Z|[A-Z]+[SD]T", re.sub("%.", " ", pattern))
    zone = literal("Z" if "%z" in pattern else spelled_out[0] if spelled_out else "")
    if pattern.endswith("%Z"):
        zone = f"regexp_extract({text}, '[A-Za-z/_]+$')"
        text = f"regexp_replace({text}, ' *[A-Za-z/_]+$', '')"
        pattern = pattern.removesuffix("%Z").rstrip()
    return f"try_strptime({text}, {literal(pattern)})::TIMESTAMP::VARCHAR || ' ' || {zone}"
