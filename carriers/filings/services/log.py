"""Every write to a filing happens under its tariff's lock, and leaves a line in its history."""

from accesstariff.core.db.history import acting_as
from accesstariff.core.values.errors import Refusal
from carriers.directory.models import User
from carriers.filings.models import Filing
from carriers.filings.selectors.filings import may_change
from carriers.tariffs.models import Tariff


def check_may_change(user: User, filing: Filing) -> None:
    """Refuse a user who is limited to carriers other than those that the filing is for."""
    if not may_change(user, filing):
        advice = " File on behalf of one of them." if filing.tariff.issuers.exists() else ""
        raise Refusal(f"{filing.issuer or filing.tariff} is not issued by your carriers alone.{advice}")


def filing_lock(filing: Filing, user: User, *statuses: str, version: int | None = None) -> None:
    """Lock the filing's tariff, and read `filing` afresh.

    Refuses a user who may not change it, a status not among `statuses`, and a `version` that is out of date.
    """
    # The whole tariff, because its filings share a check sheet and compete for sheets.
    Tariff.objects.select_for_update().get(pk=filing.tariff_id)
    filing.refresh_from_db()
    check_may_change(user, filing)
    if filing.status not in statuses:
        wanted = " or ".join(Filing.Status(status).label.lower() for status in statuses)
        raise Refusal(
            f"{filing} is now “{filing.get_status_display().lower()}”. This needs it to be “{wanted}”."
        )
    if version is not None and version != filing.version:
        last = filing.history.latest()
        raise Refusal(
            f"{filing} has changed since you opened it. {last.history_user or 'Someone'}: "
            f"“{last.history_change_reason}” Open it again."
        )


def filing_log(filing: Filing, user: User, deed: str) -> None:
    """Save the filing as its next version. `deed` is the line for its history."""
    filing.version += 1
    filing._change_reason = deed  # type: ignore[attr-defined]
    with acting_as(user):
        filing.save()
