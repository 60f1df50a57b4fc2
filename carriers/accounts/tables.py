import re
from datetime import date
from functools import partial
from typing import Any

from accesstariff.core.tables.changes import change_store, check_undated, corrects, effective_order
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.periods import DAY
from carriers.accounts.models import Account, AccountChange, AccountCic, AccountCode, AccountOcn
from carriers.directory.fields import identifier
from carriers.directory.models import Carrier, Office
from carriers.directory.tables import customer_named
from carriers.tariffs.models import Tariff


def cics(text: str) -> set[str]:
    codes = set(re.split(r"[\s,;]+", text)) - {""}
    if not all(re.fullmatch(r"[0-9]{1,4}", code) for code in codes):
        raise ValueError(f"“{text}” is not a list of four-digit codes, separated by spaces.")
    return {code.zfill(4) for code in codes}


def ocns(text: str) -> set[str]:
    return set(map(identifier("OCN"), re.findall(r"[^\s,;]+", text)))


# Each kind of code, with the parser of its column.
CODES: dict[type[AccountCode], cells.Parser[set[str]]] = {AccountCic: cics, AccountOcn: ocns}


def account_of(table: Table, row: Row) -> Account:
    return row.get("account", table.named(Account.objects.all(), "number"))


class Accounts(Table):
    name = "accounts"
    model = Account
    columns = ("account", "carrier", "customer", "cic", "tariff", "bill_day", "start")
    optional = (
        "ocn",
        "interstate_tariff",
        "local_calls",
        "wire_center",
        "piu",
        "interstate",
        "email",
        "end",
        "automatic",
        "automatic_email",
        "federal_government",
        "effective",
        "corrects",
    )
    stand_ins = {"cic": "ocn", "tariff": "interstate_tariff"}
    key = "account and effective date"
    column_of = {
        "number": "account",
        "name": "customer",
        "start_date": "start",
        "end_date": "end",
        "bills_interstate": "interstate",
        "is_automatic": "automatic",
        "is_sent_automatically": "automatic_email",
        "is_federal_government": "federal_government",
        "effective_date": "effective",
    }

    def arrange(self, rows: list[Row]) -> list[Row]:
        """Dated rows come last, oldest first, for each builds on what is in force before it."""
        self._checked: set[int] = set()
        self._given_by: dict[AccountCode, Row] = {}
        return sorted(rows, key=effective_order)

    def load(self, row: Row) -> None:
        values = self.given(
            row,
            Account,
            bills_interstate=cells.yes_no,
            interstate_tariff=self._interstate_tariff,
            local_calls=cells.one_of({"factor": "", "area": "area", "mta": "mta"}),
            wire_center=self.named(Office.objects.all(), "clli"),
        )
        values["bill_day"] = row.get("bill_day", cells.whole)
        if values.get("interstate_tariff") and not row.cells.get("tariff"):
            values["tariff"] = _alone(row, values["interstate_tariff"])
        else:
            values["tariff"] = row.get(
                "tariff", self.named(Tariff.objects.filter(is_referenced=False), "code")
            )
        if effective := row.optional("effective", cells.day):
            account = self._load_change(row, effective, values)
        else:
            account = self._load_account(row, values)
        # A code may pass between two accounts of the file, whichever of them comes first.
        if account.pk not in self._checked:
            self._checked.add(account.pk)
            self.last_checks.append((row, partial(self._check_unshared, row, account)))

    def _interstate_tariff(self, code: str) -> Tariff:
        tariff = self.named(Tariff.objects.all(), "code")(code)
        if tariff.is_companion:
            raise ValueError(f"{tariff.code} is a federal companion. Promote it first, on its page.")
        if not tariff.is_interstate:
            raise ValueError(f"{tariff.code} is not an interstate tariff.")
        return tariff

    def _load_account(self, row: Row, values: dict[str, Any]) -> Account:
        customer = row.get("customer", customer_named)
        if customer.pk is None:
            customer.full_clean()
            customer.save()
        flags = dict.fromkeys(
            ("is_automatic", "is_sent_automatically", "is_federal_government"), cells.yes_no
        )
        values |= {
            "carrier": row.get("carrier", self.named(Carrier.objects.all(), "code")),
            "customer": customer,
            "start_date": row.get("start", cells.day),
            **self.given(row, Account, piu=cells.percent, email=str, end_date=cells.day, **flags),
        }
        number = row.get("account", cells.code)
        account = Account.objects.filter(number=number).first() or Account(number=number)
        added: list[AccountCode] = []
        has_dropped = False
        for model, parse in CODES.items():
            if model.code_field in row.cells:
                wanted = row.optional(model.code_field, parse) or set()
                self.check_agrees(row, (number, model), wanted)
                held = _held(model, account)
                has_dropped |= self._drop_codes(
                    row, account, [each for each in held if each.code not in wanted]
                )
                new = sorted(wanted - {each.code for each in held})
                added += [model(account=account, **{model.code_field: code}) for code in new]
        self.store(row, account, values, also_changed=has_dropped or bool(added))
        for code in added:
            self._save_code(row, code)
        return account

    def _drop_codes(self, row: Row, account: Account, unwanted: list[AccountCode]) -> bool:
        """A code with days of its own came from a dated row, an order or the screen, and stays."""
        dropped = [each for each in unwanted if each.start_date is None and each.end_date is None]
        for each in dropped:
            if account.billed_through and not corrects(row):
                raise row.refusal(
                    each.code_field,
                    f"{each.title} {each} has been billed. If it ended, add a row with effective. "
                    "If it was wrong, set corrects to yes.",
                )
            each._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
            each.delete()
        return bool(dropped)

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
        for name in ("bills_interstate", "interstate_tariff", "local_calls", "wire_center"):
            values.setdefault(name, getattr(account.arrangement_on(effective), name))
        given = {model: row.optional(model.code_field, parse) for model, parse in CODES.items()}
        self.check_agrees(row, (account.number, effective), given)
        has_new_codes = False
        for model, wanted in given.items():
            # A row that gives no code at all leaves them alone.
            if any(given.values()) and model.code_field in row.cells:
                has_new_codes |= self._set_codes(row, account, model, effective, wanted or set())
        key = {"account": account, "effective_date": effective}
        change = change_store(self, row, AccountChange, key, values, also_changed=has_new_codes)
        self.last_checks.append((row, partial(self._warn_of_delay, change)))
        return account

    def _warn_of_delay(self, change: AccountChange) -> None:
        """A row that only changes CICs takes effect on its own day."""
        if change.differences and change.delay_warning:
            self.count.warn(f"{change.account.number}: {change.delay_warning}")

    def _set_codes(
        self, row: Row, account: Account, model: type[AccountCode], first: date, wanted: set[str]
    ) -> bool:
        """Make `wanted` the account's codes from a day on, and tell whether any had to change."""
        held = list(model._default_manager.filter(account=account).exclude(end_date__lt=first - DAY))
        in_force = [each for each in held if _holds_on(each, first)]
        ending = [each for each in in_force if each.code not in wanted]
        beginning = sorted(wanted - {each.code for each in in_force})
        for each in ending:
            if first <= (each.start_date or account.start_date):
                each._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
                each.delete()
            else:
                each.end_date = first - DAY
                self._save_code(row, each)
        for new in beginning:
            own = [each for each in held if each.code == new]
            later = [each.start_date for each in own if each.start_date and each.start_date > first]
            just_ended = next((each for each in own if each.end_date == first - DAY), None)
            code = just_ended or model(account=account, start_date=first, **{model.code_field: new})
            code.end_date = min(later) - DAY if later else None
            self._save_code(row, code)
        return bool(ending or beginning)

    def _save_code(self, row: Row, code: AccountCode) -> None:
        code._change_reason = self.reason_for(row)  # type: ignore[attr-defined]
        code.save()
        self._given_by[code] = row

    def _check_unshared(self, first: Row, account: Account) -> None:
        for model in CODES:
            for code in _held(model, account):
                with self.placing_errors(self._given_by.get(code, first)):
                    code.check_unshared()


def _alone(row: Row, interstate: Tariff) -> Tariff:
    if interstate.is_concurrence:
        raise row.refusal(
            "tariff", f"{interstate.code} holds only rates, so a state tariff must give the terms."
        )
    return interstate


def _held(model: type[AccountCode], account: Account) -> list[AccountCode]:
    return list(model._default_manager.filter(account=account)) if account.pk else []


def _holds_on(code: AccountCode, day: date) -> bool:
    return (code.start_date or date.min) <= day <= (code.end_date or date.max)
