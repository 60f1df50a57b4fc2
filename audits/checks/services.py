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
    """Verify the bills that the user may see, and keep the verdict."""
    accounts = visible(Account.objects.filter(**({"pk": account.pk} if account else {})), user)
    verdict = verify(accounts, today=today, since=since or date.min, progress=progress)
    scope = (account.number if account else "all accounts") + (f", from {since}" if since else "")
    return Verification.objects.create(scope=scope, verdict=verdict, recorded_by=user)
