from typing import Any

from django.http import HttpResponseBase
from rest_framework import exceptions, serializers

from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, download_action, post_action
from accesstariff.core.api.serializers import Related
from accesstariff.core.db.mending import Preview
from accesstariff.core.jobs import Outcome, job_start
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import as_temporary_files
from billing.usage import tasks
from billing.usage.models import (
    CallFile,
    Profile,
)
from billing.usage.printing import original_download
from billing.usage.services import (
    Replacement,
    back_out_preview,
    replacement_preview,
)
from billing.usage.services.inbox import inbox_put_away
from carriers.directory.models import User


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

    @download_action("application/octet-stream")
    def original(self, file: CallFile) -> HttpResponseBase:
        """The file as it came."""
        return original_download(file, self._user)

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
