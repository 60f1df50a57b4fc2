from accesstariff.core.api.resources import Resource
from audits.impact.models import Study, StudyLine


class Studies(Resource):
    """The revenue impact of filings."""

    route = "impact-studies"
    model = Study
    search = "filing__number filing__tariff__name"
    read_only = "filing months created_at"


class StudyLines(Resource):
    route = "impact-lines"
    model = StudyLine
    read_only = "study account bill_date rate_code name quantity unit present proposed has_calls problem"


RESOURCES = [Studies, StudyLines]
