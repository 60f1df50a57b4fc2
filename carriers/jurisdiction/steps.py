"""Recording the steps of a procedure, and those of the ladder in particular."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from accesstariff.core.attaching import attachment_add, uploads_attach
from accesstariff.core.errors import Refusal
from accesstariff.core.letters import Letter
from accesstariff.core.periods import DAY
from carriers.jurisdiction.letters import ladder_letter
from carriers.jurisdiction.models import FactorReport, ReportRequest, TakenStep
from carriers.jurisdiction.procedure import Step
from carriers.jurisdiction.selectors import imposed_reports
from carriers.jurisdiction.services import report_withdraw, request_lock
from carriers.jurisdiction.standings import ladders_begun, standing_of
from carriers.tariffs.terms.jurisdiction import MissingReportTerms


def step_record(
    *,
    case: Any,
    step: Step,
    day: date,
    letter: Letter | None,
    percent: Decimal | None,
    uploads: Sequence[Any] = (),
    user: Any = None,
    **fields: Any,
) -> Any:
    """Keep a step that has been checked, with a copy of its letter."""
    if step.asks_percent and percent is None:
        raise Refusal("This step needs a percentage.")
    taken = case.steps.model(
        case=case, name=step.name, title=step.title, taken_date=day, percent=percent, **fields
    )
    taken.full_clean()
    taken.save()
    if letter:
        attachment_add(record=case, name=f"{day} {letter.subject}.pdf", content=letter.pdf(), user=user)
    uploads_attach(record=case, uploads=list(uploads), user=user)
    return taken


@transaction.atomic
def step_undo(*, case: Any, name: str) -> None:
    """Take back the last step, and withdraw the factors that it set."""
    last = case.steps.last()
    if last is None or last.name != name:
        raise Refusal("Only the last step can be taken back.")
    for report in last.reports.filter(state=FactorReport.State.ACCEPTED):
        report_withdraw(report=report, reason=f"“{last.title}” was taken back.")
    last.delete()


@transaction.atomic
def ladder_step_record(
    *,
    request: ReportRequest,
    name: str,
    day: date,
    today: date,
    percent: Decimal | None = None,
    **details: Any,
) -> TakenStep:
    """`details` are the note, uploads and user of `step_record`."""
    request = request_lock(request)
    standing = standing_of(request, today)
    standing.ladder.check(name, day, today)
    step = standing.ladder.step(name)
    if name == "designated" and (percent is None or not step.asks_percent):
        percent = Decimal(standing.book.required(MissingReportTerms, request.due_date).designated)
    letter = ladder_letter(standing, name, day) if step.has_letter else None
    taken = step_record(case=request, step=step, day=day, letter=letter, percent=percent, **details)
    source = {"designated": FactorReport.Source.DESIGNATED, "papers": FactorReport.Source.CUSTOMER}.get(name)
    if source and percent is not None:
        taken.keep(
            imposed_reports(
                request.account,
                kind="piu",
                percent=percent,
                received_date=day,
                source=source,
                quarter_date=request.quarter_date,
                note=step.title,
            )
        )
    return taken


def defaults_designate(*, today: date, user: Any = None) -> list[ReportRequest]:
    """Where the tariff leaves no choice, designate its PIU on the day after the letter's time ran out."""
    designated = []
    for standing in ladders_begun(today, user=user):
        step, terms = standing.ladder.awaited, standing.ladder_terms
        if step and step.name == "designated" and terms and terms.is_automatic:
            last_day = standing.ladder.last_day(step)
            if last_day and last_day < today:
                with suppress(Refusal):  # a report, or another run, came first
                    ladder_step_record(
                        request=standing.request, name=step.name, day=last_day + DAY, today=today
                    )
                    designated.append(standing.request)
    return designated
