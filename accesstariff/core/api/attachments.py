from functools import cache
from typing import Any

from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.db.models import Q, QuerySet
from django.http import HttpResponseBase
from django_filters import ChoiceFilter, NumberFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action

from accesstariff.core.api.filters import filterset_for
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource
from accesstariff.core.discovery import declared
from accesstariff.core.models import Attachment
from accesstariff.core.web.attachments import WithAttachments, attachment_download


@cache
def _owners() -> dict[str, Any]:
    """The screens whose records have files, by the route of those records."""
    resources = (resource for some in declared("api", "RESOURCES") for resource in some)
    screens = {
        each.route: admin.site._registry.get(each.model) for each in resources if hasattr(each, "model")
    }
    return {route: screen for route, screen in screens.items() if isinstance(screen, WithAttachments)}


def _kind(screen: Any) -> ContentType:
    return ContentType.objects.get_for_model(screen.model)


class AttachmentSerializer(serializers.ModelSerializer):
    resource = serializers.SerializerMethodField(help_text="The route of its record, such as disputes.")
    record = serializers.IntegerField(source="owner_id")

    class Meta:
        model = Attachment
        fields = ["id", "resource", "record", "name", "digest", "added_by", "added_at"]

    def get_resource(self, file: Attachment) -> str:
        return next(route for route, screen in _owners().items() if _kind(screen).pk == file.owner_type_id)


class AttachmentFilters(filterset_for(Attachment, ["name", "added_by", "added_at"])):  # type: ignore[misc]
    resource = ChoiceFilter(
        "owner_type__model", choices=lambda: [(route, route) for route in _owners()], method="of_resource"
    )
    record = NumberFilter("owner_id", min_value=0, max_value=10**17, decimal_places=0)

    def of_resource(self, files: QuerySet[Attachment], _: str, route: str) -> QuerySet[Attachment]:
        return files.filter(owner_type=_kind(_owners()[route]))


class Attachments(Resource):
    """The files of the records that the user may see."""

    route = "attachments"
    model = Attachment
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilters
    search_fields = ["name"]

    def is_allowed(self, request: ApiRequest) -> bool:
        return True  # each file goes by its record

    def rows(self) -> QuerySet[Attachment]:
        seen = Q(pk__in=[])
        for screen in _owners().values():
            if screen.may(self.request, "view"):
                seen |= Q(
                    owner_type=_kind(screen), owner_id__in=screen.get_queryset(self.request).values("pk")
                )
        return Attachment.objects.filter(seen)

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def download(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        return attachment_download(self.get_object())


RESOURCES = [Attachments]
