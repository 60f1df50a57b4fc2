from datetime import date
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import (
    PDF,
    Editable,
    EditablePart,
    download_action,
    get_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Figure,
    Related,
)
from accesstariff.core.output.downloads import download
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Issuer, Tariff
from carriers.tariffs.printing import DOCX, PrintedSheet, as_filed, sheets_docx, sheets_pdf
from carriers.tariffs.selectors import searching
from carriers.tariffs.selectors.books import rate_book
from carriers.tariffs.selectors.reading import contents


def check_has_carriers(carriers: Any, user: User) -> None:
    if not carriers and user.carrier_limit is not None:
        raise exceptions.ValidationError({"carriers": ["Choose one of your carriers."]})


def _in_force(tariff: Tariff, day: date) -> list[PrintedSheet]:
    sheets = as_filed([entry.revision for entry in contents(tariff, day)])
    if not sheets:
        raise Refusal(f"Choose a date on which {tariff.name} is in force.")
    return sheets


class AsOfSerializer(serializers.Serializer):
    date = Day(default=timezone.localdate)


class RateQuerySerializer(AsOfSerializer):
    code = serializers.CharField()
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


class TextQuerySerializer(AsOfSerializer):
    q = serializers.CharField(max_length=200, help_text="Words, and phrases in quotes.")
    tariff = Related(queryset=Tariff.objects.all(), default=None)


class HitSerializer(serializers.Serializer):
    tariff = serializers.IntegerField(source="revision.sheet.tariff_id")
    revision = serializers.IntegerField(source="revision.pk")
    sheet = serializers.CharField(source="revision")
    text = serializers.CharField(help_text="The passages that match.")


class HitsSerializer(serializers.Serializer):
    hits = HitSerializer(many=True)


class Tariffs(Editable, Deletable):
    route = "tariffs"
    model = Tariff
    search = "code name company"
    fields = (
        "code name company state commission sheet_word is_interstate is_referenced rate_band federal carriers"
    )

    def rows(self) -> QuerySet[Tariff]:
        return super().rows().prefetch_related("carriers")

    def perform_create(self, serializer: Any) -> None:
        check_has_carriers(serializer.validated_data.get("carriers"), self.request.user)
        serializer.save()

    def save_changes(self, serializer: Any) -> None:
        tariff = serializer.instance
        given = serializer.validated_data
        check_has_carriers(given.get("carriers", tariff.carriers.all()), self.request.user)
        for name in ("is_interstate", "is_referenced"):
            if given.get(name, getattr(tariff, name)) != getattr(tariff, name) and tariff.sheets.exists():
                raise exceptions.ValidationError({name: ["This cannot change once the tariff has sheets."]})
        serializer.save()

    @get_action(HitsSerializer, takes=TextQuerySerializer, detail=False)
    def search_text(self, *, q: str, tariff: Tariff | None, date: date) -> dict[str, Any]:
        """The sheets in force on a date that have these words."""
        return {"hits": list(searching.search([tariff] if tariff else Tariff.objects.all(), q, date))}

    @download_action(PDF, takes=AsOfSerializer)
    def pdf(self, tariff: Tariff, *, date: date) -> HttpResponseBase:
        """The sheets that are in force on a date."""
        return download(f"{tariff.code}-{date}.pdf", sheets_pdf(_in_force(tariff, date), redline=False))

    @download_action(DOCX, takes=AsOfSerializer)
    def word(self, tariff: Tariff, *, date: date) -> HttpResponseBase:
        """The sheets that are in force on a date, for Word."""
        return download(
            f"{tariff.code}-{date}.docx", sheets_docx(_in_force(tariff, date), redline=False), DOCX
        )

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


class Issuers(EditablePart, Deletable):
    route = "issuers"
    model = Issuer
    fields = "tariff code name"
    fixed = "tariff"
