from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import (
    PDF,
    Editable,
    download_action,
)
from accesstariff.core.api.serializers import (
    Money,
    changed,
    serializer_for,
)
from accesstariff.core.output.attachments import MAX_MEGABYTES
from accesstariff.core.web.forms import as_temporary_files
from audits.received.models import ReceivedBill
from audits.received.printing import claim_download
from audits.received.selectors import received_bill_check
from audits.received.services import received_bill_load


class ReceivedFaultSerializer(serializers.Serializer):
    kind = serializers.CharField()
    where = serializers.CharField()
    message = serializers.CharField()
    overcharge = Money(allow_null=True)


class RepeatSerializer(serializers.Serializer):
    rate = serializers.CharField()
    rows = serializers.ListField(child=serializers.IntegerField())
    amount = Money()


class MinutesComparedSerializer(serializers.Serializer):
    direction = serializers.CharField()
    rate = serializers.CharField()
    billed = serializers.CharField()
    ours = serializers.CharField()
    is_partial = serializers.BooleanField()
    is_over = serializers.BooleanField()


class ReceivedResultSerializer(serializers.Serializer):
    billed = Money()
    owed = Money()
    overcharge = Money()
    faults = ReceivedFaultSerializer(many=True)
    unchecked = serializers.DictField(child=serializers.ListField(child=serializers.IntegerField()))
    repeats = RepeatSerializer(many=True)
    minutes = MinutesComparedSerializer(many=True)
    calls_note = serializers.CharField()


class ReceivedBills(Editable, Deletable):
    route = "received-bills"
    model = ReceivedBill
    search = "number sender ban"
    fields = (
        "carrier sender tariff interstate_tariff issuer number ban bill_date start_date total end_date "
        "calls_account "
        "sender_address is_intrastate_only piu terminating_piu toll_free_piu facility_piu plu pvu sender_pvu"
    )

    class ReceivedBillSerializer(serializer_for(ReceivedBill, fields.split(), [])):  # type: ignore[misc]
        file = serializers.FileField(write_only=True, help_text="Its lines. A new file replaces them.")

        def get_field_names(self, *args: Any) -> list[str]:
            return [*self.Meta.fields, "file"]

        def validate_file(self, file: Any) -> Any:
            if file.size > MAX_MEGABYTES * 2**20:
                raise serializers.ValidationError(f"A file may have {MAX_MEGABYTES} MB at most.")
            return file

    serializer_class = ReceivedBillSerializer

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = ReceivedBill()
        self.save_changes(serializer)

    def save_changes(self, serializer: Any) -> None:
        file = serializer.validated_data.pop("file", None)
        if file is None:
            serializer.save()
            return
        with as_temporary_files([file]) as (path,):
            received_bill_load(bill=changed(serializer), path=path, user=self.request.user)

    @download_action(PDF)
    def claim(self, bill: ReceivedBill) -> HttpResponseBase:
        """The letter that claims what was overcharged."""
        return claim_download(bill, self.request.user)

    @extend_schema(responses=ReceivedResultSerializer)
    @action(detail=True)
    def result(self, request: ApiRequest, pk: str) -> Response:
        """What the check finds."""
        return Response(ReceivedResultSerializer(received_bill_check(self.get_object(), request.user)).data)


RESOURCES = [ReceivedBills]
