"""The bill run: drafting, holding and issuing bills, for several accounts in each transaction.

Accounts are locked first, and all that their bills depend on is read afterwards.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.invoices.services import invoice_pdf_write, pdf_writer
from billing.receivables.services.ledger import account_lock
from billing.runs.models import Hold
from billing.runs.selectors.periods import unbilled_periods
from billing.runs.selectors.review import Flag, reviews_of
from billing.runs.services.drafts import Owed, drafts_make
from billing.runs.services.issuing import bills_issue
from billing.usage.services import totals_are_current, totals_refresh
from billing.usage.store.bases import TotalsBasisCache
from carriers.accounts.models import Account
from carriers.directory.models import User

FIRST_GROUP = 2  # accounts
LARGEST_GROUP = 25


@dataclass
class Run:
    """What a run did to one account."""

    invoices: list[Invoice] = field(default_factory=list)  # made or changed by this run
    holds: list[Hold] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)  # why a bill was left for review

    @property
    def reason(self) -> str:
        return " ".join(hold.reason for hold in self.holds)


def account_bill(
    *,
    account: Account,
    day: date,
    issue: bool = False,
    unless_flagged: bool = False,
    user: User | None = None,
    write_pdf: Callable[[Invoice], None] | None = None,
    bases: TotalsBasisCache | None = None,
) -> Run:
    """Draft, or issue, each bill that is owed by `day`, with `day` as its mailing date.

    A missing price or factor holds the account. Refuses if calls that must be moved are lost from the store.
    """
    totals_refresh(account=account, bases=bases)
    run = _GroupRun([account], day, issue=issue, unless_flagged=unless_flagged, user=user).bill()[account.pk]
    for invoice in _issued(run):
        if write_pdf:
            write_pdf(invoice)
        else:
            invoice_pdf_write(invoice=invoice, afresh=True)
    return run


def accounts_bill(
    *, accounts: Sequence[Account], day: date, issue: bool, unless_flagged: bool = False
) -> Iterator[tuple[Account, Run]]:
    """Do what `account_bill` does for each account, in order. All PDFs are written when this ends."""
    bases = TotalsBasisCache()
    with pdf_writer() as write_pdfs:
        for group in _groups(accounts):
            if not totals_are_current(accounts=group, bases=bases):
                # Refreshing may be refused for one account, which must not keep back those before it.
                for account in group:
                    run = account_bill(
                        account=account,
                        day=day,
                        issue=issue,
                        unless_flagged=unless_flagged,
                        write_pdf=write_pdfs,
                        bases=bases,
                    )
                    yield account, run
                continue
            runs = _GroupRun(group, day, issue=issue, unless_flagged=unless_flagged).bill()
            write_pdfs(*(invoice for run in runs.values() for invoice in _issued(run)))
            for account in group:
                yield account, runs[account.pk]


def draft_issue(
    *, draft: Invoice, fingerprint: str, mailed: date | None = None, user: User | None = None
) -> Invoice:
    """Issue a draft, if pricing it again gives what the reviewer saw: the draft with this fingerprint.

    Refuses a draft that has changed or is out of turn, and a mailing date in the future or before the bill's.
    """
    mailed = mailed or draft.mailed_date
    # `bill --date` may have drafted it for a day to come, when its corrections would be out of time.
    refuse_unless_happened(mailed, f"The mailing date of {draft}")
    if mailed < draft.bill_date:
        raise Refusal(f"{draft} cannot be mailed before its bill date.")
    totals_refresh(account=draft.account)
    with transaction.atomic():
        account = _lock_and_read([draft.account])[draft.account_id]
        _check_is_next(draft, account)
        [drafted] = drafts_make(owed=[Owed(account, draft.period)], mailed=mailed)
        bill = drafted.bill
        if bill and bill.invoice.fingerprint == fingerprint:
            bills_issue(bills=[bill], user=user)
    # Refusing only now keeps the fresh draft, or the hold, for the reviewer to see.
    if bill is None:
        reason = Run(holds=drafted.holds).reason or "Nothing is owed."
        raise Refusal(f"{draft} was withdrawn. {reason}")
    if bill.invoice.is_draft:
        raise Refusal(f"{draft} has changed since it was reviewed, and was not issued. Review it again.")
    invoice_pdf_write(invoice=bill.invoice, afresh=True)
    return bill.invoice


def missing_pdfs_write() -> None:
    """Write the PDF of each issued invoice that has none, as after a crash between issuing and writing."""
    for invoice in issued_invoices().only("number", "bill_date").iterator():
        if not invoice.pdf_path.exists():
            invoice_pdf_write(invoice=Invoice.objects.get(pk=invoice.pk))


def _groups(accounts: Sequence[Account]) -> Iterator[Sequence[Account]]:
    """The groups start small and double, so that PDFs are being written from early in the run."""
    first = 0
    size = FIRST_GROUP
    while first < len(accounts):
        yield accounts[first : first + size]
        first += size
        size = min(2 * size, LARGEST_GROUP)


class _GroupRun:
    """Bills several accounts. Invoices are numbered by account, and then by period.

    A bill depends on the account's bill before it, so a transaction takes one period of each account.
    """

    def __init__(
        self,
        accounts: Sequence[Account],
        day: date,
        *,
        issue: bool,
        unless_flagged: bool = False,
        user: User | None = None,
    ) -> None:
        self._day = day
        self._issue = issue
        self._unless_flagged = unless_flagged
        self._user = user
        self._runs = {account.pk: Run() for account in accounts}
        self._waiting = [
            Owed(account, period) for account in accounts for period in unbilled_periods(account, day)
        ]

    def bill(self) -> dict[int, Run]:
        """What was done, by account id."""
        while self._waiting:
            with transaction.atomic():
                self._bill_next()
        return self._runs

    def _bill_next(self) -> None:
        owed = self._lock_next()
        if not owed:
            return
        all_drafted = drafts_make(owed=owed, mailed=self._day)
        if self._issue and self._unless_flagged:
            self._review([drafted.bill.invoice for drafted in all_drafted if drafted.bill])
        to_issue = []
        for drafted in all_drafted:
            self._waiting.remove(Owed(drafted.account, drafted.period))
            run = self._runs[drafted.account.pk]
            if drafted.holds:
                run.holds = drafted.holds
                self._waiting = [each for each in self._waiting if each.account != drafted.account]
            if drafted.bill is None:
                continue
            will_issue = self._issue and not run.flags
            if will_issue:
                to_issue.append(drafted.bill)
            if will_issue or drafted.has_changed:
                run.invoices.append(drafted.bill.invoice)
        bills_issue(bills=to_issue, user=self._user)

    def _lock_next(self) -> list[Owed]:
        """The next periods that can share a transaction, with their accounts locked and read afresh."""
        candidates: dict[Account, Owed] = {}
        for each in self._waiting:
            if each.account in candidates:
                break
            candidates[each.account] = each
        locked = _lock_and_read(list(candidates))
        owed = []
        for each in candidates.values():
            account = locked.get(each.account.pk)
            if account is None:
                break  # Someone else has it. It comes first in the next transaction, which waits for it.
            if each.period in unbilled_periods(account, self._day):
                owed.append(Owed(account, each.period))
            else:
                self._waiting.remove(each)  # Another run has just issued it, or the bill day has changed.
        return owed

    def _review(self, drafts: list[Invoice]) -> None:
        """Bills go out in order, so an account keeps its first flags, and its later bills wait too."""
        unflagged = [draft for draft in drafts if not self._runs[draft.account_id].flags]
        reviews = reviews_of(unflagged)
        for draft in unflagged:
            self._runs[draft.account_id].flags = reviews[draft.pk].flags


def _lock_and_read(accounts: Sequence[Account]) -> dict[int, Account]:
    """By id, the first account and those of the others that nobody else has locked.

    Only the first is waited for. Waiting for one account while holding another could deadlock with a load
    of payments, which locks accounts in the order of its rows.
    """
    account_lock(accounts[0])
    return (
        Account.objects.filter(pk__in=[account.pk for account in accounts])
        .select_related("carrier", "customer", "tariff__federal", "interstate_tariff__federal")
        .prefetch_related("changes__tariff__federal", "carrier__changes")
        .select_for_update(of=["self"], no_key=True, skip_locked=True)
        .order_by()
        .in_bulk()
    )


def _check_is_next(draft: Invoice, account: Account) -> None:
    current = Invoice.objects.filter(pk=draft.pk).first()
    if current is None:
        raise Refusal(f"{draft} has been withdrawn. Run the bills again.")
    if not current.is_draft:
        raise Refusal(f"{draft} has already been issued, as {current.number}.")
    first = next(unbilled_periods(account, draft.bill_date), None)
    if draft.period != first:
        advice = f"Issue the bill of {first.end} first." if first else "Run the bills again."
        raise Refusal(f"{draft} is not the account's next bill. {advice}")


def _issued(run: Run) -> list[Invoice]:
    return [invoice for invoice in run.invoices if not invoice.is_draft]
