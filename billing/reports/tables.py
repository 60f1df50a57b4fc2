from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from billing.receivables.models import LedgerAccount
from billing.reports.models.journal import AccountCode
from carriers.directory.models import Carrier

LEDGER_ACCOUNTS = {
    word: account.value for account in LedgerAccount for word in (account.value, account.label)
}


class AccountCodes(Table):
    name = "account_codes"
    model = AccountCode
    columns = ("ledger_account", "code")
    optional = ("carrier",)
    key = "ledger account and carrier"

    def load(self, row: Row) -> None:
        key = {
            "ledger_account": row.get("ledger_account", cells.one_of(LEDGER_ACCOUNTS)),
            "carrier": row.optional("carrier", self.named(Carrier.objects.all(), "code")),
        }
        self.upsert(row, AccountCode, key, {"code": row.get("code", str)})
