from datetime import date

from accesstariff.core.jobs import Outcome, daily
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.words import counted
from audits.factors.selectors.measures import comparisons_refresh


@daily("Reported against measured PIU")
def compare(job: Job, day: str) -> Outcome:
    count = comparisons_refresh(today=date.fromisoformat(day), user=job.user)
    return Outcome(f"{counted(count, 'account')} compared.", link("factors_comparison_changelist"))
