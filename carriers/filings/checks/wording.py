"""Checks that a sheet's words say what its rates and terms will bill."""

from collections.abc import Iterator

from carriers.filings.checks.findings import Finding, Proposal, filing_check
from carriers.filings.selectors.check_sheet import is_check_sheet
from carriers.filings.selectors.proofs import Proof
from carriers.tariffs.models import Rate, SheetRevision, Term
from carriers.tariffs.readers.rate_rows import cell_text
from carriers.tariffs.rules import tags
from carriers.tariffs.rules.linking import mentions
from carriers.tariffs.rules.terms.filing import AdoptionTerms
from carriers.tariffs.selectors.comparing import Comparison, Content, Paragraph, Part, part_key
from carriers.tariffs.selectors.paper import rate_cells, rate_tables

TOPIC = "Wording"


def _finding(proof: Proof, message: str, *, blocks: bool = False) -> Finding:
    return Finding(TOPIC, message, proof.entry.revision.sheet, blocks, proof.entry.get_absolute_url())


@filing_check
def bad_tags(proposal: Proposal) -> Iterator[Finding]:
    for proof in proposal.proofs:
        known = Content.of(proof.entry.cancels).faults
        for fault in Content.of(proof.entry.revision).faults:
            if fault not in known:
                yield _finding(proof, fault, blocks=True)


@filing_check
def replaced_figures(proposal: Proposal) -> Iterator[Finding]:
    """A figure that the filing ends, still standing in the prose of any sheet."""
    parts = [
        (proof, mark.part) for proof in proposal.proofs for mark in proof.marks if mark.meaning != "moved_out"
    ]
    for proof, part in parts:
        old = part.old
        if not (isinstance(old, Rate) and old.amount) or (part.new and part.new.amount == old.amount):
            continue
        priced = old.priced()
        for revision in proposal.after.revisions:
            is_own = revision == proof.entry.revision
            found = mentions(revision.text, priced, by_name=not (is_own or priced.is_distinctive))
            if found and not is_check_sheet(revision) and not _has_own_reason(revision, old):
                where = proof.entry.get_absolute_url() if is_own else revision.get_absolute_url()
                message = f"Its text still has {old.shown}, the old figure of “{old}”: “{found[0]}”"
                yield Finding("Old figure", message, revision.sheet, is_own and priced.is_distinctive, where)


def _has_own_reason(revision: SheetRevision, old: Rate) -> bool:
    """Whether the figure may be that of another rate, which the text does not place."""
    content = Content.of(revision)
    return any(rate.amount == old.amount and not content.states(rate) for rate in content.rates)


@filing_check
def unworded_changes(proposal: Proposal) -> Iterator[Finding]:
    """What is not printed reaches the commission only if the analyst's words change with it."""
    for proof in proposal.proofs:
        if proof.entry.revision.is_withdrawn:
            continue
        comparison = proof.printed.comparison()
        for mark in proof.marks:
            part = mark.part
            if isinstance(mark.subject, Term) and mark.meaning in ("new", "regulation", "discontinued"):
                if message := _term_fault(comparison, part, mark.subject):
                    yield _finding(proof, message)
            elif isinstance(part.old, Rate) and part.new and not _is_reworded(comparison, part):
                yield from _rate_findings(proof, comparison, part.old, part.new)


def _is_reworded(comparison: Comparison, part: Part) -> bool:
    """Whether the paragraph that states it changes; or any paragraph, if none is linked to it."""

    def states(paragraph: Paragraph) -> bool:
        return any(part.key in comparison.stated_by(*pair) for pair in paragraph.line_pairs())

    linked = list(filter(states, comparison.paragraphs))
    return any(paragraph.is_changed for paragraph in linked or comparison.paragraphs)


def _term_fault(comparison: Comparison, part: Part, term: Term) -> str:
    is_linked = comparison.new.states(term)
    if part.new and not is_linked and term.kind != AdoptionTerms.kind:  # a notice's words are written for it
        return f"No paragraph is linked to the “{term}” terms, which are not printed. Link or add one."
    if _is_reworded(comparison, part):
        return ""
    if is_linked:
        return f"The “{term}” terms change, but the paragraph that is linked to them does not."
    return f"The “{term}” terms change, but no paragraph says so."


def _rate_findings(proof: Proof, comparison: Comparison, old: Rate, new: Rate) -> Iterator[Finding]:
    text = comparison.new.text
    tabled = (part.key for parts in rate_tables(comparison).values() for part in parts)
    is_placed = any(name.partition("/")[0] == new.code for name in tags.placed(text))
    if cell_text(old) != cell_text(new) and not is_placed and part_key(new) not in tabled:
        message = (
            f"“{new}” changes from {old.shown} to {new.shown}, but the paragraph that states it "
            "in words does not. Reword it, or place the figure there."
        )
        yield _finding(proof, message, blocks=True)
    elif old.applies_in_words != new.applies_in_words and rate_cells(old)[1::2] == rate_cells(new)[1::2]:
        yield _finding(proof, f"What “{new}” is charged on changes, but nothing that is printed says so.")


@filing_check
def unplaced_rates(proposal: Proposal) -> Iterator[Finding]:
    """Under a filed sheet's own text, a table of ours is matter that the commission has not seen."""
    for proof in proposal.proofs:
        if proof.entry.cancels and tags.tags(proof.entry.cancels.text, "no title"):
            at_foot = rate_tables(proof.printed.comparison()).get(None, [])
            if names := [f"“{part.new}”" for part in at_foot if part.old and part.new]:
                yield _finding(
                    proof, f"The text does not place {', '.join(names)}, so a table at the foot does."
                )
