from billing.runs.admin import drafts, variances

__all__ = ["drafts", "variances"]
