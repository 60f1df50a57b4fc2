import shutil
from pathlib import Path

from accesstariff.core.files import home_path
from accesstariff.core.jobs import Outcome
from accesstariff.core.models import Job
from billing.usage.services import usage_import


def import_upload(job: Job, *, upload: str) -> Outcome:
    path = home_path("uploads", upload)
    imported = usage_import(path=path, user=job.user, progress=job.report)
    shutil.rmtree(Path(path).parent)
    return Outcome(f"{imported.file}: {imported.counts}.", imported.file.get_absolute_url())
