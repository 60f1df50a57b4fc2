from datetime import date

from accesstariff.core.jobs import Outcome
from accesstariff.core.models import Job
from audits.impact.services import study_make
from carriers.filings.models import Filing


def price_filing(job: Job, *, filing_id: int, months: int, day: str) -> Outcome:
    filing = Filing.objects.get(pk=filing_id)
    study = study_make(filing=filing, months=months, today=date.fromisoformat(day), report=job.report)
    return Outcome(f"{filing} is priced.", study.get_absolute_url())
