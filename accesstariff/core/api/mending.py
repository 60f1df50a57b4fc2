"""A write through the API may give its reason, and may ask only for its effect on issued bills."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Any, NamedTuple

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.db.approving import rehearsal
from accesstariff.core.db.history import reason_give
from accesstariff.core.db.mending import Preview, mend

PREVIEW = OpenApiParameter(
    "preview", bool, description="Save nothing, and answer with the effect on each issued bill."
)
REASON = OpenApiParameter("reason", description="Why the change is made. The change log keeps it.")


class _Options(serializers.Serializer):
    preview = serializers.BooleanField(default=False)
    reason = serializers.CharField(default="", allow_blank=True, max_length=2000)


class Options(NamedTuple):
    is_preview: bool
    reason: str


def _options(request: Request) -> Options:
    given = _Options(data=request.query_params.dict())
    given.is_valid(raise_exception=True)
    return Options(given.validated_data["preview"], given.validated_data["reason"])


def mending_options(request: ApiRequest) -> Options:
    """What the query asks for. From here on, the change log keeps its reason."""
    options = _options(request)
    reason_give(request._request, options.reason)
    return options


class RefusesOtherPreviews(APIView):
    """A write that ignored a `preview` would be done when its sender meant only to look."""

    no_preview = "This cannot be previewed, so nothing was done."

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        handler = getattr(self, str(request.method).lower(), None)
        if not handler or request.method in SAFE_METHODS:
            return
        has_preview = hasattr(handler, "takes_preview")
        if has_preview and "preview" in request.query_params and _options(request).is_preview:
            return
        if _asks_preview(request.query_params) or _asks_preview(request.data):
            fault = "Put ?preview=true in the address. Nothing was done." if has_preview else self.no_preview
            raise serializers.ValidationError({"preview": [fault]})


def _asks_preview(fields: Any) -> bool:
    values = fields.items() if isinstance(fields, Mapping) else ()
    no = serializers.BooleanField.FALSE_VALUES
    return any(name.lower() == "preview" and value and str(value).lower() not in no for name, value in values)


def takes_preview(handler: Callable[..., Response]) -> Callable[..., Response]:
    """Marks a handler that honors `?preview=true`."""
    vars(handler)["takes_preview"] = True
    return extend_schema(parameters=[PREVIEW])(handler)


def previewable(handler: Callable[..., Response]) -> Callable[..., Response]:
    """For a handler that is safe to roll back."""

    @takes_preview
    @extend_schema(parameters=[REASON])
    @wraps(handler)
    def handle(view: Any, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        write = partial(handler, view, request, *args, **kwargs)
        if not mending_options(request).is_preview:
            return write()
        with rehearsal():
            _, preview = mend(write, keep=lambda _: False, user=request.user)
        return Response(preview.as_json())

    return handle


def previewed_by(
    preview: Callable[[Any, Request], Preview], handler: Callable[..., Response]
) -> Callable[..., Response]:
    """For a handler that only starts the job that makes the change."""

    @takes_preview
    @wraps(handler)
    def handle(view: Any, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        if _options(request).is_preview:
            return Response(preview(view, request).as_json())
        return handler(view, request, *args, **kwargs)

    return handle
