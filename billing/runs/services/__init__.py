from billing.runs.services.billing import Run, account_bill, accounts_bill, draft_issue, missing_pdfs_write

__all__ = ["Run", "account_bill", "accounts_bill", "draft_issue", "missing_pdfs_write"]
