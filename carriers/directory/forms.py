"""The forms with which users and passwords are kept, on the screens and through the API."""

from typing import Any

from django.conf import settings
from django.utils.html import format_html
from unfold.forms import AdminOwnPasswordChangeForm, AdminPasswordChangeForm, UserChangeForm, UserCreationForm

from accesstariff.core.links import link
from carriers.directory.services.administrators import administrators


class _OfStaff:
    fields: dict[str, Any]
    instance: Any

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if settings.SECOND_FACTOR_FOR_ALL and "needs_second_factor" in self.fields:
            self.fields[
                "needs_second_factor"
            ].help_text = "This site requires one of everyone, ticked or not."

    def save(self, commit: bool = True) -> Any:
        self.instance.is_staff = True
        return super().save(commit)  # type: ignore[misc]


class NewUserForm(_OfStaff, UserCreationForm):
    pass


class UserForm(_OfStaff, UserChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # The theme's link is relative, and the history shows this form at another address.
        self.fields["password"].help_text = format_html(
            '<a href="{}">Set a new password</a>. That ends their API tokens, and any lock from wrong '
            "passwords.",
            link("auth_user_password_change", self.instance.pk),
        )

    def clean(self) -> dict[str, Any]:
        entered = super().clean()
        if entered.get("is_superuser") and entered.get("carriers"):
            self.add_error(
                "carriers",
                "A superuser works for all carriers. Untick these, or switch off “Superuser status”.",
            )
        return entered


class PasswordForm(AdminPasswordChangeForm):
    def clean(self) -> dict[str, Any]:
        entered = super().clean()
        if not entered.get("set_usable_password", True):
            with_password = [user for user in administrators() if user.has_usable_password()]
            if with_password == [self.user]:
                self.add_error("password1", "No other administrator has a password, so it must stay.")
        return entered


class OwnPasswordForm(AdminOwnPasswordChangeForm):
    def save(self, commit: bool = True) -> Any:
        self.user.gave_old_password = True
        return super().save(commit)
