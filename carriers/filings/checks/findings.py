"""What a check is given, and what it finds."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import TypeVar

from carriers.filings.models import Filing, FilingProfile, FilingSheet
from carriers.filings.selectors.proofs import Proof, proofs
from carriers.filings.selectors.symbols import Mark
from carriers.tariffs.models import Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.rules.book import FiledRate
from carriers.tariffs.selectors import rate_book

P = TypeVar("P", Rate, Term)


@dataclass(frozen=True)
class Finding:
    topic: str
    message: str
    sheet: Sheet | None = None
    blocks: bool = False  # the filing cannot go forward; otherwise the approver judges
    link: str = field(default="", compare=False)  # the page on which to fix it
    action: str = field(default="Open", compare=False)  # the words of that link

    def __str__(self) -> str:
        return f"{self.sheet}: {self.message}" if self.sheet else self.message


@dataclass(frozen=True)
class Version:
    """A whole tariff on one day: as it is in force, or as a filing would leave it."""

    tariff: Tariff
    day: date
    revisions: list[SheetRevision]

    @cached_property
    def profile(self) -> FilingProfile:
        return FilingProfile.of(self.tariff)

    @property
    def drafts(self) -> list[SheetRevision]:
        return [revision for revision in self.revisions if revision.accepted_at is None]

    def sheet_of(self, rate: FiledRate) -> Sheet | None:
        return next((each.sheet for each in self.revisions if each.pk == rate.citation.revision_id), None)

    @cached_property
    def federal_rates(self) -> dict[str, FiledRate]:
        return rate_book(self.tariff.federal).on(self.day).rates if self.tariff.federal else {}

    @cached_property
    def rates(self) -> list[Rate]:
        return self._provisions(Rate)

    @cached_property
    def terms(self) -> list[Term]:
        return self._provisions(Term)

    def _provisions(self, model: type[P]) -> list[P]:
        # Most sheets have none, so this is far quicker than prefetching for each.
        revisions = {revision.pk: revision for revision in self.revisions}
        found = list(model._default_manager.filter(revision__in=revisions).prefetch_related("issuer"))
        for provision in found:
            provision.revision = revisions[provision.revision_id]
        return sorted(found, key=lambda provision: provision.revision.sheet.sort_key)

    def has_rate(self, code: str, issuer: str) -> bool:
        return any(
            rate.code == code and (not rate.issuer or rate.issuer.code == issuer) for rate in self.rates
        )


@dataclass(frozen=True)
class Proposal:
    """A filing, with the tariff on its effective date without it and with it."""

    filing: Filing
    sheets: list[FilingSheet]
    before: Version
    after: Version

    @cached_property
    def proofs(self) -> list[Proof]:
        return proofs(self.sheets)

    @property
    def marks(self) -> list[Mark]:
        return [mark for proof in self.proofs for mark in proof.marks]


TariffCheck = Callable[[Version], Iterable[Finding]]
FilingCheck = Callable[[Proposal], Iterable[Finding]]

tariff_checks: list[TariffCheck] = []
filing_checks: list[FilingCheck] = []


def tariff_check(check: TariffCheck) -> TariffCheck:
    """Register a check that runs on tariffs in force, and on each tariff as a filing would leave it."""
    tariff_checks.append(check)
    return check


def filing_check(check: FilingCheck) -> FilingCheck:
    """Register a check that runs on filings only."""
    filing_checks.append(check)
    return check
