"""An edit form does not overwrite what someone else has saved since it was opened."""

from collections.abc import Iterable
from hashlib import sha256

from django.contrib import messages
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.db.fields import KeptDateField
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.hidden_fields import VERSION


def answer_if_stale(
    request: StaffRequest, record: Model, parts: Iterable[QuerySet[Model]] = ()
) -> HttpResponseBase | None:
    """Refuse a form that was opened before the record last changed. None if the form may go ahead.

    It also notes the record's present version on the request, for the page's forms to carry.
    `parts` are the rows that the form edits with the record. For a POST, call it in `records_locked`.
    """
    version = _version(record, parts)
    setattr(request, VERSION, version)
    if request.POST.get(VERSION, version) == version:
        return None
    messages.error(
        request,
        f"Nothing was saved. {record} was changed while this form was open.{_last_change(record)} "
        "The form now shows it as it is. Make your change again.",
    )
    return redirect(request.get_full_path())


def _version(record: Model, parts: Iterable[QuerySet[Model]]) -> str:
    stored = [_values(rows) for rows in (type(record)._base_manager.filter(pk=record.pk), *parts)]
    for field in record._meta.many_to_many:
        stored.append(list(getattr(record, field.name).order_by("pk").values_list("pk")))
    return sha256(repr(stored).encode()).hexdigest()


def _values(rows: QuerySet[Model]) -> list[tuple[object, ...]]:
    # A bill run or a login is no edit, and a form does not undo either.
    names = [
        field.attname
        for field in rows.model._meta.concrete_fields
        if not isinstance(field, KeptDateField) and field.name != "last_login"
    ]
    return list(rows.order_by("pk").values_list(*names))


def _last_change(record: Model) -> str:
    history = getattr(record, "history", None)
    last = history.first() if history else None
    if not (last and last.history_user):
        return ""
    return f" {last.history_user} last saved it at {timezone.localtime(last.history_date):%Y-%m-%d %H:%M}."
