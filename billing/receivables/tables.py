from collections.abc import Iterable
from datetime import date
from typing import Any

from accesstariff.core.errors import Refusal
from accesstariff.core.tables import cells
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from billing.receivables.arithmetic.due_dates import due_date
from billing.receivables.models import Entry, Kind, OldTotal, Payment, Tax
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.disputes import dispute_open
from billing.receivables.services.ledger import lock
from billing.receivables.services.open_items import open_items_refresh
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.accounts.tables import account_of
from carriers.tariffs.terms.billing import PaymentTerms

DISPUTE = "dispute"
OPENING_KINDS = {
    "invoice": Kind.OPENING_INVOICE,
    "late-charge": Kind.OPENING_LATE_CHARGE,
    "credit": Kind.OPENING_CREDIT,
    "deposit": Kind.OPENING_DEPOSIT,
    "dispute": DISPUTE,
}


def _append(table: Table, row: Row, values: dict[str, Any], key: list[str], advice: str) -> None:
    """Add an entry unless it is there. One that was reversed stays so, but may be replaced by another."""
    lock(values["account"])
    entries = Entry.objects.filter(reverses=None)
    entry = entries.filter(**values).first()
    if not entry and (rival := entries.standing().filter(**{field: values[field] for field in key}).first()):
        field = next(field for field, value in values.items() if getattr(rival, field) != value)
        cause = f"{rival} is in the ledger and cannot change. {advice}"
        raise row.refusal(table.column_of.get(field, field), cause)
    table.store(row, entry or Entry(recorded_by=table.user), values)
    if not entry:
        open_items_refresh(account=values["account"], since=values["entry_date"])


class OpeningItems(Table):
    name = "opening_items"
    model = Entry
    columns = ("account", "kind", "date", "amount")
    optional = ("reference", "due", "note")
    key = "account, kind and reference, or else account, kind and date"
    column_of = {"entry_date": "date", "due_date": "due", "reason": "note", "grounds": "note"}

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        return sorted(rows, key=lambda row: cells.slug(row.cells["kind"]) == DISPUTE)

    def load(self, row: Row) -> None:
        account, kind = account_of(self, row), row.get("kind", cells.one_of(OPENING_KINDS))
        day, amount, note = row.get("date", cells.day), row.get("amount", cells.money), row.cells.get("note")
        if kind == DISPUTE:
            return self._dispute(row, account, day, amount, note or "Brought from the previous system.")
        values = {"account": account, "kind": kind, "entry_date": day, "amount": amount, "reason": note or ""}
        values["reference"] = row.cells.get("reference", "")
        if kind in (Kind.OPENING_INVOICE, Kind.OPENING_LATE_CHARGE):
            values |= {"reference": row.get("reference", str), "due_date": self._due(row, account, day)}
        key = ["account", "kind", "reference"]
        key += [] if "due_date" in values else ["entry_date"]
        return _append(self, row, values, key, "To correct it, reverse it and load the row again.")

    def _due(self, row: Row, account: Account, day: date) -> date:
        if day > account.start_date:
            raise row.refusal(
                "date", f"Bills after the account's start, {account.start_date}, are made here."
            )
        if due := row.optional("due", cells.day):
            if due < day:
                raise row.refusal("due", "The due date is before the bill date.")
            return due
        try:
            terms = account_book(account, day).required(PaymentTerms, day)
        except Refusal as refusal:
            raise row.refusal("due", f"Give the due date. {refusal}") from None
        return due_date(terms, bill_date=day, next_bill_date=account.period_from(day).end, mailed=day)

    def _dispute(self, row: Row, account: Account, day: date, amount: Any, grounds: str) -> None:
        number = row.get("reference", str)
        if not (bill := bills().filter(account=account, reference__iexact=number).first()):
            raise row.refusal("reference", f"{account.number} has no invoice “{number}”. Load it too.")
        lock(account)
        if bill.disputes.filter(received_date=day, amount=amount).exists():
            self.count.skipped += 1
            return
        if rival := bill.disputes.standing().filter(received_date=day).first():
            raise row.refusal(
                "amount", f"{rival} is recorded for that day. To correct it, withdraw it first."
            )
        try:
            dispute_open(bill=bill, day=day, amount=amount, grounds=grounds)
        except Refusal as refusal:
            raise row.refusal("date" if day < bill.entry_date else "amount", str(refusal)) from None
        self.count.added += 1


class Payments(Table):
    name = "payments"
    model = Payment
    columns = ("account", "received", "amount")
    optional = ("reference", "payment_id", "check")
    key = "account and payment ID, or else account, date and reference"
    column_of = {"entry_date": "received", "check_number": "check"}

    def load(self, row: Row) -> None:
        values = {
            "account": account_of(self, row),
            "kind": Kind.PAYMENT,
            "entry_date": row.get("received", cells.day),
            "amount": row.get("amount", cells.money),
            "reference": row.cells.get("reference", ""),
            "payment_id": row.cells.get("payment_id", ""),
            **self.given(row, Entry, check_number=str),
        }
        key = ["account", "kind", "payment_id"]
        if not values["payment_id"]:
            key += ["entry_date", "reference", *([] if values["reference"] else ["amount"])]
        _append(self, row, values, key, "If this is another, give it a payment_id.")


class Taxes(Table):
    name = "taxes"
    model = Tax
    columns = ("account", "name", "percent", "effective")
    optional = ("intrastate_only",)
    key = "account, name and date"
    column_of = {"effective_date": "effective", "is_intrastate_only": "intrastate_only"}

    def load(self, row: Row) -> None:
        key = {
            "account": account_of(self, row),
            "name": row.get("name", str),
            "effective_date": row.get("effective", cells.day),
        }
        given = self.given(row, Tax, is_intrastate_only=cells.yes_no)
        self.upsert(row, Tax, key, {"percent": row.get("percent", cells.percent), **given})


class OldTotals(Table):
    name = "old_totals"
    model = OldTotal
    columns = ("account", "bill_date", "total")
    key = "account and bill date"

    def load(self, row: Row) -> None:
        key = {"account": account_of(self, row), "bill_date": row.get("bill_date", cells.day)}
        self.upsert(row, OldTotal, key, {"total": row.get("total", cells.money)})
