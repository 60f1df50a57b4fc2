from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, lru_cache
from operator import attrgetter
from typing import Any

from accesstariff.core.db.dates import happened_fault
from accesstariff.core.db.records import visible
from accesstariff.core.tables.loading import MAX_ERRORS, Table, record_named
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from billing.receivables.models import Dispute, Entry, Kind, OldTotal, Payment, Tax
from billing.receivables.rules.due_dates import due_date
from billing.receivables.selectors.booked import Booked, bill_owners
from billing.receivables.selectors.disputes import BillClaims
from billing.receivables.selectors.doubts import reference_doubts
from billing.receivables.selectors.ledger import bills
from billing.receivables.services.batches import payments_post
from billing.receivables.services.claims import ClaimLoader
from billing.receivables.services.disputes import dispute_open
from billing.receivables.services.following import ledgers_followed_afterwards
from billing.receivables.services.ledger import account_lock, accounts_lock, entry_post
from billing.receivables.services.opening import opening_credit_enter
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
OPENING_BILLS = (Kind.OPENING_INVOICE, Kind.OPENING_LATE_CHARGE)

_day = lru_cache(1000)(cells.day)


def _add(table: Table, entry: Entry) -> Entry:
    entry.full_clean(validate_constraints=False)  # here, where an error can name its column
    if entry.kind == Kind.OPENING_CREDIT:  # which may need a second person
        entry = opening_credit_enter(
            account=entry.account,
            day=entry.entry_date,
            amount=entry.amount,
            reference=entry.reference,
            reason=entry.reason,
            user=table.user,
        )
    else:
        entry_post(entry, table.user)
    table.count.added += 1
    return entry


def _cannot_change(table: Table, row: Row, existing: Entry, values: dict[str, Any], advice: str) -> Refusal:
    field = next(field for field, value in values.items() if getattr(existing, field) != value)
    return row.refusal(
        table.column_of.get(field, field), f"{existing} is in the ledger and cannot change. {advice}"
    )


def _opening_key(entry: Entry) -> Hashable:
    return entry.kind, entry.reference, None if entry.kind in OPENING_BILLS else entry.entry_date


class OpeningItems(Table):
    name = "opening_items"
    model = Entry
    columns = ("account", "kind", "date", "amount")
    optional = ("reference", "due", "note")
    key = "account, kind and reference, or else account, kind and date"
    loading = staticmethod(ledgers_followed_afterwards)
    column_of = {"entry_date": "date", "due_date": "due", "reason": "note", "grounds": "note"}

    def arrange(self, rows: list[Row]) -> Iterable[Row]:
        self._claims = cache(BillClaims)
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
        if kind in OPENING_BILLS:
            values |= {"reference": row.get("reference", str), "due_date": self._due(row, account, day)}
        return self._append(row, values)

    def _append(self, row: Row, values: dict[str, Any]) -> None:
        """Add an entry unless it is there. One that was reversed stays so, but may be replaced by another."""
        new = Entry(**values)
        alike = self._opened(new.account)[_opening_key(new)]
        if any(all(getattr(entry, field) == values[field] for field in values) for entry in alike):
            self.count.skipped += 1
        elif existing := next((entry for entry in alike if not hasattr(entry, "reversal")), None):
            raise _cannot_change(
                self, row, existing, values, "To correct it, reverse it and load the row again."
            )
        else:
            alike.append(_add(self, new))

    @cached_property
    def _opened(self) -> Callable[[Account], dict[Hashable, list[Entry]]]:
        """Gives an account's opening entries by their keys. It locks and reads each account once."""

        @cache
        def read(account: Account) -> dict[Hashable, list[Entry]]:
            account_lock(account)
            alike = defaultdict(list)
            opening = account.entries.filter(kind__in=OPENING_KINDS.values(), reverses=None)
            for entry in opening.select_related("reversal"):
                alike[_opening_key(entry)].append(entry)
            return alike

        return read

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
        bill = record_named(bills().filter(account=account), "reference", number)
        if bill is None:
            raise row.refusal("reference", f"{account.number} has no invoice “{number}”. Load it too.")
        account_lock(account)
        claims = self._claims(bill)
        if claims.received_on(day).filter(amount=amount).exists():
            self.count.skipped += 1
            return
        if existing := claims.received_on(day).standing().first():
            raise row.refusal(
                "amount", f"{existing} is recorded for that day. To correct it, withdraw it first."
            )
        try:
            dispute_open(bill=bill, day=day, amount=amount, grounds=grounds, claims=claims)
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
    loading = staticmethod(ledgers_followed_afterwards)
    column_of = {"entry_date": "received", "check_number": "check"}
    is_bulk = True

    def gather(self, rows: Iterator[Row]) -> Iterator[Row]:
        """Each file is set against the ledger as the files before it have left it."""
        self._taken: list[Entry] = []
        self._accounts = visible(Account.objects.all(), self.user).in_bulk()
        self._numbered = {account.number.upper(): account for account in self._accounts.values()}
        for file in _by_file(self.held(self._until_hopeless(rows))):
            self.finish()
            self._recognize(file)
            yield from file

    def load(self, row: Row) -> None:
        payment = self._payments.get(row.number) or self._read(row)
        confirmed = bool(row.optional("confirmed", cells.yes_no))
        if self._has_known_id(row, payment) or row.number in self._booked.known_rows:
            self.count.skipped += 1
            return
        # The database checks the keys, which would take a query each here.
        payment.full_clean(["account", "recorded_by"], validate_unique=False, validate_constraints=False)
        if not confirmed:
            self._ask_about_bill(row, payment)
            _ask(row, "check" if payment.check_key else "amount", self._booked.doubts(payment))
        self._booked.add(payment)
        self._taken.append(payment)
        self.count.added += 1

    def finish(self) -> None:
        payments_post(self._taken)
        self._taken = []

    def _until_hopeless(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rest of a file need not be read, once it has as many wrong rows as are reported."""
        wrong = 0
        for row in rows:
            yield row
            try:
                row.get("received", _day)
                row.get("amount", cells.money)
                if row.cells.get("account") or not row.cells.get("invoice"):
                    self._account(row)
            except Refusal:
                wrong += 1
                if wrong == MAX_ERRORS:
                    return

    def _read(self, row: Row) -> Entry:
        return Entry(
            account=self._account(row),
            kind=Kind.PAYMENT,
            entry_date=row.get("received", _day),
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
            return self._numbered.get(row.get("account", cells.code)) or account_of(self, row)
        match [self._accounts[pk] for pk in self._owners[number] if pk in self._accounts]:
            case [account]:
                return account
            case []:
                raise row.refusal("invoice", f"There is no invoice “{number}”.")
        raise row.refusal("invoice", f"Several accounts have an invoice “{number}”. Give the account too.")

    def _recognize(self, file: list[Row]) -> None:
        numbers = []
        for row in file:
            with suppress(Refusal):  # it is reported when the row is loaded
                numbers.append(row.cells.get("invoice") or row.cells.get("reference", ""))
        self._owners = bill_owners(numbers)
        self._payments: dict[int, Entry] = {}
        confirmed = set()
        for row in file:
            with suppress(Refusal):
                self._payments[row.number] = self._read(row)
                if row.optional("confirmed", cells.yes_no):
                    confirmed.add(row.number)
        accounts_lock(payment.account for payment in self._payments.values())
        self._booked = Booked(self._payments, distinct=confirmed)

    def _has_known_id(self, row: Row, payment: Entry) -> bool:
        """A corrected payment keeps its ID, and the row may give it as it was or as it is."""
        same_id = self._booked.with_id(payment)
        if not same_id:
            return False
        fields = ["entry_date", "amount", "reference"]
        if row.cells.keys() & {"check", "check_number"}:
            fields.append("check_number")
        said = attrgetter(*fields)
        if said(payment) not in map(said, same_id):
            values = dict(zip(fields, said(payment), strict=True))
            advice = "Correct it on its page, or give this one another ID."
            raise _cannot_change(self, row, same_id[-1], values, advice)
        return True

    def _ask_about_bill(self, row: Row, payment: Entry) -> None:
        if not payment.reference or self._booked.has_bill(payment):
            return
        column = "invoice" if row.cells.get("invoice") else "reference"
        if self._owners[payment.reference]:
            _ask(row, column, reference_doubts(payment))
        if column == "invoice":
            _ask(row, column, [f"{payment.account.number} has no invoice “{payment.reference}”."])


def _ask(row: Row, column: str, doubts: Iterable[str]) -> None:
    if found := list(dict.fromkeys(doubts)):
        advice = "If the row is right, put yes in a column named confirmed."
        raise row.refusal(column, " ".join([*found, advice]))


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
    loading = staticmethod(ledgers_followed_afterwards)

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
