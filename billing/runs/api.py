from datetime import date
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import cleaned, serializer_of
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.reports import GeneratedRows, Report
from accesstariff.core.api.resources import (
    Editable,
    Guarded,
    Resource,
    get_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Figure,
    Money,
    Related,
)
from accesstariff.core.models import Job
from accesstariff.core.values.money import total
from accesstariff.core.web.forms import NOT_AHEAD
from billing.invoices.api import Invoices
from billing.invoices.models import Invoice
from billing.receivables.forms import ReasonForm
from billing.runs.forms import ParallelForm
from billing.runs.forms.trial import TRIAL_FIELDS, TrialForm
from billing.runs.models import Draft, Hold, OldLine, ParallelRun, Variance
from billing.runs.rules.trial import price_trial
from billing.runs.selectors.parallel import parallel_bills, parallel_lines
from billing.runs.services.variances import variance_decide
from billing.runs.services.voiding import invoice_void
from billing.runs.tasks import issue_start, run_start
from carriers.accounts.models import Account
from carriers.filings.models import Filing
from carriers.filings.selectors.filings import filing_drafts
from carriers.tariffs.models import Tariff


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


class TrialQuerySerializer(serializers.Serializer):
    filing = Related(queryset=Filing.objects.all(), default=None, help_text="To price it under this draft.")


class TrialLineSerializer(serializers.Serializer):
    description = serializers.CharField()
    jurisdiction = serializers.CharField()
    rate_code = serializers.CharField()
    quantity = Figure(allow_null=True)
    price = Figure(allow_null=True)
    amount = Money()
    citation = serializers.CharField()


class TrialSerializer(serializers.Serializer):
    lines = TrialLineSerializer(many=True)
    total = Money()


class Trials(Guarded):
    # A further action of `tariffs/`, whose own app cannot import the bill run.
    route = "tariffs"
    basename = "trials"
    model = Tariff

    @extend_schema(parameters=[OpenApiParameter(name) for name in TRIAL_FIELDS])
    @get_action(TrialSerializer, takes=TrialQuerySerializer)
    def trial(self, tariff: Tariff, *, filing: Filing | None) -> dict[str, Any]:
        """Price some traffic and purchases, with the fields of Try a bill. Nothing is saved."""
        if filing and not self.request.user.has_perm("filings.view_filing"):
            raise exceptions.PermissionDenied
        if filing and filing.tariff != tariff:
            raise exceptions.ValidationError({"filing": [f"This is not a filing of {tariff.name}."]})
        day = filing.effective_date if filing else timezone.localdate()
        form = TrialForm(self.request.query_params, tariff, day, filing_drafts(filing) if filing else [])
        cleaned(form)
        lines = price_trial(form.trial(), form.book).lines
        return {"lines": lines, "total": total(line.amount for line in lines)}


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


RESOURCES = [Drafts, Voiding, Trials, Holds, Variances, OldLines, ParallelLines]
