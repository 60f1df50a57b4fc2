from django.db.models import QuerySet
from django.http import FileResponse, HttpResponseBase

from accesstariff.core.output.downloads import csv_download
from accesstariff.core.users import User
from accesstariff.core.values.errors import Refusal
from billing.usage import selectors
from billing.usage.models import CallFile, SetAside
from billing.usage.selectors import suspense


def original_download(file: CallFile, user: User) -> HttpResponseBase:
    run = file.folder.partition("/")[0]
    together = CallFile.objects.filter(folder__startswith=run, upload_name=file.upload_name)
    if together.exclude(pk__in=selectors.files_of(user)).exists():
        raise Refusal(f"{file.upload_name} also holds calls of a carrier that you do not work for.")
    if not file.original.is_file():
        raise Refusal(f"The copy of {file} is missing from the home folder.")
    return FileResponse(file.original.open("rb"), as_attachment=True, filename=file.upload_name)


def records_download(lots: QuerySet[SetAside]) -> HttpResponseBase:
    return csv_download("records.csv", suspense.RECORD_COLUMNS, suspense.record_rows(lots))
