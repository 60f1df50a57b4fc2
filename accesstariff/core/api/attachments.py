from functools import cache
from itertools import chain

from django.contrib.contenttypes.models import ContentType
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django_filters import ChoiceFilter, NumberFilter
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action

from accesstariff.core.api.filters import filterset_for
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource
from accesstariff.core.db.policies import policy_for
from accesstariff.core.discovery import declared
from accesstariff.core.models import Attachment
from accesstariff.core.users import User
from accesstariff.core.web.attachments import attachment_download


@cache
def _owners() -> dict[str, type[Model]]:
    """The models whose records have files, by their routes."""
    owners = {}
    for resource in chain(*declared("api", "RESOURCES")):
        if issubclass(resource, Resource) and policy_for(resource.model).has_files:
            owners[resource.route] = resource.model
    return owners


def _kind(model: type[Model]) -> ContentType:
    return ContentType.objects.get_for_model(model)


class AttachmentSerializer(serializers.ModelSerializer):
    resource = serializers.SerializerMethodField(help_text="The route of its record, such as disputes.")
    record = serializers.IntegerField(source="owner_id")

    class Meta:
        model = Attachment
        fields = ["id", "resource", "record", "name", "digest", "added_by", "added_at"]

    def get_resource(self, file: Attachment) -> str:
        return next(route for route, model in _owners().items() if _kind(model).pk == file.owner_type_id)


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
    search = "name"

    def is_allowed(self, user: User) -> bool:
        return True  # each file goes by its record

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def download(self, request: ApiRequest, pk: str) -> HttpResponseBase:
        return attachment_download(self.get_object())


RESOURCES = [Attachments]
