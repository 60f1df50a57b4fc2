"""A POST that is sent again with the same key acts once."""

import json
from collections.abc import Callable
from functools import wraps
from hashlib import file_digest, sha256
from typing import Any

from django.http import QueryDict
from django.utils.crypto import salted_hmac
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.response import Response

from accesstariff.core.api.approving import may_wait
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.db.writes import records_locked
from accesstariff.core.models import RememberedPost
from accesstariff.core.values.errors import Refusal

Handler = Callable[..., Any]

SECRET = "secret"  # the field of an answer that is shown once, and so is not remembered
KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="Repeating a POST with the same key gives the first answer.",
)


def once(handler: Handler) -> Handler:
    """Carry out a POST whole or not at all, one at a time, and only once for each idempotency key."""
    handler = may_wait(handler)

    @extend_schema(parameters=[KEY])
    @wraps(handler)
    @records_locked()
    def guarded(view: Any, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        key = request.headers.get(KEY.name)
        if not key:
            return handler(view, request, *args, **kwargs)
        plain_digest = _digest(request)
        # The request may hold a password, which could be guessed from a plain digest.
        digest = salted_hmac(key, plain_digest, algorithm="sha256").hexdigest()
        # A second request with this key waits here until the first has committed or failed.
        remembered, is_new = RememberedPost.objects.get_or_create(
            user=request.user, key=sha256(key.encode()).hexdigest(), defaults={"digest": digest}
        )
        if is_new:
            response = handler(view, request, *args, **kwargs)
            remembered.status = response.status_code
            remembered.answer = _without_secret(response.data)
            remembered.save()
            return response
        if remembered.digest not in (digest, plain_digest, _digest_as_sent(request)):  # as releases stored it
            raise Refusal("This idempotency key was used for a different request.")
        return Response(remembered.answer, remembered.status)

    return guarded


def _without_secret(answer: Any) -> Any:
    return {**answer, SECRET: None} if isinstance(answer, dict) and SECRET in answer else answer


def _digest(request: ApiRequest) -> str:
    """Tells one request from another that has the same key. The order of fields does not count."""
    sent = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    text = json.dumps(
        [request.path, sent], sort_keys=True, default=lambda file: [file.name, _hash(file).hex()]
    )
    return sha256(text.encode()).hexdigest()


def _digest_as_sent(request: ApiRequest) -> str:
    """The digest that release 0.2 stored, which depends on the order of fields."""
    sent: Any = request.data
    uploads: dict[str, Any] = request.FILES.dict()
    if uploads:
        sent = [(name, file.name, _hash(file)) for name, file in uploads.items()]
        sent += request.POST.lists()
    return sha256(repr((request.path, sent)).encode()).hexdigest()


def _hash(file: Any) -> bytes:
    digest = file_digest(file, "sha256").digest()
    file.seek(0)
    return digest
