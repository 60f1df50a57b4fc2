"""Users, roles and tokens. A token changes them only if it has the switch for that."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django import forms
from django.contrib.admin.models import ADDITION, CHANGE, LogEntry
from django.contrib.admin.utils import construct_change_message
from django.contrib.auth.models import Group, Permission
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import exceptions, serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import errors_of, filled
from accesstariff.core.api.idempotency import SECRET, once
from accesstariff.core.api.requests import ApiRequest, check_may_manage
from accesstariff.core.api.resources import Editable, Resource, post_action, validated
from accesstariff.core.api.serializers import Day, OutcomeSerializer, Related
from carriers.directory.forms import NewUserForm, OwnPasswordForm, PasswordForm, UserForm
from carriers.directory.models import ApiToken, User
from carriers.directory.services.administrators import administrator_kept
from carriers.directory.services.locks import locks_of
from carriers.directory.services.logins import locks_lift, second_factor_remove
from carriers.directory.services.tokens import check_not_revoked, token_issue

USER_FIELDS = "username first_name last_name email is_active is_superuser groups carriers needs_second_factor"
OF_A_NEW_USER = ("username", "email", "groups", "carriers", "needs_second_factor")
_PASSWORD_FIELDS = ("password1", "password2", "new_password1", "new_password2")


class _Managed(Resource, Deletable):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method not in SAFE_METHODS:
            check_may_manage(request)

    @contextmanager
    def managing(self) -> Iterator[None]:
        """Around each write. The token may have been revoked while the request waited for its turn."""
        with administrator_kept():
            if self.request.auth:
                check_not_revoked(self.request.auth)
            yield

    def perform_destroy(self, record: Any) -> list[str]:
        with self.managing():
            return super().perform_destroy(record)

    def submit(self, make: Callable[..., Any], given: dict[str, Any]) -> Any:
        """Save the screen's form. The API has one field for a password, where the form has two."""
        with self.managing():
            form = filled(make, given)
            if not form.is_valid():
                errors = errors_of(form).items()
                raise exceptions.ValidationError(
                    {"password" if name in _PASSWORD_FIELDS else name: each for name, each in errors}
                )
            is_new = isinstance(form, forms.ModelForm) and form.instance.pk is None
            changes = construct_change_message(form, None, is_new)
            record = form.save()
            action = ADDITION if is_new else CHANGE  # for the History page, which is all that a role has
            LogEntry.objects.log_actions(self.request.user.pk, [record], action, changes)
            return record


def _password(**options: Any) -> serializers.CharField:
    return serializers.CharField(write_only=True, trim_whitespace=False, max_length=2000, **options)


class UserSerializer(serializers.ModelSerializer):
    serializer_related_field = Related
    is_locked = serializers.SerializerMethodField(help_text="After wrong passwords or codes.")

    class Meta:
        model = User
        fields = ["id", *USER_FIELDS.split(), "last_login", "has_second_factor", "is_locked"]
        read_only_fields = ["last_login"]

    def get_is_locked(self, user: User) -> bool:
        return bool(locks_of(user.username))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.instance and "password" in self.initial_data:  # or it would seem to have been set
            raise serializers.ValidationError({"password": "Send it to set-password/."})
        if "roles" in self.initial_data:
            raise serializers.ValidationError({"roles": "Send the ids of the roles as groups."})
        return attrs


class NewUserSerializer(UserSerializer):
    password = _password()
    is_active = serializers.BooleanField(default=True)  # even if a multipart form leaves it out

    class Meta(UserSerializer.Meta):
        fields = [*UserSerializer.Meta.fields, "password"]


class SetPasswordSerializer(serializers.Serializer):
    password = _password(allow_null=True, help_text="Null switches off logging in with a password.")


class OwnPasswordSerializer(serializers.Serializer):
    old_password = _password()
    password = _password()


class Users(Editable, _Managed):
    """`groups` are a user's roles. A user with no `carriers` works for all."""

    route = "users"
    model = User
    search = "username first_name last_name email"
    fields = USER_FIELDS
    read_only = "last_login has_second_factor"
    serializer_class = UserSerializer

    def rows(self) -> Any:
        return super().rows().prefetch_related("groups", "carriers")

    def is_allowed(self, user: Any) -> bool:
        return self.action == "change_own_password" or super().is_allowed(user)

    def get_serializer_class(self) -> Any:
        return NewUserSerializer if self.action == "create" else UserSerializer

    def perform_create(self, serializer: Any) -> None:
        """As in the browser, a short form makes the user, and their whole form takes the rest."""
        rest = dict(serializer.validated_data)
        first = dict.fromkeys(("password1", "password2"), rest.pop("password"))
        first |= {name: rest.pop(name) for name in OF_A_NEW_USER if name in rest}
        user = self.submit(forms.modelform_factory(User, NewUserForm, OF_A_NEW_USER), first)
        if any(getattr(user, name) != value for name, value in rest.items()):
            self._change(user, rest)
        serializer.instance = user

    def save_changes(self, serializer: Any) -> None:
        self._change(serializer.instance, serializer.validated_data)

    def _change(self, user: User, given: dict[str, Any]) -> None:
        form = forms.modelform_factory(User, UserForm, USER_FIELDS.split())
        self.submit(partial(form, instance=user), given)

    @post_action("change", takes=SetPasswordSerializer)
    def set_password(self, user: User, *, password: str | None) -> User:
        """It ends the user's sessions and API tokens, and any lock from wrong passwords."""
        if password is not None:
            return self.submit(partial(PasswordForm, user), {"password1": password, "password2": password})
        if user.has_usable_password():
            self.submit(partial(PasswordForm, user), {"usable_password": "false"})
        return user

    @post_action("view", takes=OwnPasswordSerializer, gives=OutcomeSerializer, detail=False)
    def change_own_password(self, *, old_password: str, password: str) -> dict[str, str]:
        """For any user. It ends their sessions, and their tokens go on working."""
        user = User.objects.get(pk=self.request.user.pk)  # as it is under the lock
        given = {"old_password": old_password, "new_password1": password, "new_password2": password}
        self.submit(partial(OwnPasswordForm, user), given)
        return {"detail": "Your password is changed."}

    @post_action("change")
    def unlock(self, user: User) -> User:
        """Lift the locks from wrong passwords and codes."""
        with self.managing():
            locks_lift(user=user)
        return user

    @post_action("change")
    def reset_factor(self, user: User) -> User:
        """Remove the user's authenticator app and recovery codes, and log them out."""
        with self.managing():
            second_factor_remove(user=user)
        return user


def _full_name(permission: Permission) -> str:
    return f"{permission.content_type.app_label}.{permission.codename}"


@extend_schema_field({"type": "array", "items": {"type": "string", "example": "invoices.view_invoice"}})
class _Permissions(serializers.ListField):
    child = serializers.CharField()

    def to_representation(self, permissions: Any) -> list[str]:
        return sorted(map(_full_name, permissions.all()))

    def to_internal_value(self, data: Any) -> list[Permission]:
        names = super().to_internal_value(data)
        known = {_full_name(each): each for each in Permission.objects.select_related("content_type")}
        if unknown := [name for name in names if name not in known]:
            raise serializers.ValidationError(
                f"There is no permission “{unknown[0]}”. The role Administrator lists them all."
            )
        return [known[name] for name in names]


class RoleSerializer(serializers.ModelSerializer):
    permissions = _Permissions(required=False)

    class Meta:
        model = Group
        fields = ["id", "name", "permissions"]


class Roles(Editable, _Managed):
    """The five ready-made roles cannot be changed or deleted."""

    route = "roles"
    model = Group
    search = fields = "name"
    serializer_class = RoleSerializer

    def rows(self) -> Any:
        return super().rows().prefetch_related("permissions__content_type")

    def save_changes(self, serializer: Any) -> None:
        form = forms.modelform_factory(Group, fields=["name", "permissions"])
        make = partial(form, instance=serializer.instance)
        serializer.instance = self.submit(make, serializer.validated_data)

    perform_create = save_changes


class TokenSerializer(serializers.ModelSerializer):
    class Meta:
        model = ApiToken
        fields = ["id", "name", "user", "created_at", "end_date", "may_manage", "made_by"]
        read_only_fields = fields


class NewTokenSerializer(serializers.Serializer):
    name = serializers.CharField(max_length=80, help_text="What will use it.")
    end_date = Day(default=None, allow_null=True, help_text="By default, that of the token that makes it.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.initial_data.get("may_manage"):
            raise serializers.ValidationError({"may_manage": "Only a token made in the browser can have it."})
        if "user" in self.initial_data:
            raise serializers.ValidationError({"user": "Each user makes their own tokens."})
        return attrs


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(
        read_only=True, allow_null=True, help_text="It is shown once, and is null in the answer to a repeat."
    )

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, SECRET]


class Tokens(_Managed):
    """The user's own API tokens or, for an administrator, everyone's. `DELETE` revokes one."""

    route = "tokens"
    model = ApiToken
    search = "name user__username"
    read_only = "name user created_at end_date may_manage made_by"
    serializer_class = TokenSerializer

    def is_allowed(self, user: Any) -> bool:
        check_may_manage(self.request)
        return True  # The policy gives each user their own rows.

    @extend_schema(request=NewTokenSerializer, responses={201: IssuedTokenSerializer})
    @once
    def create(self, request: ApiRequest) -> Response:
        """Make a token for the same user. It ends no later than the one that makes it, and goes with it."""
        given = validated(NewTokenSerializer, request.data, request)
        with self.managing():
            token, secret = token_issue(user=request.user, made_by=request.auth, **given)
        vars(token)[SECRET] = secret
        return Response(IssuedTokenSerializer(token).data, 201)


RESOURCES = [Users, Roles, Tokens]
