"""The ledger as a balanced journal for each carrier's general ledger."""
