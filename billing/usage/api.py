from typing import Any

from rest_framework import serializers

from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Editable, Resource, post
from accesstariff.core.api.serializers import Related
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from billing.usage import tasks
from billing.usage.models import AreaCode, CallFile, Profile, Rule, SetAside


class UploadSerializer(serializers.Serializer):
    file = serializers.FileField()
    profile = Related(queryset=Profile.objects.all(), default=None)


class BackOutSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=200)


class CallFiles(Resource):
    route, model = "call-files", CallFile
    read_only = "name size profile imported_at backed_out_at reason"

    @post("add", takes=UploadSerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def upload(self, *, file: Any, profile: Profile | None) -> Job:
        """Import a file of calls."""
        return tasks.upload_start([file], profile, self.request.user)

    @post("back_out", takes=BackOutSerializer, gives=Jobs.serializer_class, status=202)
    def back_out(self, file: CallFile, *, reason: str) -> Job:
        return job_start(
            tasks.back_out, f"Back out {file}", user=self.request.user, file_id=file.pk, reason=reason
        )


class SetAsideRecords(Resource):
    """Records that were not accepted, in lots with one outcome and cause."""

    route, model = "set-aside", SetAside
    read_only = "outcome cause subject office account day records milliseconds reason"

    @post("change", gives=Jobs.serializer_class, detail=False, status=202)
    def move_held_over(self) -> Job:
        """Move the billed calls that release 0.2 left with an account that does not own them."""
        return tasks.held_over_start(self.request.user)


class Profiles(Resource):
    route, model = "import-profiles", Profile
    read_only = "name carrier file_pattern"


class Rules(Editable):
    route, model, viewed_with = "import-rules", Rule, Profile
    fields = "profile field test values and_field and_test and_values cic direction route office mark exclude"
    fixed = "profile"


class AreaCodes(Editable):
    """Additions to the built-in table of area codes, and corrections of it."""

    route, model = "area-codes", AreaCode
    fields = "code place"


RESOURCES = [CallFiles, SetAsideRecords, Profiles, Rules, AreaCodes]
