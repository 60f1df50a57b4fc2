from accesstariff.core.api.resources import Resource
from carriers.filings.documents.models import Document


class Documents(Resource):
    """Filed tariffs that were imported for review."""

    route, model = "documents", Document
    read_only = "code name state warnings imported_at"


RESOURCES = [Documents]
