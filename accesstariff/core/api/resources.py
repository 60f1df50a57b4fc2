"""The base of every resource: permissions, carrier limits, filters, actions and downloads."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, ClassVar

from django.db import models
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.filters import filterset_for
from accesstariff.core.api.idempotency import Handler, once
from accesstariff.core.api.mending import RefusesOtherPreviews, previewable, previewed_by
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.schema import OWN_SERIALIZER
from accesstariff.core.api.serializers import serializer_for
from accesstariff.core.db.mending import Preview
from accesstariff.core.db.policies import Policy, policy_for
from accesstariff.core.db.writes import records_locked
from accesstariff.core.users import User

# By the framework's names for them.
POLICY_ACTIONS = {"create": "add", "partial_update": "change", "destroy": "delete"}
UNLISTED: dict[str, Any] = {"pagination_class": None, "filter_backends": ()}  # an action's query is its own
PDF = "application/pdf"


def post_action(
    permission: str,
    *,
    takes: Any = None,
    gives: Any = None,
    many: bool = False,
    detail: bool = True,
    status: int = 200,
    mends: bool = False,
    previews: Callable[..., Preview] | None = None,
    mails: bool = False,
) -> Callable[[Handler], Handler]:
    """Make a method of a resource answer a POST to an address of its own name.

    The method gets the record, if `detail`, and by keyword what the serializer `takes` has validated. It
    returns a record, or `many`, for the serializer `gives`, which is by default the resource's own.

    An action that `mends` changes facts behind bills. It can be previewed, and so must be safe to roll back.
    If it only starts a job that mends, `previews` is a method with the same arguments that gives the preview.

    One that `mails` must not hold the lock while a mail server thinks. It takes no idempotency key, so its
    service must refuse a repeat.
    """

    def declare(method: Handler) -> Handler:
        def call(function: Handler, view: Any, request: ApiRequest) -> Any:
            records = [view.get_object()] if detail else []
            return function(view, *records, **validated(takes, request.data, request))

        @_routed(method, "post", detail, permission=permission, **UNLISTED)
        @wraps(method)
        def handle(view: Any, request: ApiRequest, **_: Any) -> Response:
            result = call(method, view, request)
            output_serializer = gives or view.get_serializer
            return Response(output_serializer(result, many=many, context={"request": request}).data, status)

        handler = handle if mails else once(handle)
        if previews:
            handler = previewed_by(partial(call, previews), handler)
        elif mends:
            handler = previewable(handler)

        answer = gives(many=True) if many else gives or OWN_SERIALIZER
        return extend_schema(request=takes, responses={status: answer})(handler)

    return declare


def get_action(
    gives: Any, *, takes: Any = None, detail: bool = True, permission: str = "view"
) -> Callable[[Handler], Handler]:
    """Make a method answer a GET. It is called as for `post_action`, and `takes` validates the query."""

    def declare(method: Handler) -> Handler:
        @extend_schema(parameters=[takes] if takes else None, responses=gives)
        @_routed(method, "get", detail, permission=permission, **UNLISTED)
        @wraps(method)
        def handle(view: Any, request: ApiRequest, **_: Any) -> Response:
            records = [view.get_object()] if detail else []
            result = method(view, *records, **validated(takes, request.query_params, request))
            return Response(gives(result, context={"request": request}).data)

        return handle

    return declare


class _AnyAccept(DefaultContentNegotiation):
    """A file has one media type, whatever is asked for. Only its errors are rendered, as JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


def download_action(
    media_type: str, *, takes: Any = None, detail: bool = True, permission: str = "view"
) -> Callable[[Handler], Handler]:
    """Make a method answer a GET with the file that it returns. It is called as for `post_action`."""

    def declare(method: Handler) -> Handler:
        content = str if media_type.startswith("text/") else bytes

        @extend_schema(parameters=[takes] if takes else None, responses={(200, media_type): content})
        @_routed(
            method, "get", detail, permission=permission, content_negotiation_class=_AnyAccept, **UNLISTED
        )
        @wraps(method)
        def handle(view: Any, request: ApiRequest, **_: Any) -> HttpResponseBase:
            records = [view.get_object()] if detail else []
            return method(view, *records, **validated(takes, request.query_params, request))

        return handle

    return declare


def _routed(method: Handler, verb: Any, detail: bool, **options: Any) -> Callable[[Handler], Handler]:
    return action([verb], detail, url_path=method.__name__.replace("_", "-"), **options)


def validated(takes: Any, data: Any, request: ApiRequest) -> dict[str, Any]:
    given: Any = (takes or serializers.Serializer)(data=data, context={"request": request})
    given.is_valid(raise_exception=True)
    return given.validated_data


# Actions on a model's records, which its policy guards.
class Guarded(RefusesOtherPreviews, viewsets.GenericViewSet):
    request: ApiRequest
    route: ClassVar[str]
    model: ClassVar[type[models.Model]]
    permission = ""  # set by an action for the request that it answers
    lookup_value_regex = r"\d{1,18}"

    @property
    def policy(self) -> Policy[Any]:
        return policy_for(self.model)

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.model._default_manager.none()
        return self.rows().order_by("pk")

    def rows(self) -> models.QuerySet[Any]:
        return self.policy.listed(self.model._default_manager.all(), self.request.user)

    def filter_queryset(self, queryset: Any) -> Any:
        """A write's query holds its options, and `reason` may also be the name of a filter."""
        return super().filter_queryset(queryset) if self.request.method in SAFE_METHODS else queryset

    def after_service(self, record: Any) -> None:
        """What the resource's screens also do after any of its actions."""

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.is_allowed(self.request.user):
            raise exceptions.PermissionDenied

    def is_allowed(self, user: User) -> bool:
        action = self.permission or POLICY_ACTIONS.get(self.action, "view")
        return self.policy.whole_allows(user, action)


class Resource(mixins.ListModelMixin, mixins.RetrieveModelMixin, Guarded):
    # Each of these three is a list of names, separated by spaces.
    fields: ClassVar[str] = ""  # those that may be written
    read_only: ClassVar[str] = ""
    search: ClassVar[str] = ""  # the fields in which `?search=` looks
    serializer_class: Any
    filterset_class: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        if "model" in vars(cls):
            cls.queryset = cls.model._default_manager.none()
            if "serializer_class" not in vars(cls):
                cls.serializer_class = serializer_for(cls.model, cls.fields.split(), cls.read_only.split())
            if "filterset_class" not in vars(cls):
                cls.filterset_class = filterset_for(cls.model, f"{cls.fields} {cls.read_only}".split())

    @property
    def search_fields(self) -> list[str]:
        return self.search.split()


# For a resource whose screen simply saves it.
# A docstring here would describe each such resource in the schema.
class Editable(mixins.CreateModelMixin, mixins.UpdateModelMixin, Resource):
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    fixed: ClassVar[str] = ""  # fields that cannot change once the record is added

    @previewable
    @once
    def create(self, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        return super().create(request, *args, **kwargs)

    @previewable
    def partial_update(self, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        with records_locked():  # the record is read under the lock, since all its fields are written back
            return super().partial_update(request, *args, **kwargs)

    def perform_update(self, serializer: Any) -> None:
        record = serializer.instance
        if not self.policy.is_changeable(record, self.request.user):
            raise exceptions.PermissionDenied(self.policy.why_kept or None)
        given = serializer.validated_data
        for name in self.fixed.split():
            if name in given and given[name] != getattr(record, name):
                raise exceptions.ValidationError({name: ["This cannot change."]})
        self.save_changes(serializer)

    def save_changes(self, serializer: Any) -> None:
        serializer.save()


class EditablePart(Editable):
    """For records that a screen edits on the form of their whole. `fixed` is the field that leads to it."""

    def perform_create(self, serializer: Any) -> None:
        self._check_whole(serializer.validated_data[self.fixed])
        serializer.save()

    def save_changes(self, serializer: Any) -> None:
        self._check_whole(getattr(serializer.instance, self.fixed))
        serializer.save()

    def _check_whole(self, whole: models.Model) -> None:
        if not policy_for(type(whole)).is_changeable(whole, self.request.user):
            raise exceptions.PermissionDenied
