"""The notice that a filing owes its commission."""

from collections.abc import Iterable
from datetime import date

from django.utils import timezone

from accesstariff.core.values.words import counted
from carriers.filings.models import Filing, FilingProfile, NoticePeriod, Procedure
from carriers.filings.selectors.symbols import Mark, filing_marks
from carriers.tariffs.models import Rate

Change = NoticePeriod.Change


def notice_period(filing: Filing, marks: Iterable[Mark]) -> NoticePeriod | None:
    """The longest period that any of the filing's changes needs. None if one of them has no period."""
    marks = list(marks)
    period = _longest(periods_in_force(filing, filing.notice_date), filing, marks)
    if period and is_election(filing, period) and (elected := _procedure_instead(filing, period)):
        return _longest(elected.periods_on(filing.notice_date), filing, marks)
    return period


def exact_days(filing: Filing, period: NoticePeriod) -> list[int]:
    """The exact periods of its procedure that give at least the notice of `period`."""
    periods = period.procedure.periods_on(filing.notice_date).values()
    return sorted({each.days for each in periods if each.is_exact and each.days >= period.days})


def days_as_filed(filing: Filing) -> int:
    """The notice that it went in with. A deferral or a suspension does not change that."""
    first = filing.history.filter(status=Filing.Status.FILED).order_by("version").first() or filing
    return (first.effective_date - filing.notice_date).days


def is_election(filing: Filing, period: NoticePeriod) -> bool:
    """To give more notice than any exact period is to elect not to use that procedure."""
    return period.is_exact and days_as_filed(filing) > max(exact_days(filing, period))


def is_notice_met(filing: Filing, period: NoticePeriod) -> bool:
    """An exact period binds the filing as it goes in. The date may be put off afterwards."""
    given = (filing.effective_date - filing.notice_date).days
    if period.is_exact and given == days_as_filed(filing):
        return given in exact_days(filing, period)
    return given >= period.days


def _procedure_instead(filing: Filing, exact: NoticePeriod) -> Procedure | None:
    """The same commission's ordinary procedure for the tariff's kind of carrier."""
    kind = FilingProfile.of(filing.tariff).regulation
    ordinary = Procedure.objects.filter(state=exact.procedure.state).exclude(periods__is_exact=True)
    return ordinary.filter(regulation=kind).first() if kind else None


def effective_date_doubt(filing: Filing, filed_for: date) -> str:
    """Why only the commission's order could set the filing's effective date. Empty if it needs none."""
    day = filing.effective_date
    put_off = filing.history.filter(status__in=[Filing.Status.SUSPENDED, Filing.Status.DEFERRED])
    if last := put_off.filter(effective_date__gt=day).order_by("effective_date").last():
        return f"{filing} was {last.status} until {last.effective_date}, and {day} is before that."
    if day > max(filed_for, timezone.localdate()):
        return f"{filing} was filed to take effect on {filed_for}, and {day} is later and has not come yet."
    if day < filing.notice_date:
        return f"{day} is before {filing} was filed, on {filing.notice_date}."
    marks = [mark for own in filing_marks(filing.contents()).values() for mark in own]
    period = notice_period(filing, marks)
    given = (day - filing.notice_date).days
    if period and given < period.days and not (filing.short_notice and day >= filed_for):
        return f"{period.citation} asks {counted(period.days, 'day')} of notice, and {day} gives {given}."
    return ""


def _longest(periods: dict[str, NoticePeriod], filing: Filing, marks: list[Mark]) -> NoticePeriod | None:
    changes = [_kinds(mark, filing) for mark in marks if mark.meaning != "reissued"]
    if not changes:
        changes = [[Change.OTHER]]
    needed = []
    for kinds in changes:
        matching = [periods[kind] for kind in kinds if kind in periods]
        if not matching:
            return None
        needed.append(matching[0])
    return max(needed, key=lambda period: period.days)


def periods_in_force(filing: Filing, day: date) -> dict[str, NoticePeriod]:
    procedure = FilingProfile.of(filing.tariff).procedure_in_use()
    return procedure.periods_on(day) if procedure else {}


def _kinds(mark: Mark, filing: Filing) -> list[str]:
    """The kinds of change that a mark counts as. The first for which there is a period decides."""
    is_nonrecurring = isinstance(mark.subject, Rate) and mark.subject.kind == Rate.Kind.NONRECURRING
    kinds = {
        Change.CORRECTION: filing.is_correction,
        Change.NONRECURRING: is_nonrecurring and mark.meaning != "discontinued",
        Change.STRUCTURE: mark.is_restructured,
        Change.INCREASE: mark.meaning == "increase",
        Change.REDUCTION: mark.meaning == "reduction",
        Change.NEW: mark.meaning == "new",
        Change.TEXT: mark.meaning in ("text", "moved_in", "moved_out", "correction"),
        Change.OTHER: True,
    }
    return [kind for kind, holds in kinds.items() if holds]
