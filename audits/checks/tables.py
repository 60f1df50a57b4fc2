from audits.checks.journal.tables import AccountCodes

__all__ = ["AccountCodes"]
