from collections.abc import Callable
from functools import partial
from typing import Any

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django import forms
from django.contrib import admin, messages
from django.contrib.auth.admin import GroupAdmin, UserAdmin
from django.contrib.auth.models import Group
from django.db.models import QuerySet
from django.forms import modelform_factory
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.words import counted
from accesstariff.core.web.concurrency import locked_if_posted
from accesstariff.core.web.forms import DateField
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.once import messages_added
from accesstariff.core.web.screens import Screen, TrackedScreen, page
from carriers.directory.forms import NewUserForm, PasswordForm, UserForm
from carriers.directory.models import ApiToken, User
from carriers.directory.services.administrators import NoAdministratorLeft, administrator_kept
from carriers.directory.services.locks import CODES, Failures, locks_of
from carriers.directory.services.logins import locks_lift, second_factor_remove
from carriers.directory.services.roles import ROLES
from carriers.directory.services.tokens import token_create


class KeepsAnAdministrator:
    """For the screens whose forms can take away the right to manage users."""

    def changeform_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return _keeping_one(request, partial(super().changeform_view, request, *args, **kwargs))  # type: ignore[misc]

    def delete_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return _keeping_one(request, partial(super().delete_view, request, *args, **kwargs))  # type: ignore[misc]

    def changelist_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return _keeping_one(request, partial(super().changelist_view, request, *args, **kwargs))  # type: ignore[misc]


def _keeping_one(request: StaffRequest, view: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    if request.method != "POST":
        return view()
    try:
        with administrator_kept():
            return view()
    except NoAdministratorLeft as refusal:
        messages_added(request).clear()  # they speak of what was rolled back
        messages.error(request, str(refusal))
        return redirect(request.get_full_path())


@admin.register(User)
class StaffAdmin(KeepsAnAdministrator, UserAdmin, TrackedScreen):  # type: ignore[misc]
    menu = Menu("Setup", 50, "person")
    form = UserForm
    add_form = NewUserForm
    change_password_form = PasswordForm
    list_display = [
        "username",
        "first_name",
        "last_name",
        "email",
        "works_for",
        "is_active",
        "second_factor",
        "locked",
        "last_login",
    ]
    list_filter = ["is_active", "has_second_factor", "groups", "carriers"]
    actions = ["require_second_factor"]
    filter_horizontal = []
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Access", {"fields": ["is_active", "is_superuser", "groups", "carriers", "needs_second_factor"]}),
    ]
    add_fieldsets = (
        (
            None,
            {
                "fields": (
                    "username",
                    "email",
                    "password1",
                    "password2",
                    "groups",
                    "carriers",
                    "needs_second_factor",
                )
            },
        ),
    )

    def get_queryset(self, request: Any) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("carriers")

    def works_for(self, user: User) -> str:
        limit = [] if user.is_superuser else user.carriers.all()
        return ", ".join(carrier.code for carrier in limit) or "All carriers"

    def second_factor(self, user: User) -> str:
        if user.has_second_factor:
            return "Yes"
        return "Still to set up" if user.is_second_factor_required else "No"

    def locked(self, user: User) -> str:
        return "Locked" if locks_of(user.username) else ""

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        words = {"label": "Roles", "help_text": ""} if db_field.name == "groups" else {}
        return db_field.formfield(widget=UnfoldAdminCheckboxSelectMultipleWidget, **words)

    def user_change_password(self, request: Any, id: str, form_url: str = "") -> Any:
        with locked_if_posted(request):  # it saves the whole user, and so must not undo another's edit
            return super().user_change_password(request, id, form_url)

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        found = super().buttons(request, record)
        if record and locks_of(record.username):
            found.append(("Lift the lock", link("directory_user_unlock", record.pk)))
        if record and record.has_second_factor:
            found.append(("Reset the second factor", link("directory_user_reset_factor", record.pk)))
        return found

    @admin.action(description="Require a second factor", permissions=["change"])
    def require_second_factor(self, request: StaffRequest, users: QuerySet[User]) -> None:
        for user in users.filter(needs_second_factor=False):
            user.needs_second_factor = True
            user.save()
        messages.success(request, f"{counted(users.count(), 'user')} must use a second factor.")

    @page("<int:pk>/unlock/", "change")
    def unlock(self, request: StaffRequest, user: User) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            locks_lift(user=user)
            messages.success(request, f"{user} can try to log in again.")
            return redirect(user)

        lead = " ".join(map(_lock_in_words, locks_of(user.username))) or f"{user} is not locked out."
        return self.form_page(
            request, forms.Form, act, title=f"Lift the lock on {user}", submit="Lift it", lead=lead
        )

    @page("<int:pk>/reset-factor/", "change")
    def reset_factor(self, request: StaffRequest, user: User) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            second_factor_remove(user=user)
            messages.success(request, f"{user} has no second factor now, and can set up another.")
            return redirect(user)

        lead = (
            "This removes their authenticator app and recovery codes, and logs them out. Their password "
            "alone will then let someone in, so be sure that it is they who ask."
        )
        title = f"Reset the second factor of {user}"
        return self.form_page(request, forms.Form, act, title=title, submit="Reset it", lead=lead)


def _lock_in_words(lock: Failures) -> str:
    cause = "wrong codes" if lock.address == CODES else f"wrong passwords from {lock.address}"
    return f"Locked until {lock.end_in_words}, after {lock.number} {cause}."


@admin.register(ApiToken)
class ApiTokenAdmin(Screen):
    menu = Menu("Setup", 65, "key")
    list_display = ["name", "user", "created_at", "end_date", "may_manage", "made_by", "works"]
    list_filter = ["may_manage", "created_at", "end_date"]
    list_select_related = ["user", "made_by"]
    search_fields = ["name", "user__username"]

    @admin.display(boolean=True)
    def works(self, token: ApiToken) -> bool:
        return token.user.is_active and not token.has_expired

    @page("new/", button="New token")
    def new(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            secret = token_create(user=request.user, **form.cleaned_data)
            return self.render(
                request,
                "directory/token.html",
                "Your new token",
                secret=secret,
                may_manage=form.cleaned_data["may_manage"],
            )

        form = modelform_factory(
            ApiToken, fields=["name", "end_date", "may_manage"], field_classes={"end_date": DateField}
        )
        return self.form_page(request, form, act, title="New API token", submit="Create")


# The libraries' screens would show secrets, and go round the policies.
admin.site.unregister([Group, Authenticator, EmailAddress, SocialAccount, SocialApp, SocialToken])


@admin.register(Group)
class RoleAdmin(KeepsAnAdministrator, GroupAdmin, Screen):  # type: ignore[misc]
    menu = Menu("Setup", 60, "badge", "Roles")
    list_display = ["name", "purpose"]
    list_filter = [("user", admin.RelatedOnlyFieldListFilter)]

    def purpose(self, group: Group) -> str:
        return ROLES[group.name].purpose if group.name in ROLES else ""
