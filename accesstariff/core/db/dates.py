"""Dates that cannot be: a mistyped year, and a day to come for something that has happened."""

from collections.abc import Collection
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from accesstariff.core.values.cells import YEARS
from accesstariff.core.values.errors import Refusal


def year_fault(day: date) -> str:
    """Why the year cannot be right, or else empty. Arithmetic on 0026 or 9999 can leave the calendar."""
    return "" if day.year in YEARS else f"This is not between the years {YEARS[0]} and {YEARS[-1]}."


def happened_fault(moment: date) -> str:
    """Why something cannot have happened on this day, or at this time. Empty if it can."""
    if fault := year_fault(moment):
        return fault
    if isinstance(moment, datetime):
        return "This time has not come yet." if moment > timezone.now() else ""
    return "This day has not come yet." if moment > timezone.localdate() else ""


def validate_happened(moment: date) -> None:
    """For a field of a form or a serializer."""
    if fault := happened_fault(moment):
        raise ValidationError(fault)


def validate_year(day: date) -> None:
    """For a field of a form or a serializer."""
    if fault := year_fault(day):
        raise ValidationError(fault)


def check_years(record: models.Model, exclude: Collection[str] = ()) -> None:
    """Refuse a record with a date in an impossible year. Every `Record` checks this first."""
    faults = {}
    for field in record._meta.fields:
        if isinstance(field, models.DateField) and field.name not in exclude:
            day = getattr(record, field.attname)
            if isinstance(day, date) and year_fault(day):
                faults[field.name] = year_fault(day)
    if faults:
        raise ValidationError(faults)


def refuse_unless_happened(moment: date, what: str) -> None:
    """For a service. `what` names the date, such as "The mailing date"."""
    if fault := happened_fault(moment):
        raise Refusal(f"{what}, {moment}: {fault}")


def check_happened(record: models.Model, *fields: str) -> None:
    """For a model's `clean`. A date that is already stored passes, so that its record can still be mended."""
    for field in fields:
        moment = getattr(record, field)
        fault = happened_fault(moment) if isinstance(moment, date) else ""
        if not fault:
            continue
        is_stored = type(record)._base_manager.filter(pk=record.pk, **{field: moment}).exists()
        if not is_stored:
            raise ValidationError({field: fault})


def check_days(start: date | None, end: date | None, field: str = "end_date") -> None:
    if start and end and end < start:
        raise ValidationError({field: "The last day is before the start."})
