"""Recording, correcting and undoing the steps of a case: an audit, or a missed report's ladder.

A `case` is an `Audit` or a `ReportRequest`. It is typed `Any`, because this app cannot import the first.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.files.uploadedfile import UploadedFile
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
from carriers.jurisdiction.selectors.standings import ReportStanding, ladders_begun, standing_of
from carriers.jurisdiction.services import request_lock
from carriers.jurisdiction.services.printed_letters import check_printed_by, letter_link, letter_mailed
from carriers.jurisdiction.services.reports import account_lock, report_mark, report_restate
from carriers.tariffs.rules.terms.jurisdiction import MissingReportTerms

State = FactorReport.State

# The steps of the ladder that put a PIU on file, and the source of that PIU.
_SOURCE_OF_STEP = {"designated": FactorReport.Source.DESIGNATED, "papers": FactorReport.Source.CUSTOMER}


def step_record(
    *,
    case: Any,
    step: Step,
    day: date,
    today: date,
    letter: Letter | None,
    percent: Decimal | None,
    uploads: Sequence[UploadedFile] = (),
    user: User | None = None,
    is_own_letter: bool = False,
    **fields: Any,
) -> Any:
    """Store a step that the caller has checked. Link its printed letter, unless staff wrote their own.

    Refuses a step that lacks its percentage, and a letter that had not been printed by `day`.
    """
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
    """The step with that name, and those recorded after it. Refuses a name that is not on record."""
    steps = list(case.steps.model.objects.filter(case=case))
    for index, step in enumerate(steps):
        if step.name == name:
            return steps[index:]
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
    step: TakenStep, *, day: date, percent: Decimal | None, reason: str, **locked_days: date | None
) -> None:
    """Give a step, and the factors that it set, another date or figure. The caller holds the account's lock.

    Refuses a date before that on the step's letter.
    """
    if step.letter and day != step.taken_date:
        check_printed_by(step.letter, day)
    if step.percent is not None and percent is not None:
        step.percent = percent
    step.taken_date = day
    step.full_clean()
    step._change_reason = reason  # type: ignore[attr-defined]
    step.save()
    for report in step.reports.all():
        report_restate(report, {"percent": step.percent, "received_date": day, **locked_days}, reason)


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
    """Record a step after a missed report, with any PIU that it sets. `details` go to `step_record`.

    Refuses a step that is not open, and a date that the tariff does not allow.
    """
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
    source = _SOURCE_OF_STEP.get(name)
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
    """Correct a step's date or figure, and the factors it set. Refuses a date that breaks a time limit."""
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
    """Make the designations that the tariff makes automatic. Returns the requests that got one.

    Does nothing if `today` is in the future. A designation that staff took back is not made again.
    """
    if today > timezone.localdate():
        return []
    designated = []
    for standing in ladders_begun(today, user=user):
        day = _automatic_designation_date(standing)
        if day and day <= today:
            with suppress(Refusal):  # a report came first, another run did it, or staff undid it
                _designate(standing.request, day, today)
                designated.append(standing.request)
    return designated


def _automatic_designation_date(standing: ReportStanding) -> date | None:
    """The day after the letter's deadline, if a designation comes next and the tariff makes it automatic."""
    step = standing.ladder.awaited
    terms = standing.ladder_terms
    if step is None or step.name != "designated":
        return None
    if terms is None or not terms.is_automatic:
        return None
    last_day = standing.ladder.last_day(step)
    return last_day + DAY if last_day else None


@transaction.atomic
def _designate(request: ReportRequest, day: date, today: date) -> None:
    if request_lock(request).is_designation_undone:
        raise Refusal("Staff took this designation back.")
    ladder_step_record(request=request, name="designated", day=day, today=today)
