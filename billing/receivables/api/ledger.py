from datetime import date
from typing import Any

from rest_framework import serializers, status
from rest_framework.response import Response

from accesstariff.core.api.actions import action_calling, create_calling
from accesstariff.core.api.resources import Editable, Resource, post_action
from accesstariff.core.api.serializers import Money, Related
from accesstariff.core.db.dates import validate_happened
from billing.receivables.api.aging import Aging
from billing.receivables.api.disputes import ClaimSheets, DisputeLetters, Disputes
from billing.receivables.models import (
    CoinRemittance,
    Delivery,
    Entry,
    Guarantee,
    LegalRate,
    Notice,
    OldTotal,
    Payment,
    Tax,
)
from billing.receivables.rules.questions import Question
from billing.receivables.services import ledger, payments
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

    @post_action("add", takes=EntryReverseSerializer)
    def reverse(self, entry: Entry, day: date, reason: str) -> Entry:
        """Undo an entry. Interest then runs as if it had never been made."""
        ledger.entries_reverse(entries=[entry], day=day, reason=reason, user=self.request.user)
        return entry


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

    @post_action(MEND, takes=PaymentCorrectSerializer)
    def correct(self, payment: Payment, **given: Any) -> Entry:
        """Reverse a payment, and record it with the values given. The answer is the new payment."""
        return payments.payment_correct(payment=payment, user=self.request.user, **given)


class Notices(Resource):
    route = "notices"
    model = Notice
    search = "account__number account__customer__name tracking"
    read_only = (
        "account kind mailed_date last_date amount tracking closed_date closed_reason reopened_date "
        "installments first_date grounds"
    )


class Guarantees(Resource):
    route = "guarantees"
    model = Guarantee
    search = "guarantor account__number account__customer__name"
    read_only = "account guarantor served_since amount signed_date end_date"


class CoinRemittances(Editable):
    route = "coin-remittances"
    model = CoinRemittance
    search = "account__number account__customer__name"
    fields = "account record_date revenue yearly_shortage yearly_revenue paid_date"
    read_only = "due_date"
    fixed = "account"


class Deliveries(Resource):
    route = "deliveries"
    model = Delivery
    search = "invoice__number invoice__account__number recipient"
    read_only = "invoice recipient error sent_at"


class Taxes(Editable):
    route = "taxes"
    model = Tax
    search = "name account__number account__customer__name"
    fields = "account name percent effective_date is_intrastate_only"


class LegalRates(Resource):
    route = "legal-rates"
    model = LegalRate
    search = "state"
    read_only = "state kind percent effective_date"


class OldTotals(Editable):
    """What the system being replaced charged, for a parallel run."""

    route = "old-totals"
    model = OldTotal
    search = "account__number account__customer__name"
    fields = "account bill_date total"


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
