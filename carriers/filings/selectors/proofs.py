"""A filing's sheet as the browser shows it: marked against its predecessor, with its symbols."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from carriers.filings.models import Filing, FilingSheet
from carriers.filings.selectors.filings import filing_symbols
from carriers.filings.selectors.sentences import filing_sentences
from carriers.filings.selectors.symbols import Mark, filing_marks
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.printing import PrintedSheet, overlong_sheets
from carriers.tariffs.rules.terms.filing import SymbolTerms
from carriers.tariffs.selectors.companies import CompanyNames
from carriers.tariffs.selectors.reading import first_transcriptions


@dataclass(frozen=True)
class Proof:
    entry: FilingSheet
    marks: list[Mark]
    symbols: SymbolTerms
    sentences: Sequence[str] = ()

    @cached_property
    def printed(self) -> PrintedSheet:
        letters = {mark.part.key: self.symbols.letter(mark.meaning) for mark in self.marks}
        filing = self.entry.filing
        officer = ", ".join(filter(None, map(str.strip, [filing.officer, *filing.address.splitlines()])))
        return PrintedSheet(self.entry.revision, self.entry.cancels, letters, officer, self.sentences)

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
    marks = filing_marks(entries)
    sentences = filing_sentences(marks)
    return [Proof(entry, marks[entry], symbols, sentences[entry]) for entry in entries]


def sheet_proof(entry: FilingSheet) -> Proof:
    return next(proof for proof in proofs(entry.filing.contents()) if proof.entry == entry)


def filed_sheets(revisions: Sequence[SheetRevision]) -> dict[int, PrintedSheet]:
    """Those that came by a filing, as it printed them, by their ids. A corrected copy keeps the symbols."""
    firsts = first_transcriptions(revisions)
    filings = Filing.objects.filter(sheets__revision__in=firsts.values()).distinct()
    filed = {proof.entry.revision_id: proof.printed for each in filings for proof in proofs(each.contents())}
    return {each.pk: _copy(filed[firsts[each.pk]], each) for each in revisions if firsts[each.pk] in filed}


def _copy(filed: PrintedSheet, revision: SheetRevision) -> PrintedSheet:
    copy = replace(filed, revision=revision)
    if revision == filed.revision:
        return copy
    # A paragraph's key is its place, which a correction may shift.
    letters = {(part.old or part.new): filed.symbols.get(part.key) for part in filed.comparison().paragraphs}
    symbols = {key: letter for key, letter in filed.symbols.items() if not key.startswith("text-")}
    symbols |= {part.key: letters.get(part.old or part.new) or "" for part in copy.comparison().paragraphs}
    return replace(copy, symbols=symbols)
