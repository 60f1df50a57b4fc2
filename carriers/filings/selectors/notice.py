"""The notice that a filing owes its commission."""

from collections.abc import Iterable
from datetime import date

from carriers.filings.models import Filing, FilingProfile, NoticePeriod
from carriers.filings.selectors.symbols import Mark
from carriers.tariffs.models import Rate

Change = NoticePeriod.Change


def notice_period(filing: Filing, marks: Iterable[Mark]) -> NoticePeriod | None:
    """The longest period that any of the filing's changes needs. None if one of them has no period."""
    periods = periods_in_force(filing, filing.notice_date)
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
        Change.INCREASE: mark.meaning == "increase",
        Change.REDUCTION: mark.meaning == "reduction",
        Change.NEW: mark.meaning == "new",
        Change.TEXT: mark.meaning in ("text", "moved_in", "moved_out", "correction"),
        Change.OTHER: True,
    }
    return [kind for kind, holds in kinds.items() if holds]
