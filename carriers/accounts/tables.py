import re
from datetime import date
from functools import partial
from typing import Any

from accesstariff.core.tables.changes import change_store, check_undated, corrects, effective_order
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.periods import DAY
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
    optional = (
        "piu",
        "interstate",
        "email",
        "end",
        "automatic",
        "federal_government",
        "effective",
        "corrects",
    )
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
        """Dated rows come last, oldest first, for each builds on what is in force before it."""
        return sorted(rows, key=effective_order)

    def load(self, row: Row) -> None:
        values = {
            "tariff": row.get("tariff", self.named(Tariff.objects.filter(is_referenced=False), "code")),
            "bill_day": row.get("bill_day", cells.whole),
            **self.given(row, Account, bills_interstate=cells.yes_no),
        }
        if effective := row.optional("effective", cells.day):
            account = self._load_change(row, effective, values)
        else:
            account = self._load_account(row, values)
        # A code may pass between two accounts of the file, whichever of them comes first.
        self.last_checks.append((row, partial(_check_unshared, account)))

    def _load_account(self, row: Row, values: dict[str, Any]) -> Account:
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
        number = row.get("account", cells.code)
        wanted = row.optional("cic", cics) or set()
        self.check_agrees(row, number, wanted)
        account = Account.objects.filter(number=number).first() or Account(number=number)
        held = list(account.cics.all()) if account.pk else []
        # A code with days of its own came from a dated row, an order or the screen, and stays.
        undated = [each for each in held if each.start_date is None and each.end_date is None]
        dropped = [each for each in undated if each.cic not in wanted]
        added = sorted(wanted - {each.cic for each in held})
        if dropped and account.billed_through and not corrects(row):
            raise row.refusal(
                "cic",
                f"CIC {dropped[0]} has been billed. If it ended, add a row with effective. "
                "If it was wrong, set corrects to yes.",
            )
        for each in dropped:
            each._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
            each.delete()
        self.store(row, account, values, also_changed=bool(dropped or added))
        for cic in added:
            self._save_cic(row, AccountCic(account=account, cic=cic))
        return account

    def _load_change(self, row: Row, effective: date, values: dict[str, Any]) -> Account:
        account = account_of(self, row)
        check_undated(
            self,
            row,
            account,
            carrier=self.named(Carrier.objects.all(), "code"),
            piu=cells.percent,
            end_date=cells.day,
            is_federal_government=cells.yes_no,
        )
        values.setdefault("bills_interstate", account.arrangement_on(effective).bills_interstate)
        wanted = row.optional("cic", cics)
        self.check_agrees(row, (account.number, effective), wanted)
        has_new_cics = wanted is not None and self._set_cics(row, account, effective, wanted)
        key = {"account": account, "effective_date": effective}
        change_store(self, row, AccountChange, key, values, also_changed=has_new_cics)
        return account

    def _set_cics(self, row: Row, account: Account, first: date, wanted: set[str]) -> bool:
        """Make `wanted` the account's codes from a day on, and tell whether any had to change."""
        held = list(account.cics.all())
        in_force = [each for each in held if _holds_on(each, first)]
        ending = [each for each in in_force if each.cic not in wanted]
        beginning = sorted(wanted - {each.cic for each in in_force})
        for each in ending:
            if first <= (each.start_date or account.start_date):
                each._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
                each.delete()
            else:
                each.end_date = first - DAY
                self._save_cic(row, each)
        for cic in beginning:
            own = [each for each in held if each.cic == cic]
            later = [each.start_date for each in own if each.start_date and each.start_date > first]
            just_ended = next((each for each in own if each.end_date == first - DAY), None)
            code = just_ended or AccountCic(account=account, cic=cic, start_date=first)
            code.end_date = min(later) - DAY if later else None
            self._save_cic(row, code)
        return bool(ending or beginning)

    def _save_cic(self, row: Row, cic: AccountCic) -> None:
        cic._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
        cic.save()


def _holds_on(cic: AccountCic, day: date) -> bool:
    return (cic.start_date or date.min) <= day <= (cic.end_date or date.max)


def _check_unshared(account: Account) -> None:
    for cic in account.cics.all():
        cic.check_unshared()
