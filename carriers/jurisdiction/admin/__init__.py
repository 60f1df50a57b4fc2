from carriers.jurisdiction.admin import reports, requests, wording

__all__ = ["reports", "requests", "wording"]
