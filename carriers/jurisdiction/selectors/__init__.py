from carriers.jurisdiction.selectors.reports import (
    NEVER_COUNTED,
    Source,
    State,
    account_reports,
    factors_in_force,
    imposed_reports,
    narrower_governing,
    report_flags,
    report_move,
    same_key,
)

__all__ = [
    "NEVER_COUNTED",
    "Source",
    "State",
    "account_reports",
    "factors_in_force",
    "imposed_reports",
    "narrower_governing",
    "report_flags",
    "report_move",
    "same_key",
]
