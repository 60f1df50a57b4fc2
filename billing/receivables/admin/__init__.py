from billing.receivables.admin import ledger, setup

__all__ = ["ledger", "setup"]
