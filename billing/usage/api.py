from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Editable, Resource, post_action
from accesstariff.core.api.serializers import OutcomeSerializer, RecordSerializer, Related
from accesstariff.core.db.mending import Preview
from accesstariff.core.jobs import Outcome, job_start
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.words import counted
from accesstariff.core.web.forms import as_temporary_files
from billing.usage import tasks
from billing.usage.models import (
    AreaCode,
    CallFile,
    Exchange,
    LocalCalling,
    Profile,
    Rule,
    SetAside,
    StruckCall,
)
from billing.usage.selectors import suspense
from billing.usage.services import (
    Replacement,
    back_out_preview,
    bring_back_preview,
    lots_write_off,
    profile_export,
    profile_import,
    profile_start,
    replacement_preview,
    set_aside_preview,
)
from billing.usage.services.inbox import inbox_put_away
from billing.usage.services.profiles import RULE_FIELDS, profile_resample
from carriers.directory.models import Carrier, User


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    profile = Related(queryset=Profile.objects.all(), default=None)
    replace = serializers.BooleanField(
        default=False, help_text="If it was imported before and now reads differently, replace that reading."
    )
    reason = serializers.CharField(max_length=200, default="", help_text="Needed with `replace`.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["replace"] and not self.context["request"].user.has_perm("usage.back_out_callfile"):
            raise exceptions.PermissionDenied
        if attrs["replace"] and not attrs["reason"]:
            raise serializers.ValidationError({"reason": ["Say why the first reading is replaced."]})
        return attrs


class BackOutSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=200)


class ReplaceSerializer(BackOutSerializer):
    profile = Related(
        queryset=Profile.objects.all(),
        required=False,
        allow_null=True,
        help_text="By default the file's own. Null stands for the standard columns.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not self.context["request"].user.has_perm("usage.add_callfile"):
            raise exceptions.PermissionDenied
        return attrs | {"is_standard": "profile" in attrs and attrs["profile"] is None}


class RefusedSerializer(serializers.Serializer):
    job = Related(
        queryset=Job.objects.all(), help_text="An import that failed, as the file now reads differently."
    )

    def validate_job(self, job: Job) -> Job:
        if not tasks.awaiting_decision(Job.objects.all()).contains(job):
            raise Refusal("This import no longer waits for a decision.")
        return job


class ReplaceRefusedSerializer(RefusedSerializer, BackOutSerializer):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not self.context["request"].user.has_perm("usage.add_callfile"):
            raise exceptions.PermissionDenied
        return attrs


class CallFiles(Resource):
    route = "call-files"
    model = CallFile
    search = "name reason"
    read_only = "name size profile imported_at backed_out_at reason replaced_by"

    @property
    def _user(self) -> User:
        return self.request.user

    def _upload_preview(self, *, file: Any, profile: Profile | None, **_: Any) -> Preview:
        with as_temporary_files([file]) as paths:
            return replacement_preview(Replacement(paths=paths, profile=profile), user=self._user).preview

    @post_action(
        "add",
        takes=UploadSerializer,
        gives=Jobs.serializer_class,
        detail=False,
        status=202,
        previews=_upload_preview,
    )
    def upload(self, *, file: Any, profile: Profile | None, replace: bool, reason: str) -> Job:
        """Import a file of calls. Without `replace`, the job fails if it was read differently before."""
        if replace:
            return tasks.replace_upload_start(file, profile, reason=reason, user=self._user)
        return tasks.upload_start([file], profile, self._user)

    def _replace_preview(self, file: CallFile, *, reason: str, **layout: Any) -> Preview:
        return replacement_preview(Replacement(files=[file], **layout), user=self._user).preview

    @post_action(
        "back_out",
        takes=ReplaceSerializer,
        gives=Jobs.serializer_class,
        status=202,
        previews=_replace_preview,
    )
    def replace(self, file: CallFile, *, reason: str, **layout: Any) -> Job:
        """Read the kept file again, and put that reading in the place of this one."""
        return tasks.replace_start(Replacement(files=[file], **layout), reason=reason, user=self._user)

    def _back_out_preview(self, file: CallFile, *, reason: str) -> Preview:
        return back_out_preview(file=file, user=self._user)

    @post_action(
        "back_out",
        takes=BackOutSerializer,
        gives=Jobs.serializer_class,
        status=202,
        previews=_back_out_preview,
    )
    def back_out(self, file: CallFile, *, reason: str) -> Job:
        return job_start(tasks.back_out, f"Back out {file}", user=self._user, file_id=file.pk, reason=reason)

    @post_action("usage.change_setaside", gives=Jobs.serializer_class, status=202)
    def read_again(self, file: CallFile) -> Job:
        """Read its suspended and excluded records again. Its accepted calls stay as they are."""
        return job_start(
            tasks.read_again, f"Retry what was set aside from {file}", user=self._user, file_id=file.pk
        )

    def _refused_preview(self, *, job: Job, reason: str) -> Preview:
        return replacement_preview(tasks.replacement_for(job), user=self._user).preview

    @post_action(
        "back_out",
        takes=ReplaceRefusedSerializer,
        gives=Jobs.serializer_class,
        detail=False,
        status=202,
        previews=_refused_preview,
    )
    def replace_first(self, *, job: Job, reason: str) -> Job:
        """Put the reading of a refused import in the place of the first."""
        return tasks.replace_start(tasks.replacement_for(job), refused=job, reason=reason, user=self._user)

    @post_action("back_out", takes=RefusedSerializer, gives=Jobs.serializer_class, detail=False)
    def keep_first(self, *, job: Job) -> Job:
        """Keep the first reading, and move the refused file from the inbox to set-aside."""
        if not tasks.is_from_inbox(job):
            raise Refusal("Only a file from the inbox waits to be put away.")
        [path] = tasks.replacement_for(job).paths
        inbox_put_away(path, job.pk, "set-aside")
        tasks.refusal_settle(job, Outcome(f"{self._user} kept the first reading."))
        return Job.objects.get(pk=job.pk)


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

    @post_action("change", takes=RetrySerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def retry(self, **chosen: Any) -> Job:
        """Read suspended records again: all, or those that match."""
        wanted = suspense.selection(
            {name: str(getattr(value, "pk", value)) for name, value in chosen.items()}
        )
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


class StruckCalls(Resource):
    """Accepted calls that staff have set aside."""

    route = "calls-set-aside"
    model = StruckCall
    search = "reason reason_back"
    read_only = "office account file row day record reason brought_back_at reason_back"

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


class OwnCarrierMixin(serializers.Serializer):
    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        carrier = attrs.get("carrier", getattr(self.instance, "carrier", None))
        if carrier is None and self.context["request"].user.carrier_limit is not None:
            raise serializers.ValidationError({"carrier": ["Choose one of your carriers."]})
        return super().validate(attrs)


class ProfileSerializer(OwnCarrierMixin, RecordSerializer):
    shape = serializers.ChoiceField(Profile.Shape.choices, required=False)
    columns = serializers.DictField(
        child=serializers.CharField(),
        required=False,
        help_text="Each field's title, number, positions or path.",
    )

    class Meta:
        model = Profile
        fields = ["id", "name", "carrier", "file_pattern", *Profile.SETTINGS]


class SampleSerializer(OwnCarrierMixin):
    name = serializers.CharField(max_length=60)
    carrier = Related(queryset=Carrier.objects.all(), default=None, allow_null=True)
    sample = serializers.FileField()


class NewSampleSerializer(serializers.Serializer):
    sample = serializers.FileField()


class ExportedSerializer(OwnCarrierMixin):
    exported = serializers.JSONField(help_text="What `export` gave.")
    name = serializers.CharField(max_length=60, default="", help_text="By default its own.")
    carrier = Related(queryset=Carrier.objects.all(), default=None, allow_null=True)


class Profiles(Editable, Deletable):
    route = "import-profiles"
    model = Profile
    search = "name file_pattern"
    fields = "name carrier file_pattern"
    serializer_class = ProfileSerializer

    @post_action("add", takes=SampleSerializer, detail=False, status=201)
    def from_sample(self, *, sample: Any, **given: Any) -> Profile:
        """Start a profile from a file of the switch's. No call is imported."""
        with as_temporary_files([sample]) as [path]:
            return profile_start(sample=path, **given)

    @post_action("add", takes=ExportedSerializer, detail=False, status=201)
    def from_export(self, **given: Any) -> Profile:
        """Add an exported profile, with its rules."""
        return profile_import(**given, user=self.request.user)

    @extend_schema(responses=dict)
    @action(detail=True)
    def export(self, request: Request, **_: Any) -> Response:
        """The profile with its rules, for another installation."""
        return Response(profile_export(self.get_object()))

    @post_action("change", takes=NewSampleSerializer)
    def resample(self, profile: Profile, *, sample: Any) -> Profile:
        """Give the profile a new sample file. No call is imported."""
        if not self.policy.is_changeable(profile, self.request.user):
            raise exceptions.PermissionDenied
        with as_temporary_files([sample]) as [path]:
            profile_resample(profile=profile, sample=path)
        return profile


class Rules(Editable, Deletable):
    route = "import-rules"
    model = Rule
    fields = " ".join(["profile", *RULE_FIELDS])
    fixed = "profile"

    @post_action("change", gives=ProfileSerializer)
    def remove(self, rule: Rule) -> Profile:
        """Delete the rule, and give its profile."""
        self.perform_destroy(rule)
        return rule.profile


class AreaCodes(Editable, Deletable):
    """Additions to the built-in table of area codes, and corrections of it."""

    route = "area-codes"
    model = AreaCode
    search = "code place"
    fields = "code place"


class Exchanges(Editable, Deletable):
    route = "exchanges"
    model = Exchange
    search = "rate_center ocn lata"
    fields = "npa nxx state ocn lata mta rate_center effective_date"


class LocalCallingAreas(Editable, Deletable):
    route = "local-calling"
    model = LocalCalling
    search = "rate_center other_rate_center"
    fields = "carrier state rate_center other_state other_rate_center start_date end_date"


RESOURCES = [
    CallFiles,
    SetAsideRecords,
    StruckCalls,
    Profiles,
    Rules,
    AreaCodes,
    Exchanges,
    LocalCallingAreas,
]
