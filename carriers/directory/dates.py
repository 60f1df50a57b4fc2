"""Checks of a record's dates, for its `clean`."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.tables.cells import YEARS


def check_days(start: date | None, end: date | None, field: str = "end_date") -> None:
    if start and end and end < start:
        raise ValidationError({field: "The last day is before the start."})


def check_years(record: models.Model) -> None:
    """A year such as 0026 or 9999 is a slip, and arithmetic on it can leave the calendar."""
    for field in record._meta.fields:
        if isinstance(day := getattr(record, field.attname), date) and day.year not in YEARS:
            raise ValidationError({field.name: f"This is not between the years {YEARS[0]} and {YEARS[-1]}."})
