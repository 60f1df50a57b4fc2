from collections.abc import Iterator
from datetime import date
from typing import Any

from accesstariff.core.links import link
from accesstariff.core.periods import quarter
from accesstariff.core.records import visible
from accesstariff.core.worklist import Item, counted
from carriers.jurisdiction.models import FactorReport, ReportRequest
from carriers.jurisdiction.procedure import Procedure
from carriers.jurisdiction.standings import ladders_begun, standings

PERMISSION = "jurisdiction.view_reportrequest"


def items(user: Any, today: date) -> Iterator[Item]:
    if not user.has_perm(PERMISSION):
        return
    answered = ReportRequest.objects.filter(answers__state=FactorReport.State.PENDING).distinct()
    for request in visible(answered, user).select_related("account__customer"):
        yield Item(
            "A factor report is flagged", request.get_absolute_url(), PERMISSION, str(request), "Review"
        )
    for standing in ladders_begun(today, user=user):
        yield case_item(standing.request, standing.ladder, PERMISSION)

    silent = [
        standing for standing in standings(quarter(today, -1), today, user=user) if not standing.has_reported
    ]
    if failed := [standing for standing in silent if standing.failure]:
        title = f"{counted(len(failed), 'PIU reminder')} could not be sent"
        yield Item(
            title, link("jurisdiction_reportrequest_quarter"), PERMISSION, failed[0].failure, urgent=True
        )
    for status in ("due", "overdue", "defaulted"):
        if found := [standing for standing in silent if standing.status == status]:
            letters = sum(step.name == "letter" for standing in found for step in standing.ladder.open)
            yield Item(
                f"{counted(len(found), 'PIU report')} {status}",
                link("jurisdiction_reportrequest_quarter", status=status),
                PERMISSION,
                f"{counted(letters, 'certified letter')} to mail" if letters else "",
                due=min(standing.request.due_date for standing in found),
            )


def case_item(case: Any, procedure: Procedure, permission: str) -> Item:
    step = procedure.awaited
    title, due = (step.awaits, procedure.last_day(step)) if step else ("Decide the next step", None)
    return Item(title, case.get_absolute_url(), permission, str(case), due=due)
