"""A profile's rules as SQL. For each field, the first rule that applies and gives it counts."""

import re
from collections.abc import Iterator, Sequence

from billing.usage.models import Rule
from billing.usage.readers.fields import NUMBERS
from billing.usage.store.engine import literal

_OWN = "if(direction = 0, calling, if(direction = 1, called, NULL))"
_FAR = "if(direction = 0, called, if(direction = 1, calling, NULL))"
_ENDS = {"own_number": f"number_text({_OWN})", "far_number": f"number_text({_FAR})"}
_FUNCTIONS: dict[str, str] = {Rule.Test.BEGINS: "starts_with", Rule.Test.CONTAINS: "contains"}


class Rules:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = sorted(rules, key=lambda rule: not rule.conditions)  # defaults come last

    @property
    def subjects(self) -> set[str]:
        """The fields that any rule tests."""
        return {field for rule in self._rules for field, _, _ in rule.conditions}

    def give(self, field: str) -> list[Rule]:
        return [rule for rule in self._rules if field in rule.gives]

    def value(self, field: str) -> str:
        """SQL for what a rule gives the field, or else for its cell."""
        cases = [f"WHEN {_applies(rule)} THEN {literal(rule.gives[field])}" for rule in self.give(field)]
        return f"CASE {' '.join(cases)} ELSE {field}_text END" if cases else f"{field}_text"

    def exclusion(self) -> str:
        cases = [
            f"WHEN {_applies(rule)} THEN {literal(rule.exclude)}" for rule in self._rules if rule.exclude
        ]
        return f"CASE {' '.join(cases)} END" if cases else "NULL::VARCHAR"

    def clue(self, field: str) -> str:
        """SQL for what a new rule for the field would have to recognize: a trunk or a number's prefix."""
        asked = [rule.field for rule in self.give(field) if rule.field]
        usual = "own_number" if field == "office" else "trunk"
        subjects = list(dict.fromkeys(asked)) or [usual]
        clues = (
            f"{_subject(subject)}[:6]" if _is_number(subject) else f"channel_name({subject}_text)"
            for subject in subjects
        )
        return f"concat_ws(', ', {', '.join(clues)})"


def _applies(rule: Rule) -> str:
    return " AND ".join(_tests(rule)) or "true"


def _tests(rule: Rule) -> Iterator[str]:
    for field, test, values in rule.conditions:
        wanted = [_digits(value) if _is_number(field) else value.lower() for value in values]
        subjects = {value: _subject(field, value) for value in wanted}
        is_negated = test.startswith("not ")
        function = _FUNCTIONS.get(test.removeprefix("not "))
        matches = (
            f"{function}({subject}, {literal(value)})" if function else f"{subject} = {literal(value)}"
            for value, subject in subjects.items()
        )
        any_matches = f"({' OR '.join(matches)})"
        yield f"NOT {any_matches}" if is_negated else any_matches


def _is_number(field: str) -> bool:
    return field in NUMBERS or field in _ENDS


def _subject(field: str, value: str = "") -> str:
    if field in NUMBERS:
        # An access code or a feature code is no part of the number, but a rule may look for one.
        is_code = value.startswith(("10", "*"))
        return f"coalesce({field}_written, '')" if is_code else f"number_text({field})"
    return _ENDS.get(field, f"lower(coalesce(tidy({field}_text), ''))")


def _digits(value: str) -> str:
    """A number or a prefix as calls hold it: no country code at home, and 011 before one abroad."""
    bare = re.sub(r"[\s().-]", "", value)
    national = re.sub(r"^\+1|^1(?=[2-9]\d\d)", "", bare)
    return national.replace("+", "011")
