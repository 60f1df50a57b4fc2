"""The SQL that reads a record's telephone numbers, with the macros of numbers.sql."""

from collections.abc import Sequence

from billing.usage.readers.fields import TITLES
from billing.usage.store.engine import literal

_FEATURE_CODES = r"(?:\*\d\d)*"  # such as *67, which withholds the caller's number
_ACCESS_CODE = r"(?:101(\d{4})|10(\d{3}))?"
_WHOLE = r"([01]?[2-9]\d{9}|\+[1-9]\d{7,14}|01[1-9]\d{7,15})"
_CALLERS = ("calling", "charge_number")


class Numbers:
    """`fields` are those that are read as numbers. A prefix goes only if a whole number follows it."""

    def __init__(self, fields: Sequence[str], prefixes: Sequence[str]) -> None:
        self.fields = fields
        patterns = ("".join(r"\d" if key == "X" else f"[{key.lower()}]" for key in each) for each in prefixes)
        own = f"(?:{'|'.join(patterns)})??{_FEATURE_CODES}" if prefixes else ""
        self._dialing = literal(f"^{_FEATURE_CODES}{own}{_ACCESS_CODE}{_WHOLE}$")

    def stages(self) -> list[list[str]]:
        """The columns of successive queries. The last has each number under its field's name."""
        return [list(stage) for stage in zip(*map(self._steps, self.fields), strict=True)]

    def _steps(self, field: str) -> list[str]:
        def if_unusual(sql: str, name: str) -> str:
            return f"CASE WHEN {field}_usual IS NULL THEN {sql} END AS {field}_{name}"

        uri = f"{field}_uri"
        slowly = f"CASE WHEN NOT is_scientific({field}_text) THEN dialed({field}_bare) END"
        number = f"coalesce({field}_usual, {slowly})"
        return [
            f"try_cast({field}_text AS BIGINT) AS {field}_digits",
            f"usual_number({field}_text, {field}_digits) AS {field}_usual",
            if_unusual(f"unescaped(address({field}_text))", "uri"),
            if_unusual(f"subscriber({uri})", "user"),
            f"""CASE WHEN contains({uri}, ';phone-context=')
                THEN in_context({field}_user, parameter({uri}, 'phone-context')) ELSE {field}_user
            END AS {field}_written""",
            if_unusual(rf"regexp_replace({field}_written, {self._dialing}, '\3')", "bare"),
            f"{number} AS {field}_read",
            f"caller({field}_read) AS {field}" if field in _CALLERS else f"{field}_read AS {field}",
        ]

    def lrn(self, end: str) -> str:
        """SQL for the LRN of the calling or the called number: its own column's, or the address's."""
        signaled = f"CASE WHEN {_has_parameter(end, 'rn')} THEN routing_number({end}_text) END"
        return f"coalesce(nullif({end}_lrn, 0), {signaled})" if f"{end}_lrn" in self.fields else signaled

    def cic(self) -> str:
        """SQL for the CIC that was signaled or dialed with the called number."""
        return rf"""CASE WHEN {_has_parameter("called", "cic")} THEN carrier_parameter(called_text)
            WHEN called_written <> called_bare
            THEN nullif(regexp_replace(called_written, {self._dialing}, '\1\2'), '')
        END"""

    def unread(self) -> str:
        """SQL for the first cell that is neither a number nor stands for none, after its field's title."""
        cases = (
            f"""WHEN CASE WHEN {field}_usual IS NULL THEN is_unread({field}, {field}_bare) END
            THEN {literal(f"{TITLES[field]}: ")} || left({field}_text, 60)"""
            for field in ("called", "calling")
        )
        return f"CASE {' '.join(cases)} END"

    def was_decoded(self) -> str:
        """SQL for whether any number was more than its digits. Release 0.2 may have read it otherwise."""
        return " OR ".join(
            f"({field}_text IS NOT NULL AND ({field}_digits IS NULL OR {field}_usual IS NULL OR {field} = 0))"
            for field in self.fields
        )


def _has_parameter(field: str, name: str) -> str:
    return f"CASE WHEN {field}_digits IS NULL THEN contains(lower({field}_text), ';{name}=') END"
