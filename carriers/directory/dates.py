"""Checks of a record's dates, for its `clean`."""

from datetime import date

from django.core.exceptions import ValidationError


def check_days(start: date | None, end: date | None, field: str = "end_date") -> None:
    if start and end and end < start:
        raise ValidationError({field: "The last day is before the start."})
