from audits.factors.selectors.audits import (
    Repricing,
    adjustments_billed,
    audit_behind,
    audit_lock,
    correction_preview,
    open_audits,
    period_holding,
    repriced,
    result_reports,
)

__all__ = [
    "Repricing",
    "adjustments_billed",
    "audit_behind",
    "audit_lock",
    "correction_preview",
    "open_audits",
    "period_holding",
    "repriced",
    "result_reports",
]
