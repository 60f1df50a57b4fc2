from collections.abc import Iterator
from datetime import date

from accesstariff.core.links import link
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item, jobs_of
from billing.usage.selectors.ownership import held_over_calls
from billing.usage.selectors.readings import wrong_conversions
from billing.usage.selectors.suspense import by_cause
from billing.usage.selectors.totals import files_of, minutes, suspended
from billing.usage.tasks import awaiting_decision, backlog
from carriers.directory.models import User


def items(user: User, today: date) -> Iterator[Item]:
    if causes := by_cause(suspended(user=user)):
        records = sum(cause.records for cause in causes)
        time = minutes(sum(cause.milliseconds for cause in causes))
        detail = f"{time:,} minutes are not billed. {causes[0].title}{', and more' if causes[1:] else ''}."
        title = f"{counted(records, 'call record')} in suspense"
        yield Item(title, link("usage_setaside_causes"), "usage.view_setaside", detail, "Fix")
    if calls := sum(each.calls for each in held_over_calls(user)):
        title = f"{counted(calls, 'call')} with the wrong account"
        detail = "An account or a CIC was changed before the upgrade, and its calls did not follow."
        yield Item(title, link("usage_setaside_causes"), "usage.view_setaside", detail, "Review")
    for job in awaiting_decision(jobs_of(user)).filter(pk__in=[job.pk for job in backlog().refused]):
        title = "A file in the watched folder waits for a decision"
        yield Item(title, job.link, "usage.back_out_callfile", job.message, "Decide", urgent=True)
    conversions = wrong_conversions().filter(batch__file__in=files_of(user))
    if files := conversions.values("batch__file").distinct().count():
        title = f"{counted(files, 'file')} of calls read in the wrong time zone"
        detail = (
            "An office's time zone was corrected. Until they are read again, calls may be on the wrong days."
        )
        where = link("usage_callfile_outdated")
        yield Item(title, where, "usage.back_out_callfile", detail, "Read again", urgent=True)
