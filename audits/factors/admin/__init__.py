from audits.factors.admin import audits, comparisons, lists

__all__ = ["audits", "comparisons", "lists"]
