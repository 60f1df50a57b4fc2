"""What the ledger puts on a new bill: the balance forward, payments and deposits."""

from collections import defaultdict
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
    ledgers = ledgers or Ledgers([account])
    entries: dict[str, list[Entry]] = defaultdict(list)  # by the key under which a bill shows them
    for entry in ledgers.entries(account):
        if entry.invoice_id is None and entry.entry_date <= period.end:
            entries[f"entry|{entry.pk}"].append(entry)
    for entry in closing_entries(account, period):
        entries[f"deposit|{entry.concerns_id}"].append(entry)
    shown = {each.key for invoice in earlier for each in invoice.activity}
    activity = []
    for key, own in entries.items():
        if key not in shown:
            activity += [
                Activity(key, each.entry_date, each.description, each.owed) for each in own if each.owed
            ]
    previous_balance = earlier[-1].amount_due if earlier else ZERO
    return Statement(previous_balance, activity)


def closing_entries(account: Account, period: Period) -> list[Entry]:
    """An account's last bill credits its deposits. These entries are saved when that bill is issued."""
    if account.end_date is None or account.end_date not in period:
        return []
    held = deposits_held().filter(account=account, entry_date__lte=period.end).reverse()
    return [entry for each in held for entry in return_entries(each, period.end, Kind.DEPOSIT_CREDIT)]
