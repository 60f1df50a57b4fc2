"""What a reviewer should look at: doubtful headers, and disagreements with the check sheet."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from carriers.documents.readers.check_sheets import Entry
from carriers.documents.readers.sequence import between
from carriers.documents.readers.sheets import Finding, FoundSheet
from carriers.tariffs.rules.numbering import revision_name, sheet_sort_key


def check_headers(sheets: Sequence[FoundSheet]) -> None:
    counts = Counter(sheet.number for sheet in sheets)
    for sheet in sheets:
        if sheet.basis == "none":
            sheet.warn("no-header", "No sheet number can be read. The text is kept under a stand-in.")
        elif sheet.basis == "inferred":
            sheet.warn("inferred", "The number is not legible here. It is inferred from its neighbours.")
        elif sheet.level is None:
            sheet.warn("revision", "The header gives no legible revision.")
        if counts[sheet.number] > 1:
            sheet.warn("duplicate", f"{counts[sheet.number]} sheets of the document have this number.")
        if sheet.issued_date and sheet.effective_date and sheet.effective_date < sheet.issued_date:
            sheet.warn("dates", f"It takes effect on {sheet.effective_date}, before it is issued.")
    numbered = [sheet for sheet in sheets if _is_numbered(sheet)]
    for earlier, sheet in pairwise(numbered):
        if sheet_sort_key(sheet.number) < sheet_sort_key(earlier.number):
            sheet.warn("order", f"It comes after {earlier.number}. One of the two numbers may be misread.")


def check_against(entries: Sequence[Entry], sheets: Sequence[FoundSheet]) -> None:
    """Hold each sheet's header against the check sheet's `entries`."""
    listed: dict[str, set[int | None]] = defaultdict(set)
    for number, level in entries:
        listed[number].add(level)
    # Some check sheets list only the sheets that have changed.
    lists_all = 2 * sum(sheet.number in listed for sheet in sheets) > len(sheets)
    for sheet in sheets:
        levels = listed.get(sheet.number)
        if levels is None:
            should_be_listed = lists_all or bool(sheet.level)
            if entries and should_be_listed and _is_numbered(sheet):
                sheet.warn("unlisted", "No legible line of the check sheet lists it.")
        elif sheet.level is not None and not levels & {sheet.level, None}:
            names = " and ".join(sorted(map(revision_name, levels)))
            doubt = " The sheet's number is inferred." if sheet.basis == "inferred" else ""
            message = f"The check sheet lists {names}, but the header says {revision_name(sheet.level)}."
            sheet.warn("check-sheet", message + doubt)


def missing_sheets(entries: Sequence[Entry], sheets: Sequence[FoundSheet]) -> Iterator[Finding]:
    """One finding for each stretch of numbers that the check sheet or the count expects, and no sheet has."""
    listed = {number for number, _ in entries}
    found = sorted({sheet.number for sheet in sheets if sheet.basis != "none"}, key=sheet_sort_key)
    for low, high in pairwise([*found, ""]):
        if absent := between(low, high, listed):
            which = absent[0] if len(absent) == 1 else f"{absent[0]} to {absent[-1]} ({len(absent)} sheets)"
            yield Finding(
                absent[0],
                "missing",
                f"No header was found for {which}. Any text of theirs is on {low} or unnumbered after it.",
            )


def still_true(warnings: Sequence[Finding], sheets: Sequence[FoundSheet]) -> list[Finding]:
    """The document's warnings, without those about missing sheets that have since been found."""
    found = {sheet.number for sheet in sheets}
    return [each for each in warnings if each.kind != "missing" or each.sheet not in found]


def _is_numbered(sheet: FoundSheet) -> bool:
    return sheet.basis != "none" and sheet.number[0].isdigit()
