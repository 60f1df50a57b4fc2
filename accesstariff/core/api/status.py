from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.mending import RefusesOtherPreviews
from accesstariff.core.api.requests import ApiRequest, check_may_manage
from accesstariff.core.api.resources import validated
from accesstariff.core.api.serializers import OutcomeSerializer
from accesstariff.core.web.status import parts, trial_message_send


class StatusPartSerializer(serializers.Serializer):
    name = serializers.CharField()
    state = serializers.CharField(help_text="good, warn or bad. It is empty if only a trial can tell.")
    detail = serializers.CharField()


class TestMessageSerializer(serializers.Serializer):
    to = serializers.EmailField(max_length=320)


class Status(RefusesOtherPreviews, viewsets.ViewSet):
    """What the Status page shows."""

    route = "status"

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not request.user.has_perm("core.check_status"):
            raise exceptions.PermissionDenied
        check_may_manage(request)

    @extend_schema(responses=StatusPartSerializer(many=True))
    def list(self, request: ApiRequest) -> Response:
        return Response(StatusPartSerializer(parts(), many=True).data)

    @extend_schema(request=TestMessageSerializer, responses=OutcomeSerializer)
    @action(["post"], detail=False, url_path="test-message")
    def test_message(self, request: ApiRequest) -> Response:
        """Each call sends one. If the mail server does not take it, a 409 says why."""
        to = validated(TestMessageSerializer, request.data, request)["to"]
        return Response(OutcomeSerializer({"detail": trial_message_send(to=to, user=request.user)}).data)


RESOURCES = [Status]
