"""Who a change is recorded under, and why it was made."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

from django.dispatch import receiver
from simple_history.models import HistoricalRecords
from simple_history.signals import pre_create_historical_record

from accesstariff.core.users import User


@contextmanager
def acting_as(user: User | None) -> Iterator[None]:
    """Record the block's changes under `user`, where there is no request to name one."""
    context = HistoricalRecords.context
    outer = getattr(context, "request", None)
    context.request = SimpleNamespace(user=user)
    try:
        yield
    finally:
        context.request = outer


def acting_user() -> User | None:
    """Who the changes now being made are recorded under."""
    user = getattr(getattr(HistoricalRecords.context, "request", None), "user", None)
    return user if user and user.is_authenticated else None


def acting_token() -> Any:
    """The API token through which they are being made, if any."""
    return getattr(getattr(HistoricalRecords.context, "request", None), "auth", None)


def reason_give(request: Any, reason: str) -> None:
    """Keep `reason` with every change that the request makes, to a record or to its parts."""
    request.change_reason = reason.replace("\0", "").strip()


@receiver(pre_create_historical_record)
def _keep_reason(history_instance: Any, **_: Any) -> None:
    request = getattr(HistoricalRecords.context, "request", None)
    if reason := getattr(request, "change_reason", ""):
        history_instance.history_change_reason = reason
