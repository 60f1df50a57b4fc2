"""Recording the steps of a procedure and mending them, and those of the ladder in particular."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.utils import timezone

from accesstariff.core.output.attachments import uploads_attach
from accesstariff.core.output.letters import Letter
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import DAY
from carriers.directory.models import User
from carriers.jurisdiction.models import FactorReport, ReportRequest, TakenStep
from carriers.jurisdiction.printing import ladder_letter
from carriers.jurisdiction.rules.procedure import Step
from carriers.jurisdiction.selectors.reports import imposed_reports
from carriers.jurisdiction.selectors.standings import ladders_begun, standing_of
from carriers.jurisdiction.services import request_lock
from carriers.jurisdiction.services.printed_letters import check_printed_by, letter_link, letter_mailed
from carriers.jurisdiction.services.reports import account_lock, report_mark, report_restate
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms

State = FactorReport.State


def step_record(
    *,
    case: Any,
    step: Step,
    day: date,
    today: date,
    letter: Letter | None,
    percent: Decimal | None,
    uploads: Sequence[Any] = (),
    user: User | None = None,
    is_own_letter: bool = False,
    **fields: Any,
) -> Any:
    """Keep a step that has been checked, with its letter as printed, unless staff wrote their own."""
    if step.asks_percent and percent is None:
        raise Refusal("This step needs a percentage.")
    taken = case.steps.model(
        case=case, name=step.name, title=step.title, taken_date=day, percent=percent, **fields
    )
    taken.full_clean()
    if letter and not is_own_letter:
        taken.letter = letter_mailed(case=case, letter=letter, today=today, user=user)
    taken.save()
    uploads_attach(record=case, uploads=list(uploads), user=user)
    return taken


def steps_from(case: Any, name: str) -> list[TakenStep]:
    """The step with that name, and those recorded after it."""
    steps = list(case.steps.model.objects.filter(case=case))
    for at, step in enumerate(steps):
        if step.name == name:
            return steps[at:]
    raise Refusal("That step is not on record. It may have been taken back already.")


@transaction.atomic
def step_undo(*, case: Any, name: str, reason: str = "", with_later: bool = False) -> None:
    """Take back a step that was recorded wrongly. Its factors never counted, so issued bills are corrected.

    Refuses any step but the last, unless those after it go too.
    """
    account_lock(case.account_id)
    steps = steps_from(case, name)
    if len(steps) > 1 and not with_later:
        raise Refusal("Only the last step can be taken back.")
    for step in reversed(steps):
        why = f"“{step.title}” was taken back. {reason}".strip()
        for report in step.reports.exclude(state=State.STRUCK):
            report_mark(report, State.STRUCK, why)
        step._change_reason = why  # type: ignore[attr-defined]
        step.delete()


def step_restate(
    step: TakenStep, *, day: date, percent: Decimal | None, reason: str, **lock: date | None
) -> None:
    """Give a step, and the factors that it set, another date or figure. Hold the account's lock."""
    if step.letter and day != step.taken_date:
        check_printed_by(step.letter, day)
    if step.percent is not None and percent is not None:
        step.percent = percent
    step.taken_date = day
    step.full_clean()
    step._change_reason = reason  # type: ignore[attr-defined]
    step.save()
    for report in step.reports.all():
        report_restate(report, {"percent": step.percent, "received_date": day, **lock}, reason)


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
    taken = step_record(
        case=request, step=step, day=day, today=today, letter=letter, percent=percent, **details
    )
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


@transaction.atomic
def ladder_step_correct(
    *, request: ReportRequest, name: str, day: date, today: date, percent: Decimal | None = None, reason: str
) -> None:
    """Mend a step's date or figure, and the factors that it set. Refuses a date that breaks a clock."""
    request = request_lock(request)
    steps = steps_from(request, name)
    is_redated = day != steps[0].taken_date
    standing = standing_of(request, today)
    if standing.ladder.has_letter(name):
        letter_link(steps[0], ladder_letter(standing, name, day))
    step_restate(steps[0], day=day, percent=percent, reason=reason)
    if is_redated:
        standing_of(request, today).ladder.check_again([step.name for step in steps], today)


def defaults_designate(*, today: date, user: User | None = None) -> list[ReportRequest]:
    """Where the tariff leaves no choice, designate its PIU on the day after the letter's time ran out.

    A day that has not come designates nobody, and a designation that staff took back is not made again.
    """
    if today > timezone.localdate():
        return []
    designated = []
    for standing in ladders_begun(today, user=user):
        step = standing.ladder.awaited
        terms = standing.ladder_terms
        if step and step.name == "designated" and terms and terms.is_automatic:
            last_day = standing.ladder.last_day(step)
            if last_day and last_day < today:
                with suppress(Refusal):  # a report, another run or an undoing came first
                    _designate(standing.request, last_day + DAY, today)
                    designated.append(standing.request)
    return designated


@transaction.atomic
def _designate(request: ReportRequest, day: date, today: date) -> None:
    if request_lock(request).is_designation_undone:
        raise Refusal("Staff took this designation back.")
    ladder_step_record(request=request, name="designated", day=day, today=today)
