from billing.receivables.admin import balances, collection, disputes, ledger, security, setup

__all__ = ["balances", "collection", "disputes", "ledger", "security", "setup"]
