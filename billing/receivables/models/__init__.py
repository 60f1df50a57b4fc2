from billing.receivables.models.collection import Delivery, Notice
from billing.receivables.models.disputes import Dispute, DisputeLetter
from billing.receivables.models.items import OpenItem, PastItem
from billing.receivables.models.ledger import Balance, Entry, Kind, LedgerAccount, Payment
from billing.receivables.models.setup import LegalRate, OldTotal, Tax

__all__ = [
    "Balance",
    "Delivery",
    "Dispute",
    "DisputeLetter",
    "Entry",
    "Kind",
    "LedgerAccount",
    "LegalRate",
    "Notice",
    "OldTotal",
    "OpenItem",
    "PastItem",
    "Payment",
    "Tax",
]
