from audits.impact.selectors.basis import staleness, study_basis, tariff_accounts
from audits.impact.selectors.figures import Effect, call_coverage, effects, whole_effect

__all__ = [
    "Effect",
    "call_coverage",
    "effects",
    "staleness",
    "study_basis",
    "tariff_accounts",
    "whole_effect",
]
