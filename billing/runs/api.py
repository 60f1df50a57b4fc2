from datetime import date
from typing import Any

from rest_framework import serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import serializer_of
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.reports import GeneratedRows, Report
from accesstariff.core.api.resources import (
    Editable,
    Guarded,
    Resource,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Figure,
    Money,
    Related,
)
from accesstariff.core.models import Job
from accesstariff.core.web.forms import NOT_AHEAD
from billing.invoices.api import Invoices
from billing.invoices.models import Invoice
from billing.receivables.forms import ReasonForm
from billing.runs.forms import ParallelForm
from billing.runs.models import Draft, Hold, OldLine, ParallelRun, Variance
from billing.runs.selectors.parallel import parallel_bills, parallel_lines
from billing.runs.services.variances import variance_decide
from billing.runs.services.voiding import invoice_void
from billing.runs.tasks import issue_start, run_start
from carriers.accounts.models import Account


class RunSerializer(serializers.Serializer):
    day = serializers.DateField(validators=[NOT_AHEAD])
    account = Related(queryset=Account.objects.all(), default=None)


class IssueSerializer(serializers.Serializer):
    fingerprint = serializers.CharField(help_text="That of the draft as it was reviewed.")
    mailed = serializers.DateField(default=None, validators=[NOT_AHEAD])


class Drafts(Resource):
    route = "drafts"
    model = Draft
    search = "number account__number account__customer__name"
    read_only = Invoices.read_only

    @post_action("make", takes=RunSerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def run(self, *, day: date, account: Account | None) -> Job:
        """Draft every bill that is owed by a day."""
        return run_start(day=day, account=account, user=self.request.user)

    @post_action("issue", takes=IssueSerializer, gives=Jobs.serializer_class, status=202)
    def issue(self, draft: Draft, *, fingerprint: str, mailed: date | None) -> Job:
        """Issue a draft, unless it has changed since it was reviewed."""
        return issue_start(reviewed={str(draft.pk): fingerprint}, mailed=mailed, user=self.request.user)


class VoidedSerializer(serializers.Serializer):
    voided = serializers.ListField(
        child=serializers.CharField(),
        help_text="Its number, and those of later invoices that carried its balance.",
    )


class Voiding(Guarded):
    # A further action of `invoices/`, whose own app cannot import the bill run.
    route = "invoices"
    basename = "voiding"
    model = Invoice

    @post_action("receivables.void_invoice", takes=serializer_of("Void", ReasonForm), gives=VoidedSerializer)
    def void(self, invoice: Invoice, *, reason: str) -> dict[str, Any]:
        """Void an invoice. Its payments stay on the account, and the next run bills its period afresh."""
        voided = invoice_void(invoice=invoice, reason=reason, user=self.request.user)
        return {"voided": [each.number for each in voided]}


class Holds(Resource):
    route = "holds"
    model = Hold
    read_only = "account bill_date reason link"


class Variances(Resource):
    """What an upgrade found that this release prices differently. No bill adjusts one until it is decided."""

    route = "upgrade-differences"
    model = Variance
    search = "invoice__number invoice__account__number cause"
    read_only = "invoice amount cause state reason"

    decide = action_calling(variance_decide, "decide", "adjust reason", name="decide")


class OldLines(Editable, Deletable):
    """What the system being replaced charged at each rate, for `parallel-run/`."""

    route = "old-lines"
    model = OldLine
    search = "account__number rate"
    fields = "account bill_date rate jurisdiction office quantity amount"


class ParallelLineSerializer(serializers.Serializer):
    account = serializers.CharField()
    bill_date = Day()
    rate = serializers.CharField()
    jurisdiction = serializers.CharField()
    office = serializers.CharField()
    old_quantity = Figure(allow_null=True)
    quantity = Figure(allow_null=True)
    old_price = Figure(allow_null=True)
    price = Figure(allow_null=True)
    old_amount = Money()
    amount = Money(allow_null=True, help_text="Null until the bill is drafted, as are the differences.")
    difference = Money(allow_null=True, help_text="Ours less the old system's. The next three add up to it.")
    in_quantity = Money(allow_null=True)
    in_price = Money(allow_null=True)
    in_other = Money(allow_null=True)
    cause = serializers.CharField()


class ParallelLines(Report):
    """Where our bills and the old system's differ, by rate, jurisdiction and office."""

    route = "parallel-run"
    shown_by = ParallelRun
    filters = ParallelForm
    serializer_class = ParallelLineSerializer

    def page(self, **chosen: Any) -> Any:
        agreeing = chosen.pop("agreeing")
        bills = parallel_bills(self.request.user, **chosen)
        lines: Any = GeneratedRows(lambda: parallel_lines(bills, agreeing=agreeing))
        return [line.row for line in self.paginate_queryset(lines) or ()]


RESOURCES = [Drafts, Voiding, Holds, Variances, OldLines, ParallelLines]
