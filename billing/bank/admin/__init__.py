from billing.bank.admin import credits, deposits, files, returns

__all__ = ["credits", "deposits", "files", "returns"]
