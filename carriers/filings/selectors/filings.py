from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import QuerySet

from accesstariff.core.db.records import visible
from carriers.directory.models import User
from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.tariffs.models import Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.policies import may_edit
from carriers.tariffs.rules.numbering import sheet_sort_key
from carriers.tariffs.rules.terms.filing import SymbolTerms
from carriers.tariffs.selectors import rate_book, revision_order, revisions_in_force


def visible_filings(user: User) -> QuerySet[Filing]:
    return visible(Filing.objects.all(), user)


def may_change(user: User, filing: Filing) -> bool:
    return may_edit(user, filing.tariff, [Term(issuer=filing.issuer)] if filing.issuer else [])


def usual_details(tariff: Tariff, user: User, today: date) -> dict[str, Any]:
    """For a new filing: dates that leave the longest notice, and the officer of the last one."""
    procedure = FilingProfile.of(tariff).procedure_in_use()
    periods = procedure.periods_on(today).values() if procedure else []
    longest = max((period.days for period in periods), default=30)
    last = visible_filings(user).filter(tariff=tariff).values("officer", "address").first()
    return {"issued_date": today, "effective_date": today + timedelta(longest), **(last or {})}


def accepted_day(filing: Filing) -> date | None:
    """The day of the commission's acceptance, which the filing's history has."""
    lines = filing.history.filter(history_change_reason__startswith="Accepted on ").order_by("version")
    last = lines.values_list("history_change_reason", flat=True).last()
    return date.fromisoformat(last.split()[2].rstrip(",")) if last else None


def last_pending(filing: Filing) -> Filing:
    """The filing as it last stood before the commission decided it."""
    if filing.status in Filing.PENDING:
        return filing
    return filing.history.filter(status__in=Filing.PENDING).latest("version").instance


@dataclass(frozen=True)
class Standing:
    """A sheet as one filing has it: in a draft of its own, as accepted, or not at all."""

    sheet: Sheet | None
    entry: FilingSheet | None
    revision: SheetRevision | None

    @property
    def token(self) -> str:
        """Differs as soon as anyone changes the sheet."""
        return f"{self.revision.pk if self.revision else 0}.{self.entry.version if self.entry else 0}"


def sheet_standing(filing: Filing, number: str) -> Standing:
    sheet = filing.tariff.sheets.filter(sort_key=sheet_sort_key(number)).first()
    if entry := filing.sheets.filter(revision__sheet=sheet).first():
        return Standing(sheet, entry, entry.revision)
    return Standing(sheet, None, latest_revision(sheet) if sheet else None)


def latest_revision(sheet: Sheet) -> SheetRevision | None:
    """The accepted revision that a new one cancels. It may not be in force yet."""
    return max(sheet.revisions.official(), key=revision_order, default=None)


def filing_drafts(filing: Filing) -> list[SheetRevision]:
    """The filing's revisions, without the check sheets that follow from them."""
    own = SheetRevision.objects.filter(filing_sheet__filing=filing, filing_sheet__is_check_sheet=False)
    return list(own.select_related("sheet__tariff"))


def overlaid(in_force: Iterable[SheetRevision], drafts: Iterable[SheetRevision]) -> list[SheetRevision]:
    """The tariff with each of `drafts` in the place of its sheet."""
    latest = {revision.sheet_id: revision for revision in (*in_force, *drafts)}
    return sorted(latest.values(), key=lambda revision: revision.sheet.sort_key)


def latest_revisions(filing: Filing) -> list[SheetRevision]:
    """What the editor starts from for each sheet: the filing's draft, or else the last accepted revision."""
    return overlaid(revisions_in_force(filing.tariff, date.max), filing_drafts(filing))


def filing_symbols(filing: Filing) -> SymbolTerms:
    """The tariff's symbol set, as the filing leaves it."""
    issuer = filing.issuer.code if filing.issuer else ""
    own = Term.objects.filter(revision__filing_sheet__filing=filing, kind=SymbolTerms.kind)
    book = rate_book(filing.tariff, issuer, drafts=[term.revision for term in own])
    return book.terms(SymbolTerms, filing.effective_date) or SymbolTerms()
