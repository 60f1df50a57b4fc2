"""Finding sheets, and posting the sheet editor as a browser would."""

from carriers.tariffs.models import SheetRevision
from tests.support import business


def revision(code, number):
    """The latest accepted revision of a starter's sheet."""
    sheets = SheetRevision.objects.official().filter(sheet__tariff=business.tariff(code))
    return sheets.filter(sheet__number=number).last()


def editor_data(form, **changes):
    """What an unbound SheetForm posts when only `changes` are typed. None leaves a field out."""
    sets = form.rate_forms, form.term_forms
    parts = [form, *(each.management_form for each in sets), *form.rate_forms, *form.term_forms]
    data = {field.html_name: field.value() for part in parts for field in part} | changes
    return {name: value for name, value in data.items() if value is not None and value is not False}


def rate_field(form, code, field):
    """The name under which the editor posts a field of one rate."""
    return next(row[field].html_name for row in form.rate_forms if row["code"].value() == code)
