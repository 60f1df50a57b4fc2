from pathlib import PurePosixPath

from django.utils import timezone

from accesstariff.core.db.writes import records_locked
from accesstariff.core.jobs import UNFINISHED, Outcome, each_minute, job_start, task_name
from accesstariff.core.links import link
from accesstariff.core.models import Job
from billing.bank.services.files import remittance_import
from billing.collection.models import Source
from billing.collection.selectors.sources import sources_due
from billing.collection.services.fetching import source_fetch
from billing.usage.services.inbox import upload_path, uploads_remove
from billing.usage.tasks import import_uploads
from carriers.directory.models import Carrier, User


@each_minute
def watch_sources() -> None:
    for source in sources_due(timezone.now()):
        fetch_start(source)


def fetch_start(source: Source, user: User | None = None) -> Job:
    """Start a look at the source, or give the one that is under way."""
    with records_locked():
        running = Job.objects.filter(
            task=task_name(fetch), state__in=UNFINISHED, arguments__source_id=source.pk
        )
        return running.first() or job_start(fetch, f"Fetch from {source}", user=user, source_id=source.pk)


def fetch(job: Job, *, source_id: int) -> Outcome:
    source = Source.objects.filter(pk=source_id).first()
    if source is None:
        return Outcome("The source has been deleted.")
    job.link = link("collection_source_change", source.pk)
    return Outcome(str(source_fetch(source=source, start_import=import_start)), job.link)


def import_start(source: Source, upload: str) -> Job:
    title = f"Import {PurePosixPath(upload).name} from {source}"
    if source.kind == Source.Kind.CALLS:
        return job_start(import_uploads, title, uploads=[upload], profile_id=source.profile_id)
    return job_start(import_bank_file, title, upload=upload, carrier_id=source.carrier_id)


def import_bank_file(job: Job, *, upload: str, carrier_id: int | None) -> Outcome:
    """A file that is refused is kept, so that this can be tried again."""
    carrier = Carrier.objects.filter(pk=carrier_id).first() if carrier_id else None
    remitted = remittance_import(paths=[upload_path(upload)], carrier=carrier)
    uploads_remove([upload])
    return Outcome(str(remitted), remitted.files[0].get_absolute_url())
