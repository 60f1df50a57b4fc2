"""What the ledger puts on a new bill: the balance forward, payments and deposits."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from accesstariff.core.values.money import ZERO
from accesstariff.core.values.periods import Period
from billing.invoices.models import Activity, Invoice
from billing.receivables.models import Entry, Kind
from billing.receivables.selectors.deposits import return_entries
from billing.receivables.selectors.ledger import deposits_held
from billing.receivables.selectors.position import Ledgers
from carriers.accounts.models import Account


@dataclass(frozen=True)
class Statement:
    previous_balance: Decimal
    activity: list[Activity]


def statement(
    account: Account, earlier: Sequence[Invoice], period: Period, ledgers: Ledgers | None = None
) -> Statement:
    """`earlier` holds the account's earlier bills, oldest first, and among them any drafts."""
    shown = {each.key for invoice in earlier for each in invoice.activity}
    entries = (ledgers or Ledgers([account])).entries(account)
    between_bills = [each for each in entries if each.invoice_id is None and each.entry_date <= period.end]
    keyed = [(f"entry|{entry.pk}", entry) for entry in between_bills]
    keyed += [(f"deposit|{entry.concerns_id}", entry) for entry in closing_entries(account, period)]
    activity = [
        Activity(key, entry.entry_date, entry.description, entry.owed)
        for key, entry in keyed
        if entry.owed and key not in shown
    ]
    return Statement(earlier[-1].amount_due if earlier else ZERO, activity)


def closing_entries(account: Account, period: Period) -> list[Entry]:
    """An account's last bill credits its deposits. These entries are saved when that bill is issued."""
    if account.end_date is None or account.end_date not in period:
        return []
    held = deposits_held().filter(account=account, entry_date__lte=period.end).reverse()
    return [entry for each in held for entry in return_entries(each, period.end, Kind.DEPOSIT_CREDIT)]
