"""What is on a printed sheet, in any format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db.models import prefetch_related_objects

from accesstariff.core.discovery import declared
from accesstariff.core.output.letters import long_date
from carriers.tariffs.models import SheetRevision
from carriers.tariffs.rules.redline import Run
from carriers.tariffs.selectors.companies import CompanyNames
from carriers.tariffs.selectors.comparing import Comparison, Content, compare
from carriers.tariffs.selectors.paper import Block, Layout, Row


@dataclass(frozen=True)
class PrintedSheet:
    revision: SheetRevision
    previous: SheetRevision | None = None  # what the redline and the margin symbols are measured from
    symbols: Mapping[str, str] = field(default_factory=dict)  # letters, by the keys of the comparison's parts
    officer: str = ""
    sentences: Sequence[str] = ()  # for its foot, such as where moved matter has gone

    def comparison(self) -> Comparison:
        return compare(Content.of(self.previous), Content.of(self.revision))

    @property
    def words(self) -> str:
        """All that its body prints."""
        return " ".join(row.words for block in self.blocks() for row in block.rows)

    def blocks(self, *, redline: bool = False) -> list[Block]:
        is_transcribed = self.previous is None and not self.symbols
        blocks = Layout(self.comparison(), self.symbols, redline, keeps_margin=is_transcribed).blocks()
        if self.revision.is_withdrawn:
            withdrawal = f"This {self.revision.sheet.tariff.sheet_word.lower()} is withdrawn."
            blocks.insert(sum(block.kind == "title" for block in blocks), _sentence(withdrawal))
        return [*blocks, *map(_sentence, self.sentences)]


def _sentence(words: str) -> Block:
    return Block("sentence", [Row([[Run(words)]])])


@dataclass(frozen=True)
class Paper:
    """A sheet's header, body and footer, as words."""

    company: str
    tariff: str
    name: str
    cancels: str
    blocks: list[Block]
    issued: str
    effective: str
    transmittal: str
    officer: str


def as_filed(revisions: Sequence[SheetRevision]) -> list[PrintedSheet]:
    """Accepted revisions of one tariff, each with the symbols and the officer that it was filed with."""
    filed: dict[int, PrintedSheet] = {}
    for find in declared("printing", "FILED_SHEETS"):
        filed |= find(revisions)
    return [filed.get(revision.pk) or PrintedSheet(revision) for revision in revisions]


def papers(sheets: Sequence[PrintedSheet], *, redline: bool = False) -> list[Paper]:
    revisions = [revision for sheet in sheets for revision in (sheet.revision, sheet.previous) if revision]
    prefetch_related_objects(revisions, "sheet__tariff", "rates__issuer", "terms__issuer")
    names = CompanyNames.of(revisions[0].sheet.tariff, revisions[0].transmittal)
    return [_paper(sheet, names, redline) for sheet in sheets]


def _paper(sheet: PrintedSheet, names: CompanyNames, redline: bool) -> Paper:
    revision = sheet.revision
    return Paper(
        company=names.on(revision.effective_date),
        tariff=revision.sheet.tariff.name,
        name=str(revision),
        cancels=revision.cancels,
        blocks=sheet.blocks(redline=redline),
        issued=long_date(revision.issued_date) if revision.issued_date else "",
        effective=long_date(revision.effective_date) + (" (assumed)" if revision.is_date_assumed else ""),
        transmittal=revision.transmittal,
        officer=" ".join(sheet.officer.split()),
    )
