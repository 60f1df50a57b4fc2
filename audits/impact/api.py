from django.db.models import QuerySet

from accesstariff.core.api.resources import Resource
from audits.impact.models import Study, StudyLine
from carriers.filings.selectors import visible_filings


class Studies(Resource):
    """The revenue impact of filings."""

    route = "impact-studies"
    model = Study
    read_only = "filing months created_at"


class StudyLines(Resource):
    route = "impact-lines"
    model = StudyLine
    viewed_with = Study
    read_only = "study account bill_date rate_code name quantity unit present proposed problem"

    def rows(self) -> QuerySet[StudyLine]:
        return super().rows().filter(study__filing__in=visible_filings(self.request.user))


RESOURCES = [Studies, StudyLines]
