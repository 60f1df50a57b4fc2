from billing.receivables.admin import balances, claim_sheets, collection, disputes, ledger, security, setup

__all__ = ["balances", "claim_sheets", "collection", "disputes", "ledger", "security", "setup"]
