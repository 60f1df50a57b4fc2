from accesstariff.core.jobs import Outcome, daily
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.words import counted
from billing.reports.services import revenue_sums_refresh


@daily("Revenue totals")
def add_up_revenue(job: Job, *, day: str) -> Outcome:
    message = f"Added up the bills of {counted(revenue_sums_refresh(), 'date')}."
    return Outcome(message, link("checks_revenuereport_changelist"))
