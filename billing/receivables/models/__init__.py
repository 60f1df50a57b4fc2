from billing.receivables.models.collection import Delivery, Notice
from billing.receivables.models.disputes import Dispute
from billing.receivables.models.ledger import Balance, Entry, Kind, LedgerAccount, OpenItem, Payment
from billing.receivables.models.setup import LegalRate, OldTotal, Tax

__all__ = [
    "Balance",
    "Delivery",
    "Dispute",
    "Entry",
    "Kind",
    "LedgerAccount",
    "LegalRate",
    "Notice",
    "OldTotal",
    "OpenItem",
    "Payment",
    "Tax",
]
