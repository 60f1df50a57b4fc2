from datetime import date

from accesstariff.core.db.records import visible
from audits.checks.models.verifications import Verification
from audits.checks.selectors.verification import Progress, verify
from carriers.accounts.models import Account
from carriers.directory.models import User


def verification_run(
    *,
    today: date,
    account: Account | None = None,
    since: date | None = None,
    user: User | None = None,
    progress: Progress = lambda *_: None,
) -> Verification:
    """Verify the bills that the user may see, and keep the verdict. It changes no bill."""
    accounts = visible(Account.objects.all(), user)
    scope = "all accounts"
    if account:
        accounts = accounts.filter(pk=account.pk)
        scope = account.number
    if since:
        scope += f", from {since}"
    verdict = verify(accounts, today=today, since=since or date.min, progress=progress)
    return Verification.objects.create(scope=scope, verdict=verdict, recorded_by=user)
