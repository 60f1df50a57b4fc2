"""Checks of a record's dates, for its `clean`."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models

from accesstariff.core.dates import year_fault


def check_days(start: date | None, end: date | None, field: str = "end_date") -> None:
    if start and end and end < start:
        raise ValidationError({field: "The last day is before the start."})


def check_years(record: models.Model) -> None:
    for field in record._meta.fields:
        if isinstance(day := getattr(record, field.attname), date) and (fault := year_fault(day)):
            raise ValidationError({field.name: fault})
