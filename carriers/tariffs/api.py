from operator import itemgetter
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource
from accesstariff.core.api.serializers import Day, Figure, serializer_for
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.selectors.books import rate_book


class RateQuerySerializer(serializers.Serializer):
    code = serializers.CharField()
    date = Day(default=timezone.localdate)
    issuer = serializers.CharField(default="", help_text="For a tariff that several carriers share.")
    federal = serializers.BooleanField(default=False, help_text="The rate on interstate minutes.")


class PriceSerializer(serializers.Serializer):
    code = serializers.CharField(source="rate.code")
    name = serializers.CharField(source="rate.name")
    unit = serializers.CharField(source="rate.unit")
    amount = Figure()
    is_federal = serializers.BooleanField()
    citation = serializers.CharField(source="rate.citation")
    revision = serializers.IntegerField(source="rate.citation.revision_id")
    priced_by_revision = serializers.IntegerField(source="source.citation.revision_id")


class Tariffs(Resource):
    route = "tariffs"
    model = Tariff
    search = "code name company"
    read_only = "code name company state commission sheet_word is_interstate is_referenced rate_band federal"

    @extend_schema(parameters=[RateQuerySerializer], responses=PriceSerializer)
    @action(detail=True)
    def rate(self, request: ApiRequest, pk: str) -> Response:
        """The rate on a date, as a bill would take it. A figure that is not known is a 409, never a zero."""
        tariff = self.get_object()
        query = RateQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        code, day, issuer, federal = itemgetter("code", "date", "issuer", "federal")(query.validated_data)
        if issuer and not tariff.issuers.filter(code=issuer).exists():
            raise Refusal(f"Tariff {tariff.code} has no issuing carrier “{issuer}”.")
        book = rate_book(tariff, issuer)
        return Response(PriceSerializer((book.federal_price if federal else book.price)(code, day)).data)

    def filter_queryset(self, queryset: Any) -> Any:
        return queryset if self.detail else super().filter_queryset(queryset)


class Issuers(Resource):
    route = "issuers"
    model = Issuer
    read_only = "tariff code name"


class Sheets(Resource):
    route = "sheets"
    model = Sheet
    read_only = "tariff number"


class Revisions(Resource):
    """Accepted revisions, and those that a better transcription has replaced."""

    route = "revisions"
    model = SheetRevision
    search = "sheet__number title text transmittal"
    read_only = (
        "sheet level title text is_withdrawn transmittal issued_date effective_date is_date_assumed note "
        "accepted_at corrects is_annulled reason source"
    )

    class SheetRevisionSerializer(serializer_for(SheetRevision, [], read_only.split())):  # type: ignore[misc]
        text = serializers.CharField(source="prose", read_only=True, help_text="With its figures filled in.")

    serializer_class = SheetRevisionSerializer

    def rows(self) -> QuerySet[SheetRevision]:
        return super().rows().prefetch_related("rates__issuer")


class Rates(Resource):
    route = "rates"
    model = Rate
    search = "code name qualifier usoc section note"
    read_only = (
        "revision issuer section code name qualifier kind unit applies cell amount reference "
        "is_uncertain note usoc"
    )


class Terms(Resource):
    route = "terms"
    model = Term
    read_only = "revision issuer section kind values"


RESOURCES = [Tariffs, Issuers, Sheets, Revisions, Rates, Terms]
