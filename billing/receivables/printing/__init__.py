from billing.receivables.printing.letters import (
    advance_letter,
    deposit_letter,
    dispute_letter,
    netting_letter,
    non_payment_letter,
    statement_letter,
)

__all__ = [
    "advance_letter",
    "deposit_letter",
    "dispute_letter",
    "netting_letter",
    "non_payment_letter",
    "statement_letter",
]
