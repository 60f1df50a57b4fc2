from audits.trail.selectors.log import AT_ONCE, ChangeLog, Search

__all__ = ["AT_ONCE", "ChangeLog", "Search"]
