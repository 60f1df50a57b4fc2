from accesstariff.core.api.resources import Resource
from carriers.documents.models import Document, DraftSheet


class Documents(Resource):
    """Filed tariffs that were imported for review."""

    route = "documents"
    model = Document
    search = "name code"
    read_only = "code name state warnings imported_at"


class DraftSheets(Resource):
    """The sheets of an imported tariff, as they stand in its review."""

    route = "draft-sheets"
    model = DraftSheet
    read_only = (
        "document place number basis level title text transmittal issued_date effective_date is_date_assumed "
        "rate_values term_values source pages warnings state reviewed_by version"
    )


RESOURCES = [Documents, DraftSheets]
