from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource
from accesstariff.core.api.serializers import Money
from audits.received.models import ReceivedBill
from audits.received.selectors import received_bill_check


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


class ReceivedBills(Resource):
    route = "received-bills"
    model = ReceivedBill
    search = "number sender ban"
    read_only = (
        "carrier sender tariff interstate_tariff issuer number ban bill_date start_date total end_date "
        "calls_account"
    )

    @extend_schema(responses=ReceivedResultSerializer)
    @action(detail=True)
    def result(self, request: ApiRequest, pk: str) -> Response:
        """What the check finds."""
        return Response(ReceivedResultSerializer(received_bill_check(self.get_object(), request.user)).data)


RESOURCES = [ReceivedBills]
