from functools import partial

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import exceptions, serializers, viewsets
from rest_framework.response import Response

from accesstariff.core.api.forms import cleaned
from accesstariff.core.api.idempotency import once
from accesstariff.core.api.mending import RefusesOtherPreviews
from accesstariff.core.api.requests import ApiRequest
from accesstariff.core.api.resources import Resource, post_action
from accesstariff.core.db.mending import mend
from accesstariff.core.jobs import job_retry, may_retry
from accesstariff.core.models import Job
from accesstariff.core.tables.loading import tables_load
from accesstariff.core.web.calculators import known_calculators
from accesstariff.core.web.forms import as_temporary_files
from accesstariff.core.web.kept_uploads import files_keep
from accesstariff.core.web.large_loads import load_start, loaded_as_json


class Jobs(Resource):
    """Work in the background. Follow one until its state, and that of its children, is done or failed."""

    route = "jobs"
    model = Job
    search = "title message"
    read_only = "title parent user state percent message link result created_at finished_at"

    @post_action("view")
    def retry(self, job: Job) -> Job:
        if not may_retry(job, self.request.user):
            raise exceptions.PermissionDenied
        job_retry(job)
        return Job.objects.get(pk=job.pk)


class LoadSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A CSV file named after its table, or a workbook.")
    dry_run = serializers.BooleanField(default=False)
    background = serializers.BooleanField(default=False, help_text="For a large file: answer with a job.")
    reason = serializers.CharField(default="", allow_blank=True, max_length=2000)


class Loads(RefusesOtherPreviews, viewsets.ViewSet):
    """Load tables, as the `load` command does. In the `background`, the job's `result` is the answer."""

    route = "loads"
    no_preview = "Nothing was done. To preview a load, set dry_run in the form."

    @extend_schema(
        request=LoadSerializer,
        responses={
            200: inline_serializer(
                "Loaded", {"tables": serializers.DictField(), "corrections": serializers.DictField()}
            ),
            202: Jobs.serializer_class,
        },
    )
    @once
    def create(self, request: ApiRequest) -> Response:
        if not request.user.has_perm("core.load_tables"):
            raise exceptions.PermissionDenied
        given = LoadSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        reason = given.validated_data["reason"]
        is_dry_run = given.validated_data["dry_run"]
        uploads = [given.validated_data["file"]]
        if given.validated_data["background"]:
            job = load_start(
                files_keep(request.user.pk, {"file": uploads}),
                request.user,
                reason=reason,
                dry_run=is_dry_run,
            )
            return Response(Jobs.serializer_class(job, context={"request": request}).data, 202)
        with as_temporary_files(uploads) as paths:
            load = partial(tables_load, paths, user=request.user, reason=reason)
            counts, preview = mend(load, keep=lambda _: not is_dry_run, user=request.user)
        return Response(loaded_as_json(counts, preview))


class Quotes(viewsets.ViewSet):
    """The calculators of the `quote` command. Give its flags as query parameters, with underscores."""

    route = "quotes"
    lookup_field = "name"
    lookup_value_regex = "[a-z-]+"

    @extend_schema(responses=dict)
    def retrieve(self, request: ApiRequest, name: str) -> Response:
        calculator = known_calculators().get(name)
        if calculator is None:
            raise exceptions.NotFound
        form = calculator.form(request.query_params)
        cleaned(form)
        return Response(calculator.work(form).as_json())


RESOURCES = [Jobs, Loads, Quotes]
