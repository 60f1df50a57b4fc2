from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import Resource, download_action, post_action
from accesstariff.core.api.serializers import Related
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from accesstariff.core.output.spreadsheets import XLSX
from audits.impact.models import Study, StudyLine
from audits.impact.printing import study_download
from audits.impact.tasks import price_filing
from carriers.filings.models import Filing


class PriceFilingSerializer(serializers.Serializer):
    filing = Related(queryset=Filing.objects.all())
    months = serializers.IntegerField(min_value=1, max_value=36, default=12)


class Studies(Resource):
    """The revenue impact of filings."""

    route = "impact-studies"
    model = Study
    search = "filing__number filing__tariff__name"
    read_only = "filing months created_at"

    @download_action(XLSX)
    def workbook(self, study: Study) -> HttpResponseBase:
        """Its sums by customer, rate and month, and its lines."""
        return study_download(study, self.request.user)

    @post_action("add", takes=PriceFilingSerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def price(self, *, filing: Filing, months: int) -> Job:
        """Price the latest bills again under a filing's draft."""
        given: dict[str, Any] = {
            "filing_id": filing.pk,
            "day": timezone.localdate().isoformat(),
            "months": months,
        }
        return job_start(price_filing, f"Revenue impact of {filing}", user=self.request.user, **given)


class StudyLines(Resource):
    route = "impact-lines"
    model = StudyLine
    read_only = "study account bill_date rate_code name quantity unit present proposed has_calls problem"


RESOURCES = [Studies, StudyLines]
