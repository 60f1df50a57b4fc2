from datetime import date

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import Outcome
from accesstariff.core.models import Job
from audits.checks.services import verification_run
from carriers.accounts.models import Account


def verify_bills(job: Job, *, day: str, account_id: int | None, since: str | None) -> Outcome:
    verification = verification_run(
        account=visible(Account.objects.all(), job.user).get(pk=account_id) if account_id else None,
        since=date.fromisoformat(since) if since else None,
        today=date.fromisoformat(day),
        user=job.user,
        progress=job.report,
    )
    return Outcome(str(verification.verdict), verification.get_absolute_url())
