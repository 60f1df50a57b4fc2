"""A filing's sheet as the browser shows it: marked against its predecessor, with its symbols."""

from dataclasses import dataclass
from functools import cached_property

from carriers.filings.models import FilingSheet
from carriers.filings.selectors.filings import filing_symbols
from carriers.filings.selectors.symbols import Mark, filing_marks
from carriers.tariffs.printing import PrintedSheet, overlong_sheets
from carriers.tariffs.rules.terms.filing import SymbolTerms
from carriers.tariffs.selectors.companies import CompanyNames


@dataclass(frozen=True)
class Proof:
    entry: FilingSheet
    marks: list[Mark]
    symbols: SymbolTerms

    @cached_property
    def printed(self) -> PrintedSheet:
        letters = {mark.part.key: self.symbols.letter(mark.meaning) for mark in self.marks}
        return PrintedSheet(self.entry.revision, self.entry.cancels, letters)

    @property
    def company(self) -> str:
        revision = self.entry.revision
        return CompanyNames.of(revision.sheet.tariff, revision.transmittal).on(revision.effective_date)

    @property
    def letters(self) -> str:
        return self.symbols.letters(mark.meaning for mark in self.marks)

    @property
    def is_overlong(self) -> bool:
        return bool(overlong_sheets([self.printed]))

    @property
    def price_changes(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.meaning in ("increase", "reduction")]


def proofs(entries: list[FilingSheet]) -> list[Proof]:
    """`entries` are all the sheets of one filing."""
    symbols = filing_symbols(entries[0].filing) if entries else SymbolTerms()
    return [Proof(entry, marks, symbols) for entry, marks in filing_marks(entries).items()]


def sheet_proof(entry: FilingSheet) -> Proof:
    return next(proof for proof in proofs(entry.filing.contents()) if proof.entry == entry)
