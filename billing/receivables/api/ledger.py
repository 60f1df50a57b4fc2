from datetime import date
from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers, status
from rest_framework.response import Response

from accesstariff.core.api.actions import action_calling, adding_action, create_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import serializer_of
from accesstariff.core.api.resources import (
    PDF,
    Editable,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Money,
    OutcomeSerializer,
    Related,
)
from accesstariff.core.db.dates import validate_happened
from billing.receivables import forms
from billing.receivables.api.aging import Aging
from billing.receivables.api.collection import Deliveries, Notices
from billing.receivables.api.disputes import ClaimSheets, DisputeLetters, Disputes
from billing.receivables.models import (
    CoinRemittance,
    Entry,
    Guarantee,
    LegalRate,
    OldTotal,
    Payment,
    Tax,
)
from billing.receivables.printing.downloads import statement_download
from billing.receivables.rules.questions import Question
from billing.receivables.services import deposits, ledger, payments
from billing.receivables.services.notices import guarantees_follow
from billing.receivables.services.switching import first_number_set
from carriers.accounts.models import Account

MEND = "receivables.add_entry"


class EntryReverseSerializer(serializers.Serializer):
    day = serializers.DateField(validators=[validate_happened])
    reason = serializers.CharField(max_length=2000)


class PaymentCorrectSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=2000)
    account = Related(queryset=Account.objects.all(), required=False)
    day = serializers.DateField(validators=[validate_happened], required=False)
    amount = Money(required=False)
    reference = serializers.CharField(max_length=80, allow_blank=True, required=False)
    check_number = serializers.CharField(max_length=80, allow_blank=True, required=False)
    confirmed = serializers.BooleanField(required=False)


class PartSerializer(serializers.Serializer):
    account = Related(queryset=Account.objects.all())
    amount = Money()
    reference = serializers.CharField(max_length=80, default="", allow_blank=True, help_text="An invoice.")


class StatementSerializer(serializers.Serializer):
    account = Related(queryset=Account.objects.all())


CheckSerializer = serializer_of(
    "Check",
    forms.ReceiptForm,
    parts=PartSerializer(many=True, allow_empty=False),
    confirmed=serializers.BooleanField(default=False),
)


class AsksFirst(Resource):
    def handle_exception(self, error: Exception) -> Response:
        if not isinstance(error, Question):
            return super().handle_exception(error)
        detail = " ".join([*error.doubts, "If it is right, send it again with `confirmed` set to true."])
        return Response({"detail": detail, "questions": error.doubts}, status.HTTP_409_CONFLICT)


class Ledger(AsksFirst):
    """Every entry on every account. Creating one gives a credit."""

    route = "ledger"
    model = Entry
    search = "account__number account__customer__name reference check_number reason"
    read_only = (
        "account kind entry_date amount due_date reference check_number payment_id reason invoice concerns "
        "reverses dispute recorded_at posting_date is_returned replaces"
    )

    create = create_calling(ledger.credit_give, "account day amount reason bill confirmed")
    write_off = adding_action(
        ledger.balance_write_off, "add", "account", form=forms.CreditForm, name="write_off"
    )
    refund = adding_action(ledger.balance_refund, "add", "account", form=forms.AmountForm, name="refund")
    net = adding_action(ledger.bill_net, "add", form=forms.NettingForm, name="net")
    deposit = adding_action(
        deposits.deposit_receive, "add", "account", form=forms.DepositForm, name="deposit"
    )

    @post_action("add", takes=EntryReverseSerializer, mends=True)
    def reverse(self, entry: Entry, day: date, reason: str) -> Entry:
        """Undo an entry. Interest then runs as if it had never been made."""
        ledger.entries_reverse(entries=[entry], day=day, reason=reason, user=self.request.user)
        return entry

    @post_action("add", takes=serializer_of("DepositReturn", forms.ReturnForm), status=201, mends=True)
    def return_deposit(self, deposit: Entry, **given: Any) -> Entry:
        """Give a deposit back, with the tariff's interest."""
        return deposits.deposit_return(deposit=deposit, user=self.request.user, **given)

    @download_action(PDF, takes=StatementSerializer, detail=False)
    def statement(self, *, account: Account) -> HttpResponseBase:
        """An account's statement, as of today."""
        return statement_download(account)


class Payments(AsksFirst):
    route = "payments"
    model = Payment
    search = "account__number account__customer__name reference check_number reason"
    read_only = (
        "account entry_date amount reference check_number payment_id recorded_at "
        "reverses is_returned replaces"
    )

    create = create_calling(
        ledger.payment_record, "account day amount reference check_number payment_id confirmed"
    )
    return_check = action_calling(payments.check_return, MEND, "day reason", name="return_check")

    @post_action(
        "add",
        takes=CheckSerializer,
        gives=Ledger.serializer_class,
        many=True,
        detail=False,
        status=201,
        mends=True,
    )
    def spread(self, *, parts: list[dict[str, Any]], **check: Any) -> list[Entry]:
        """Record one check that pays several invoices or accounts."""
        return ledger.check_record(
            parts=[ledger.Part(**part) for part in parts], user=self.request.user, **check
        )

    @post_action(MEND, takes=PaymentCorrectSerializer, mends=True)
    def correct(self, payment: Payment, **given: Any) -> Entry:
        """Reverse a payment, and record it with the values given. The answer is the new payment."""
        return payments.payment_correct(payment=payment, user=self.request.user, **given)


class Guarantees(Editable, Deletable):
    route = "guarantees"
    model = Guarantee
    search = "guarantor account__number account__customer__name"
    fields = "account guarantor served_since amount signed_date end_date has_paid_well"
    fixed = "account"

    def perform_create(self, serializer: Any) -> None:
        self.save_changes(serializer)

    def save_changes(self, serializer: Any) -> None:
        self.after_service(serializer.save())

    def after_service(self, guarantee: Guarantee) -> None:
        guarantees_follow(account=guarantee.account)


class CoinRemittances(Editable, Deletable):
    route = "coin-remittances"
    model = CoinRemittance
    search = "account__number account__customer__name"
    fields = "account record_date revenue yearly_shortage yearly_revenue paid_date"
    read_only = "due_date"
    fixed = "account"


class Taxes(Editable, Deletable):
    route = "taxes"
    model = Tax
    search = "name account__number account__customer__name"
    fields = "account name percent effective_date is_intrastate_only"


class LegalRates(Editable, Deletable):
    route = "legal-rates"
    model = LegalRate
    search = "state"
    fields = "state kind percent effective_date"


class OldTotals(Editable, Deletable):
    """What the system being replaced charged, for a parallel run."""

    route = "old-totals"
    model = OldTotal
    search = "account__number account__customer__name"
    fields = "account bill_date total"

    @post_action(
        "add",
        takes=serializer_of("FirstNumber", forms.FirstNumberForm),
        gives=OutcomeSerializer,
        detail=False,
    )
    def first_number(self, **given: Any) -> dict[str, Any]:
        """Set the number of a carrier's first invoice."""
        return {"detail": f"The first invoice will be {first_number_set(**given)}."}


RESOURCES = [
    Ledger,
    Payments,
    Disputes,
    DisputeLetters,
    ClaimSheets,
    Notices,
    Guarantees,
    CoinRemittances,
    Deliveries,
    Taxes,
    LegalRates,
    OldTotals,
    Aging,
]
