from typing import Any

from django.utils import timezone

from accesstariff.core.api.actions import acting, creating
from accesstariff.core.api.resources import Editable, Resource
from billing.receivables.aging_api import Aging
from billing.receivables.models import Delivery, Dispute, Entry, LegalRate, Notice, OldTotal, Payment, Tax
from billing.receivables.services import disputes, ledger
from billing.receivables.services.notices import notices_review


class _MovesMoney(Resource):
    def after_service(self, record: Any) -> None:
        notices_review(account=record.account, day=timezone.localdate())


class Ledger(_MovesMoney):
    """Every entry on every account. Creating one gives a credit."""

    route, model = "ledger", Entry
    read_only = (
        "account kind entry_date amount due_date reference check_number payment_id reason invoice concerns "
        "reverses dispute recorded_at"
    )

    create = creating(ledger.credit_give, "account day amount reason bill")
    reverse = acting(ledger.entry_reverse, "add", "day reason", name="reverse")


class Payments(_MovesMoney):
    route, model = "payments", Payment
    read_only = "account entry_date amount reference check_number payment_id recorded_at"

    create = creating(ledger.payment_record, "account day amount reference check_number payment_id")


class Disputes(_MovesMoney):
    route, model = "disputes", Dispute
    read_only = (
        "account bill is_of_late_charges amount received_date reference grounds reply_date replied_date "
        "reply decided_date granted decision withdrawn_date withdrawn_reason"
    )

    create = creating(disputes.dispute_open, "bill day grounds amount is_of_late_charges reference")
    reply = acting(disputes.dispute_reply, "add", "day reply", name="reply")
    decide = acting(disputes.dispute_decide, "decide", "day granted decision refund", name="decide")
    reopen = acting(disputes.dispute_reopen, "decide", "reason", name="reopen")
    withdraw = acting(disputes.dispute_withdraw, "decide", "reason", name="withdraw")


class Notices(Resource):
    route, model = "notices", Notice
    read_only = "account kind mailed_date last_date amount tracking closed_date closed_reason"


class Deliveries(Resource):
    route, model = "deliveries", Delivery
    read_only = "invoice recipient error sent_at"


class Taxes(Editable):
    route, model = "taxes", Tax
    fields = "account name percent effective_date is_intrastate_only"


class LegalRates(Resource):
    route, model = "legal-rates", LegalRate
    read_only = "state kind percent effective_date"


class OldTotals(Editable):
    """What the system being replaced charged, for a parallel run."""

    route, model = "old-totals", OldTotal
    fields = "account bill_date total"


RESOURCES = [Ledger, Payments, Disputes, Notices, Deliveries, Taxes, LegalRates, OldTotals, Aging]
