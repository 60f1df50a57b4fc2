from datetime import date
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.reports import Report
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import (
    Resource,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Headings,
    Money,
    OutcomeSerializer,
    Related,
)
from accesstariff.core.tables.mapping import mapping_given, mapping_save
from accesstariff.core.tables.reading import read_grids
from accesstariff.core.tables.unpacking import check_size
from accesstariff.core.web.forms import NOT_AHEAD, as_temporary_files
from billing.bank.forms import DaysForm
from billing.bank.models import Allocation, BankFile, Credit, DailyDeposit, ReturnedItem
from billing.bank.readers.files import LARGEST_FILE
from billing.bank.readers.lockbox import LOCKBOX, lockbox_read
from billing.bank.selectors.deposits import daily_deposits
from billing.bank.selectors.suggestions import suggestions
from billing.bank.services import credits, deposits, files
from billing.receivables.api.ledger import AsksFirst, PartSerializer
from billing.receivables.services.ledger import Part
from carriers.directory.models import Carrier


class BankUploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    carrier = Related(queryset=Carrier.objects.all(), default=None, help_text="Whose bank account it is.")


class LockboxSerializer(BankUploadSerializer):
    columns = Headings(help_text='Its heading for each of our columns, as in {"amount": "Paid"}.')
    day = Day(default=None, validators=[NOT_AHEAD], help_text="Received, if the table has no dates.")


class RemittedSerializer(serializers.Serializer):
    files = serializers.ListField(child=serializers.IntegerField())
    applied = serializers.IntegerField()
    unidentified = serializers.IntegerField()
    duplicates = serializers.IntegerField()
    total = Money()
    notes = serializers.ListField(child=serializers.CharField())


class AssignSerializer(serializers.Serializer):
    parts = PartSerializer(many=True)
    confirmed = serializers.BooleanField(default=False)


class SuggestionSerializer(serializers.Serializer):
    customer = serializers.IntegerField(source="customer.pk")
    parts = PartSerializer(many=True)
    why = serializers.CharField()


class TickSerializer(serializers.Serializer):
    day = Day()
    total = Money(help_text="As the bank has it.")
    carrier = Related(queryset=Carrier.objects.all(), default=None)


class DayTotalSerializer(serializers.Serializer):
    day = Day()
    count = serializers.IntegerField()
    applied = Money()
    unidentified = Money()
    not_ours = Money()
    keyed = Money()
    total = Money()
    is_ticked = serializers.BooleanField()


class BankFiles(Resource):
    route = "bank-files"
    model = BankFile
    search = "name reason"
    read_only = "name format carrier total passed_over notes imported_at backed_out_at reason"

    back_out = action_calling(files.file_back_out, "back_out", "reason", name="back_out")

    @post_action("add", takes=BankUploadSerializer, gives=RemittedSerializer, detail=False)
    def upload(self, *, file: Any, carrier: Carrier | None) -> dict[str, Any]:
        """Import a BAI2 file, a NACHA file, or a lockbox table whose columns are known."""
        with as_temporary_files([file]) as paths:
            remitted = files.remittance_import(paths=paths, carrier=carrier, user=self.request.user)
        return _told(remitted)

    @post_action("add", takes=LockboxSerializer, gives=RemittedSerializer, detail=False)
    def upload_table(
        self, *, file: Any, columns: dict[str, str], day: date | None, carrier: Carrier | None
    ) -> dict[str, Any]:
        """Import a lockbox table, saying which column is which. Later files like it need only `upload/`."""
        check_size(str(file.name), file.size, LARGEST_FILE)
        with as_temporary_files([file]) as (path,):
            mapped = mapping_given(LOCKBOX, read_grids(path), columns)
            read = (lockbox_read(mapped, day), path.read_bytes())
        remitted = files.statements_import(statements=[read], carrier=carrier, user=self.request.user)
        mapping_save(mapped)
        return _told(remitted)


def _told(remitted: files.Remitted) -> dict[str, Any]:
    return remitted.as_json() | {"files": [each.pk for each in remitted.files]}


class Credits(AsksFirst):
    route = "bank-credits"
    model = Credit
    search = "payer reference check_number text"
    read_only = (
        "file line received_date amount bank_account reference check_number payer text status unassigned "
        "note same_as returned_date"
    )

    not_ours = action_calling(credits.credit_disown, "assign", "reason", name="not_ours")
    recorded = action_calling(
        credits.credit_mark_recorded, "assign", "same_as payment reason", name="recorded"
    )
    returned = action_calling(credits.credit_return, "assign", "day reason", name="returned")
    reopen = action_calling(credits.credit_reopen, "assign", "reason", name="reopen")

    @post_action("assign", takes=AssignSerializer, mends=True)
    def assign(self, credit: Credit, parts: list[dict[str, Any]], confirmed: bool) -> Credit:
        """Pay accounts and invoices from an unidentified credit, as of the day it was received."""
        given = [Part(**part) for part in parts]
        return credits.credit_assign(credit=credit, parts=given, confirmed=confirmed, user=self.request.user)

    @extend_schema(responses=SuggestionSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def suggestions(self, request: ApiRequest, pk: str) -> Response:
        """Whose an unidentified credit may be, the likeliest first."""
        return Response(SuggestionSerializer(suggestions(self.get_object(), request.user), many=True).data)


class Allocations(Resource):
    """Which entries in the ledger account for which credit."""

    route = "bank-allocations"
    model = Allocation
    read_only = "credit entry was_keyed is_undone"


class ReturnedItems(Resource):
    route = "returned-items"
    model = ReturnedItem
    search = "payer reference check_number text"
    read_only = (
        "file line returned_date amount bank_account reference check_number payer text is_open credit note"
    )

    decide = action_calling(credits.return_decide, "bank.assign_credit", "credit reason", name="decide")
    reopen = action_calling(credits.return_reopen, "bank.assign_credit", name="reopen")


class DepositTicks(Resource):
    route = "deposit-ticks"
    model = DailyDeposit
    read_only = "day carrier total ticked_at"

    @post_action("tick", takes=TickSerializer, detail=False)
    def tick(self, *, day: date, total: Decimal, carrier: Carrier | None) -> DailyDeposit:
        """Record that the bank shows this total for the day. Refuses one that differs from ours."""
        return deposits.deposit_tick(day=day, total=total, carrier=carrier, user=self.request.user)

    @post_action("tick", gives=OutcomeSerializer)
    def untick(self, deposit: DailyDeposit) -> dict[str, Any]:
        deposits.deposit_untick(deposit=deposit)
        return {"detail": f"The deposit of {deposit.day} is no longer ticked."}


class DailyDeposits(Report):
    """What came in on each day, from the bank's files and keyed by hand."""

    route = "daily-deposits"
    shown_by = DailyDeposit
    filters = DaysForm
    serializer_class = DayTotalSerializer

    def page(self, **chosen: Any) -> Any:
        days: Any = daily_deposits(user=self.request.user, **chosen)
        return self.paginate_queryset(days)


RESOURCES = [BankFiles, Credits, Allocations, ReturnedItems, DepositTicks, DailyDeposits]
