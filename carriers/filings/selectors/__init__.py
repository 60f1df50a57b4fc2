from carriers.filings.selectors.filings import (
    Standing,
    filing_drafts,
    filing_symbols,
    latest_revision,
    latest_revisions,
    may_change,
    overlaid,
    sheet_standing,
    visible_filings,
)

__all__ = [
    "Standing",
    "filing_drafts",
    "filing_symbols",
    "latest_revision",
    "latest_revisions",
    "may_change",
    "overlaid",
    "sheet_standing",
    "visible_filings",
]
