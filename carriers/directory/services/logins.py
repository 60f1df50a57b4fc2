"""Resetting a password or a second factor, and lifting a lock. Each shows in the change log."""

from collections.abc import Collection
from typing import Any

from allauth.mfa.models import Authenticator

from accesstariff.core.db.history import acting_token
from accesstariff.core.db.writes import records_locked
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from carriers.directory.models import User
from carriers.directory.services.locks import CODES, failures_forget


def password_follow(instance: User, update_fields: Collection[str] | None, raw: bool, **_: Any) -> None:
    """Before any save of a user, since Django's screens and its `changepassword` share nothing else."""
    if raw or instance.pk is None or (update_fields and "password" not in update_fields):
        return
    if not User.objects.filter(pk=instance.pk).exclude(password=instance.password).exists():
        return
    if instance.gave_old_password:
        _name_deed(instance, "Password changed")
        return
    failures_forget(lambda each: each.username == instance.username and each.address != CODES)
    tokens, _kinds = instance.api_tokens.all().delete()
    deed = "Password reset" if instance.has_usable_password() else "Password switched off"
    _name_deed(instance, deed, f"It ended {counted(tokens, 'API token')}." if tokens else "")


def deed_keep(instance: User, history_instance: Any, **_: Any) -> None:
    """Move the deed to the version that is being made. It does not describe a later one."""
    history_instance.deed = vars(instance).pop("deed", "")
    if history_instance.deed:
        vars(instance).pop("_change_reason")
    if token := acting_token():  # If it leaks, the log shows which logins it touched.
        why = history_instance.history_change_reason or ""
        history_instance.history_change_reason = f"{why} Through the API token “{token}”.".strip()


def deed_record(user: User, deed: str, **changes: Any) -> None:
    with records_locked():
        user.refresh_from_db()
        for field, value in changes.items():
            setattr(user, field, value)
        _name_deed(user, deed)
        user.save()


def locks_lift(*, user: User) -> None:
    """At every address, and for codes too."""
    with records_locked():
        if not any(each.is_lock for each in failures_forget(lambda each: each.username == user.username)):
            raise Refusal(f"{user} is not locked out.")
        deed_record(user, "Lock lifted")


def second_factor_remove(*, user: User, deed: str = "Second factor reset") -> None:
    """With its recovery codes. The user's sessions end."""
    with records_locked():
        removed, _kinds = Authenticator.objects.filter(user=user).delete()
        if not removed:
            raise Refusal(f"{user} has no second factor.")
        deed_record(user, deed, has_second_factor=False)
    failures_forget(lambda each: (each.username, each.address) == (user.username, CODES))


def _name_deed(user: User, deed: str, detail: str = "") -> None:
    user.deed = deed
    user._change_reason = f"{deed}. {detail}".strip()  # type: ignore[attr-defined]
