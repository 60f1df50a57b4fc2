from billing.runs.selectors.periods import accounts_due, is_after_closing, unbilled_periods

__all__ = ["accounts_due", "is_after_closing", "unbilled_periods"]
