"""Records that were not accepted, and calls that staff have set aside."""

from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers

from accesstariff.core.api.forms import cleaned, filled
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, download_action, get_action, post_action
from accesstariff.core.api.serializers import Day, OutcomeSerializer, Related
from accesstariff.core.db.mending import Preview
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from accesstariff.core.values.words import counted
from accesstariff.core.web.forms import limit_choices
from billing.usage import tasks
from billing.usage.api.files import BackOutSerializer
from billing.usage.forms import FindForm
from billing.usage.models import (
    CallFile,
    SetAside,
    StruckCall,
)
from billing.usage.printing import records_download
from billing.usage.selectors import suspense
from billing.usage.selectors.finding import Call, call_in_words
from billing.usage.services import (
    bring_back_preview,
    lots_write_off,
    set_aside_preview,
)
from carriers.directory.models import Carrier


class RetrySerializer(serializers.Serializer):
    cause = serializers.CharField(max_length=200, required=False)
    subject = serializers.CharField(max_length=200, required=False, allow_blank=True)
    outcome = serializers.ChoiceField(
        SetAside.Outcome.choices, required=False, help_text="By default suspended."
    )
    carrier = Related(queryset=Carrier.objects.all(), required=False)
    file = Related(queryset=CallFile.objects.all(), required=False)


class WriteOffSerializer(BackOutSerializer):
    lots = Related(queryset=SetAside.objects.all(), many=True, allow_empty=False)


def _selection(chosen: dict[str, Any]) -> dict[str, Any]:
    return suspense.selection({name: str(getattr(value, "pk", value)) for name, value in chosen.items()})


class SetAsideRecords(Resource):
    """Records that were not accepted, in lots with one outcome and cause."""

    route = "set-aside"
    model = SetAside
    search = "cause subject reason batch__file__name"
    read_only = "outcome cause subject office account day records milliseconds reason"

    @post_action("change", gives=Jobs.serializer_class, detail=False, status=202)
    def move_held_over(self) -> Job:
        """Move the billed calls that release 0.2 left with an account that does not own them."""
        return tasks.held_over_start(self.request.user)

    @download_action("text/csv", takes=RetrySerializer, detail=False)
    def records(self, **chosen: Any) -> HttpResponseBase:
        """The records themselves: all that are suspended, or those that match."""
        return records_download(self.rows().filter(**_selection(chosen)))

    @post_action("change", takes=RetrySerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def retry(self, **chosen: Any) -> Job:
        """Read suspended records again: all, or those that match."""
        wanted = _selection(chosen)
        return job_start(tasks.retry, "Retry suspended records", user=self.request.user, wanted=wanted)

    @post_action("change", takes=WriteOffSerializer, gives=OutcomeSerializer, detail=False)
    def write_off(self, *, lots: list[SetAside], reason: str) -> dict[str, Any]:
        """Give up on suspended records. They stay on file, and are not billed."""
        chosen = SetAside.objects.filter(pk__in=[lot.pk for lot in lots])
        count = lots_write_off(lots=chosen, reason=reason, user=self.request.user)
        return {"detail": f"Written off: {counted(count, 'record')}."}


class StrikeSerializer(BackOutSerializer):
    file = Related(queryset=CallFile.objects.all())
    row = serializers.IntegerField(min_value=1, max_value=2**62, help_text="As a line's calls give it.")


class FindSerializer(serializers.Serializer):
    number = serializers.CharField(required=False, help_text="From or to this number.")
    ban = serializers.CharField(required=False, help_text="An account's number. It needs both days.")
    first = Day(required=False)
    last = Day(required=False)
    minute = serializers.TimeField(required=False, help_text="At which the call started.")


class FoundCallSerializer(serializers.Serializer):
    file = serializers.IntegerField(source="batch.file_id")
    row = serializers.IntegerField()
    account = serializers.IntegerField(source="account_id")
    day = Day()
    call = serializers.SerializerMethodField()

    def get_call(self, call: Call) -> str:
        return call_in_words(call.record)


class FoundCallsSerializer(serializers.Serializer):
    calls = FoundCallSerializer(many=True)


class StruckCalls(Resource):
    """Accepted calls that staff have set aside."""

    route = "calls-set-aside"
    model = StruckCall
    search = "reason reason_back"
    read_only = "office account file row day record reason brought_back_at reason_back"

    @get_action(FoundCallsSerializer, takes=FindSerializer, detail=False)
    def find(self, **given: Any) -> dict[str, Any]:
        """Up to 50 accepted calls: an account's longest, or else a number's latest."""
        form = filled(FindForm, given)
        limit_choices(form, self.request.user)
        cleaned(form)
        return {"calls": form.calls(self.request.user)}

    def _strike_preview(self, *, file: CallFile, row: int, reason: str) -> Preview:
        return set_aside_preview(file=file, row=row, user=self.request.user)

    @post_action(
        "add",
        takes=StrikeSerializer,
        gives=Jobs.serializer_class,
        detail=False,
        status=202,
        previews=_strike_preview,
    )
    def add(self, *, file: CallFile, row: int, reason: str) -> Job:
        """Set aside the call in one row of a file."""
        given: dict[str, Any] = {"file_id": file.pk, "row": row, "reason": reason}
        return job_start(tasks.set_call_aside, "Set a call aside", user=self.request.user, **given)

    def _bring_back_preview(self, call: StruckCall, *, reason: str) -> Preview:
        return bring_back_preview(call=call, user=self.request.user)

    @post_action(
        "add", takes=BackOutSerializer, gives=Jobs.serializer_class, status=202, previews=_bring_back_preview
    )
    def bring_back(self, call: StruckCall, *, reason: str) -> Job:
        given: dict[str, Any] = {"call_id": call.pk, "reason": reason}
        return job_start(tasks.bring_call_back, "Bring a call back", user=self.request.user, **given)
