from typing import Any

from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.reports import Report
from accesstariff.core.api.resources import Editable, Resource, post_action
from accesstariff.core.api.serializers import Day
from accesstariff.core.db.records import visible
from accesstariff.core.models import Job
from billing.collection.forms import OfficeFilesForm
from billing.collection.models import Look, RemoteFile, Source
from billing.collection.selectors.offices import due_date, last_files, overdue_offices
from billing.collection.services.files import file_fetch_again, file_ignore
from billing.collection.services.secrets import LONGEST_KEY, secret_set
from billing.collection.tasks import fetch_start
from billing.usage.models import CallFile
from carriers.directory.models import Office

FETCH = "collection.fetch_source"


class SecretSerializer(serializers.Serializer):
    password = serializers.CharField(
        default="", max_length=1000, trim_whitespace=False, help_text="Or the private key's passphrase."
    )
    private_key = serializers.CharField(default="", max_length=LONGEST_KEY)


class Sources(Editable, Deletable):
    route = "file-sources"
    model = Source
    search = "name host"
    fields = (
        "name kind host port host_key username folder pattern start_date minutes is_active profile carrier"
    )

    @post_action("change", takes=SecretSerializer)
    def secret(self, source: Source, password: str, private_key: str) -> Source:
        """Keep a password or a private key. It cannot be read back, and is for this server and login."""
        return secret_set(source=source, password=password, private_key=private_key)

    @post_action("fetch", gives=Jobs.serializer_class, status=202)
    def fetch(self, source: Source) -> Job:
        """Look for new files now."""
        return fetch_start(source, self.request.user)


class Looks(Resource):
    """How the latest look at each source went."""

    route = "source-looks"
    model = Look
    read_only = "source looked_at succeeded_at error"


class RemoteFiles(Resource):
    route = "source-files"
    model = RemoteFile
    search = "name"
    read_only = "source name size seen_at state error job is_ignored"

    fetch_again = action_calling(file_fetch_again, FETCH, name="fetch_again")
    ignore = action_calling(file_ignore, FETCH, name="ignore")


class OfficeFileSerializer(serializers.Serializer):
    office = serializers.IntegerField()
    clli = serializers.CharField()
    file = serializers.IntegerField(allow_null=True)
    imported_date = Day(allow_null=True)
    due_date = Day(allow_null=True)
    is_overdue = serializers.BooleanField()


class OfficeFiles(Report):
    """Each office's last file of calls, and when the next is due."""

    route = "office-files"
    shown_by = CallFile
    filters = OfficeFilesForm
    serializer_class = OfficeFileSerializer

    def page(self, **chosen: Any) -> Any:
        files = last_files()
        late = {each.office for each in overdue_offices(timezone.localdate(), self.request.user)}
        rows: Any = []
        for office in late if chosen["overdue"] else visible(Office.objects.all(), self.request.user):
            last = files.get(office.pk)
            of_file = {"file": last and last.file_id, "imported_date": last and last.days[-1]}
            due = {"due_date": due_date(office, last), "is_overdue": office in late}
            rows.append({"office": office.pk, "clli": office.clli, **of_file, **due})
        return self.paginate_queryset(sorted(rows, key=lambda row: row["clli"]))


RESOURCES = [Sources, Looks, RemoteFiles, OfficeFiles]
