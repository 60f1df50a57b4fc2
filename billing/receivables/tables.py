from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from accesstariff.core.db.dates import happened_fault
from accesstariff.core.db.records import visible
from accesstariff.core.tables.loading import Table
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from billing.receivables.models import Dispute, Entry, Kind, OldTotal, Payment, Tax
from billing.receivables.models.ledger import BILLS
from billing.receivables.rules.due_dates import due_date
from billing.receivables.rules.questions import Question, ask_first
from billing.receivables.selectors.doubts import reference_doubts, repeat_doubts
from billing.receivables.selectors.ledger import bills
from billing.receivables.selectors.recognition import Recognition
from billing.receivables.services.claims import ClaimLoader
from billing.receivables.services.disputes import dispute_open
from billing.receivables.services.ledger import account_lock, accounts_lock, entry_post
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.accounts.tables import account_of
from carriers.tariffs.rules.terms.billing import PaymentTerms

DISPUTE = "dispute"
OPENING_KINDS = {
    "invoice": Kind.OPENING_INVOICE,
    "late-charge": Kind.OPENING_LATE_CHARGE,
    "credit": Kind.OPENING_CREDIT,
    "deposit": Kind.OPENING_DEPOSIT,
    "dispute": DISPUTE,
}


def _add(table: Table, entry: Entry) -> None:
    entry.full_clean(validate_constraints=False)  # here, where an error can name its column
    entry_post(entry, table.user)
    table.count.added += 1


def _cannot_change(table: Table, row: Row, existing: Entry, values: dict[str, Any], advice: str) -> Refusal:
    field = next(field for field, value in values.items() if getattr(existing, field) != value)
    return row.refusal(
        table.column_of.get(field, field), f"{existing} is in the ledger and cannot change. {advice}"
    )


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
        account = account_of(self, row)
        kind = row.get("kind", cells.one_of(OPENING_KINDS))
        day = row.get("date", cells.day)
        amount = row.get("amount", cells.money)
        note = row.cells.get("note")
        if kind == DISPUTE:
            return self._dispute(row, account, day, amount, note or "Brought from the previous system.")
        values = {"account": account, "kind": kind, "entry_date": day, "amount": amount, "reason": note or ""}
        values["reference"] = row.cells.get("reference", "")
        if kind in (Kind.OPENING_INVOICE, Kind.OPENING_LATE_CHARGE):
            values |= {"reference": row.get("reference", str), "due_date": self._due(row, account, day)}
        key = ["account", "kind", "reference"]
        if "due_date" not in values:
            key.append("entry_date")
        return self._append(row, values, key)

    def _append(self, row: Row, values: dict[str, Any], key: list[str]) -> None:
        """Add an entry unless it is there. One that was reversed stays so, but may be replaced by another."""
        account_lock(values["account"])
        entries = Entry.objects.filter(reverses=None)
        if entries.filter(**values).exists():
            self.count.skipped += 1
        elif existing := entries.standing().filter(**{field: values[field] for field in key}).first():
            raise _cannot_change(
                self, row, existing, values, "To correct it, reverse it and load the row again."
            )
        else:
            _add(self, Entry(**values))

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

    def _dispute(self, row: Row, account: Account, day: date, amount: Decimal, grounds: str) -> None:
        number = row.get("reference", str)
        bill = bills().filter(account=account, reference__iexact=number).first()
        if bill is None:
            raise row.refusal("reference", f"{account.number} has no invoice “{number}”. Load it too.")
        account_lock(account)
        if bill.disputes.filter(received_date=day, amount=amount).exists():
            self.count.skipped += 1
            return
        if existing := bill.disputes.standing().filter(received_date=day).first():
            raise row.refusal(
                "amount", f"{existing} is recorded for that day. To correct it, withdraw it first."
            )
        try:
            dispute_open(bill=bill, day=day, amount=amount, grounds=grounds)
        except Refusal as refusal:
            is_wrong_day = day < bill.entry_date or happened_fault(day)
            raise row.refusal("date" if is_wrong_day else "amount", str(refusal)) from None
        self.count.added += 1


class Payments(Table):
    name = "payments"
    model = Payment
    columns = ("account", "received", "amount")
    optional = ("reference", "payment_id", "invoice", "check", "confirmed")
    stand_ins = {"account": "invoice"}
    key = "account and payment ID, or else account, date, amount and check"
    column_of = {"entry_date": "received", "check_number": "check"}

    def arrange(self, rows: list[Row]) -> Iterator[Row]:
        """Each file is set against the ledger as the files before it have left it."""
        for file in _by_file(rows):
            self._recognize(file)
            yield from file

    def load(self, row: Row) -> None:
        payment = self._read(row)
        confirmed = bool(row.optional("confirmed", cells.yes_no))
        if self._has_known_id(row, payment) or row.number in self._known_rows:
            self.count.skipped += 1
            return
        payment.full_clean(validate_constraints=False)
        column = "invoice" if row.cells.get("invoice") else "reference"
        self._ask(row, column, reference_doubts(payment), confirmed=confirmed)
        if (
            column == "invoice"
            and not payment.account.entries.filter(
                kind__in=BILLS, reference__iexact=payment.reference
            ).exists()
        ):
            unknown = f"{payment.account.number} has no invoice “{payment.reference}”."
            self._ask(row, column, [unknown], confirmed=confirmed)
        repeats = repeat_doubts(payment, is_whole=True, listed=self._listed)
        self._ask(row, "check" if payment.check_key else "amount", repeats, confirmed=confirmed)
        _add(self, payment)
        self._listed.add(payment.pk)

    def _read(self, row: Row) -> Entry:
        return Entry(
            account=self._account(row),
            kind=Kind.PAYMENT,
            entry_date=row.get("received", cells.day),
            amount=row.get("amount", cells.money),
            reference=row.cells.get("invoice") or row.cells.get("reference", ""),
            reason=row.cells.get("reference", "") if row.cells.get("invoice") else "",
            payment_id=row.cells.get("payment_id", ""),
            check_number=row.cells.get("check") or row.cells.get("check_number", ""),
            recorded_by=self.user,
        )

    def _account(self, row: Row) -> Account:
        """An invoice can stand for its account, even if it is void."""
        number = row.cells.get("invoice")
        if row.cells.get("account") or not number:
            return account_of(self, row)
        spellings = {number, number.upper(), number.lower()}
        named = Entry.objects.filter(kind__in=BILLS, reference__in=spellings).exclude(reference="")
        match list(visible(Account.objects.filter(pk__in=named.values("account")), self.user)[:2]):
            case [account]:
                return account
            case []:
                raise row.refusal("invoice", f"There is no invoice “{number}”.")
        raise row.refusal("invoice", f"Several accounts have an invoice “{number}”. Give the account too.")

    def _recognize(self, file: list[Row]) -> None:
        days: dict[tuple[int, date], dict[int, Entry]] = defaultdict(dict)
        confirmed = set()
        for row in file:
            with suppress(Refusal):  # it is reported when the row is loaded
                payment = self._read(row)
                days[payment.account.customer_id, payment.entry_date][row.number] = payment
                if row.optional("confirmed", cells.yes_no):
                    confirmed.add(row.number)
        accounts_lock(payment.account for rows in days.values() for payment in rows.values())
        self._known_rows: set[int] = set()
        self._listed: set[int] = set()
        received = Entry.objects.filter(kind=Kind.PAYMENT, reverses=None).select_related(
            "reversal", "replacement"
        )
        for (customer_id, day), rows in days.items():
            booked = received.filter(account__customer=customer_id, entry_date=day)
            found = Recognition(rows, booked, distinct=confirmed)
            self._known_rows |= found.known_rows
            self._listed |= found.known_entries

    def _has_known_id(self, row: Row, payment: Entry) -> bool:
        """A corrected payment keeps its ID, and the row may give it as it was or as it is."""
        if not payment.payment_id:
            return False
        same_id = payment.account.entries.filter(payment_id=payment.payment_id)
        latest = same_id.order_by("pk").last()
        if latest is None:
            return False
        fields = ["entry_date", "amount", "reference"]
        if row.cells.keys() & {"check", "check_number"}:
            fields.append("check_number")
        values = {field: getattr(payment, field) for field in fields}
        if not same_id.filter(**values).exists():
            raise _cannot_change(
                self, row, latest, values, "Correct it on its page, or give this one another ID."
            )
        return True

    def _ask(self, row: Row, column: str, doubts: Iterable[str], *, confirmed: bool) -> None:
        try:
            ask_first(doubts, confirmed=confirmed)
        except Question as question:
            advice = "If the row is right, put yes in a column named confirmed."
            raise row.refusal(column, " ".join([*question.doubts, advice])) from None


def _by_file(rows: list[Row]) -> list[list[Row]]:
    """Two files may have one name, but the numbers of their rows start again."""
    files: list[list[Row]] = []
    previous = None
    for row in rows:
        if previous is None or row.source != previous.source or row.number <= previous.number:
            files.append([])
        files[-1].append(row)
        previous = row
    return files


class Disputes(Table):
    name = "disputes"
    model = Dispute
    columns = ("invoice", "claim", "received", "amount")
    optional = ("reason", "grounds", "rate", "circuit")
    key = "invoice and claim"

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        self.claims = ClaimLoader(self.count, self.user)
        self.claims.lock(rows)
        return rows

    def load(self, row: Row) -> None:
        self.claims.load(row)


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
