import re
from typing import Any

from django.core.validators import RegexValidator
from django.db import models

from accesstariff.core.values.cells import Parser

STATES = (
    "AK AL AR AS AZ CA CO CT DC DE FL GA GU HI IA ID IL IN KS KY LA MA MD ME MI MN MO MP MS MT NC ND NE NH "
    "NJ NM NV NY OH OK OR PA PR RI SC SD TN TX UT VA VI VT WA WI WV WY"
).split()


def state_choices() -> list[tuple[str, str]]:
    return [(state, state) for state in STATES]


def state_field(**options: Any) -> "models.CharField[str, str]":
    return models.CharField(max_length=2, choices=state_choices, **options)


# The industry's identifiers, each with its length, its pattern and that pattern in words.
IDENTIFIERS = {
    "OCN": (4, r"[0-9A-Z]{4}", "An OCN is four digits or letters, such as 553A."),
    "ACNA": (3, r"[0-9A-Z]{3}", "An ACNA is three letters or digits."),
    "LATA": (5, r"[0-9]{3}([0-9]{2})?", "A LATA is three digits, or five."),
    "USOC": (5, r"[0-9A-Z+]{3,5}", "A USOC is three to five letters or digits."),
    "study area": (6, r"[0-9]{6}", "A study area code is six digits."),
    "FRN": (10, r"[0-9]{10}", "An FCC registration number is ten digits."),
}


class IdentifierField(models.CharField):
    """It is stored in capitals, however it was typed."""

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text.upper() if text else text


def identifier_field(name: str, *, blank: bool = True, **options: Any) -> IdentifierField:
    length, pattern, advice = IDENTIFIERS[name]
    validator = RegexValidator(rf"(?i)^{pattern}\Z", advice)
    return IdentifierField(name, max_length=length, blank=blank, validators=[validator], **options)


def identifier(name: str) -> Parser[str]:
    """Reads one from a cell, and puts back the leading zeros that a spreadsheet drops."""
    length, pattern, advice = IDENTIFIERS[name]

    def parse(text: str) -> str:
        bare = re.sub(r"[\s-]|\.0+$", "", text).upper()
        if bare.isdecimal() and name in ("OCN", "study area", "FRN"):
            bare = bare.zfill(length)
        if not re.fullmatch(pattern, bare):
            raise ValueError(f"“{text}” cannot be read. {advice}")
        return bare

    return parse
