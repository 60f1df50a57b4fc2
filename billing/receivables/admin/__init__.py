from billing.receivables.admin import balances, collection, disputes, ledger, setup

__all__ = ["balances", "collection", "disputes", "ledger", "setup"]
