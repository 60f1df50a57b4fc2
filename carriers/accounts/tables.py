import re

from django.core.exceptions import ValidationError

from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from carriers.accounts.models import Account, AccountChange, AccountCic
from carriers.directory.models import Carrier
from carriers.directory.tables import customer_named
from carriers.tariffs.models import Tariff


def cics(text: str) -> set[str]:
    codes = set(re.split(r"[\s,;]+", text)) - {""}
    if not all(re.fullmatch(r"[0-9]{1,4}", code) for code in codes):
        raise ValueError(f"“{text}” is not a list of four-digit codes, separated by spaces.")
    return {code.zfill(4) for code in codes}


def account_of(table: Table, row: Row) -> Account:
    return row.get("account", table.named(Account.objects.all(), "number"))


class Accounts(Table):
    name = "accounts"
    model = Account
    columns = ("account", "carrier", "customer", "cic", "tariff", "bill_day", "start")
    optional = ("piu", "interstate", "email", "end", "automatic", "federal_government", "effective")
    key = "account and effective date"
    column_of = {
        "number": "account",
        "name": "customer",
        "start_date": "start",
        "end_date": "end",
        "bills_interstate": "interstate",
        "is_automatic": "automatic",
        "is_federal_government": "federal_government",
        "effective_date": "effective",
    }

    def arrange(self, rows: list[Row]) -> list[Row]:
        return sorted(rows, key=lambda row: bool(row.cells.get("effective")))

    def load(self, row: Row) -> None:
        values = {
            "tariff": row.get("tariff", self.named(Tariff.objects.filter(is_referenced=False), "code")),
            "bill_day": row.get("bill_day", cells.whole),
            **self.given(row, Account, bills_interstate=cells.yes_no),
        }
        if effective := row.optional("effective", cells.day):
            account = account_of(self, row)
            values.setdefault("bills_interstate", account.arrangement_on(effective).bills_interstate)
            self.upsert(row, AccountChange, {"account": account, "effective_date": effective}, values)
            return
        customer = row.get("customer", customer_named)
        if customer.pk is None:
            customer.full_clean()
            customer.save()
        flags = dict.fromkeys(("is_automatic", "is_federal_government"), cells.yes_no)
        values |= {
            "carrier": row.get("carrier", self.named(Carrier.objects.all(), "code")),
            "customer": customer,
            "start_date": row.get("start", cells.day),
            **self.given(row, Account, piu=cells.percent, email=str, end_date=cells.day, **flags),
        }
        number, wanted = row.get("account", cells.code), row.optional("cic", cics) or set()
        self.check_agrees(row, number, wanted)
        account = Account.objects.filter(number=number).first() or Account(number=number)
        held = {each.cic: each for each in account.cics.all()} if account.pk else {}
        dropped = [each for cic, each in held.items() if cic not in wanted and each.end_date is None]
        self.store(row, account, values, also_changed=bool(dropped or wanted - held.keys()))
        for each in dropped:
            if account.billed_through:
                raise ValidationError(
                    {"cic": f"CIC {each} has been billed. Give it a last day on the account."}
                )
            each.delete()
        for cic in sorted(wanted - held.keys()):
            added = AccountCic(account=account, cic=cic)
            added.full_clean()
            added.save()
