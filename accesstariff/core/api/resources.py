"""The base of every resource: permissions, carrier limits, filters, and POSTs that act once."""

from collections.abc import Callable
from functools import partial, wraps
from hashlib import file_digest, sha256
from typing import Any, ClassVar

from django.db import models
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.fields import empty
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.filters import filterset_for
from accesstariff.core.api.mending import previewable, previewed_by
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.serializers import serializer_for
from accesstariff.core.db.mending import Preview
from accesstariff.core.db.policies import Policy, policy_for
from accesstariff.core.db.writes import records_locked
from accesstariff.core.models import RememberedPost
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal

Handler = Callable[..., Any]

POLICY_ACTIONS = {"create": "add", "partial_update": "change"}  # by the framework's names for them

KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Repeating a POST with the same key gives the first answer.",
)


def once(handler: Handler) -> Handler:
    """Carry out a POST whole or not at all, one at a time, and only once for each idempotency key."""

    @extend_schema(parameters=[KEY])
    @wraps(handler)
    @records_locked()
    def guarded(view: Any, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        key = request.headers.get(KEY.name)
        if not key:
            return handler(view, request, *args, **kwargs)
        # A second request with this key waits here until the first has committed or failed.
        remembered, is_new = RememberedPost.objects.get_or_create(
            user=request.user, key=sha256(key.encode()).hexdigest(), defaults={"digest": _digest(request)}
        )
        if is_new:
            response = handler(view, request, *args, **kwargs)
            remembered.status = response.status_code
            remembered.answer = response.data
            remembered.save()
        elif remembered.digest != _digest(request):
            raise Refusal("This idempotency key was used for a different request.")
        return Response(remembered.answer, remembered.status)

    return guarded


def _digest(request: ApiRequest) -> str:
    """Tells one request from another that has the same idempotency key."""
    sent: Any = request.data
    uploads: dict[str, Any] = request.FILES.dict()
    if uploads:
        sent = [(name, file.name, file_digest(file, "sha256").digest()) for name, file in uploads.items()]
        sent += request.POST.lists()
        for file in uploads.values():
            file.seek(0)
    return sha256(repr((request.path, sent)).encode()).hexdigest()


def post_action(
    permission: str,
    *,
    takes: Any = None,
    gives: Any = None,
    detail: bool = True,
    status: int = 200,
    mends: bool = False,
    previews: Callable[..., Preview] | None = None,
) -> Callable[[Handler], Handler]:
    """Make a method of a resource answer a POST to an address of its own name.

    The method gets the record, if `detail`, and by keyword what the serializer `takes` has validated. It
    returns a record for the serializer `gives`, which is by default the resource's own.

    An action that `mends` changes facts behind bills. It can be previewed, and so must be safe to roll back.
    If it only starts a job that mends, `previews` is a method with the same arguments that gives the preview.
    """

    def declare(method: Handler) -> Handler:
        def call(function: Handler, view: Any, request: ApiRequest) -> Any:
            records = [view.get_object()] if detail else []
            input_serializer: Any = takes or serializers.Serializer
            given = input_serializer(data=request.data, context={"request": request})
            given.is_valid(raise_exception=True)
            return function(view, *records, **given.validated_data)

        @wraps(method)
        def handle(view: Any, request: ApiRequest, **_: Any) -> Response:
            result = call(method, view, request)
            output_serializer = gives or view.serializer_class
            return Response(output_serializer(result, context={"request": request}).data, status)

        handler = once(handle)
        if previews:
            handler = previewed_by(partial(call, previews), handler)
        elif mends:
            handler = previewable(handler)

        described = extend_schema(
            request=takes, parameters=[KEY], responses={status: gives} if gives else empty
        )
        routed = action(["post"], detail, url_path=method.__name__.replace("_", "-"), permission=permission)
        return described(routed(handler))

    return declare


class Resource(viewsets.ReadOnlyModelViewSet):
    request: ApiRequest
    route: ClassVar[str]
    model: ClassVar[type[models.Model]]
    # Each of these three is a list of names, separated by spaces.
    fields: ClassVar[str] = ""  # those that may be written
    read_only: ClassVar[str] = ""
    search: ClassVar[str] = ""  # the fields in which `?search=` looks
    serializer_class: Any
    filterset_class: ClassVar[Any]
    permission = ""  # set by `post_action` for the request that it answers
    lookup_value_regex = r"\d{1,18}"

    def __init_subclass__(cls) -> None:
        if "model" in vars(cls):
            cls.queryset = cls.model._default_manager.none()
            if "serializer_class" not in vars(cls):
                cls.serializer_class = serializer_for(cls.model, cls.fields.split(), cls.read_only.split())
            if "filterset_class" not in vars(cls):
                cls.filterset_class = filterset_for(cls.model, f"{cls.fields} {cls.read_only}".split())

    @property
    def policy(self) -> Policy[Any]:
        return policy_for(self.model)

    @property
    def search_fields(self) -> list[str]:
        return self.search.split()

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return self.rows().order_by("pk")

    def rows(self) -> models.QuerySet[Any]:
        return self.policy.listed(self.model._default_manager.all(), self.request.user)

    def after_service(self, record: Any) -> None:
        """What the resource's screens also do after any of its actions."""

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.is_allowed(self.request.user):
            raise exceptions.PermissionDenied

    def is_allowed(self, user: User) -> bool:
        action = self.permission or POLICY_ACTIONS.get(self.action, "view")
        return self.policy.whole_allows(user, action)


# For a resource whose screen simply saves it.
# A docstring here would describe each such resource in the schema.
class Editable(mixins.CreateModelMixin, mixins.UpdateModelMixin, Resource):
    http_method_names = ["get", "post", "patch", "head", "options"]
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
            raise exceptions.PermissionDenied
        given = serializer.validated_data
        for name in self.fixed.split():
            if name in given and given[name] != getattr(record, name):
                raise exceptions.ValidationError({name: ["This cannot change."]})
        self.save_changes(serializer)

    def save_changes(self, serializer: Any) -> None:
        serializer.save()
