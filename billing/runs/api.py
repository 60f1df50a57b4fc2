from datetime import date

from rest_framework import serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, post_action
from accesstariff.core.api.serializers import Related
from accesstariff.core.models import Job
from accesstariff.core.web.forms import NOT_AHEAD
from billing.invoices.api import Invoices
from billing.runs.models import Draft, Hold, Variance
from billing.runs.services.variances import variance_decide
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


RESOURCES = [Drafts, Holds, Variances]
