"""The bill run: drafting, holding and issuing an account's bills."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, QuerySet

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.db.prepared import prepared
from accesstariff.core.links import link_to_supply
from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.periods import Period
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.invoices.services import draft_save, invoice_number, invoice_pdf_write, pdf_writer
from billing.receivables.services.ledger import invoice_post
from billing.runs.models import Hold, Pricing, Settled
from billing.runs.rules.digests import PRICING_VERSION
from billing.runs.selectors.drafting import Bill, bill_draft
from billing.runs.selectors.periods import is_after_closing, unbilled_periods
from billing.runs.selectors.review import Flag, review_of
from billing.usage.services import totals_refresh
from billing.usage.store.bases import Bases
from carriers.accounts.models import Account
from carriers.directory.models import Office, User
from carriers.jurisdiction.services import developed_piu_freeze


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
    bases: Bases | None = None,
) -> Run:
    """Draft, or issue, each bill that is owed by `day`, with `day` as its mailing date."""
    totals_refresh(account=account, bases=bases)
    run = Run()
    for period in list(unbilled_periods(account, day)):
        with transaction.atomic():
            [account] = _locked(account.pk)
            if period not in unbilled_periods(account, day):
                continue  # another run has just issued it, or the bill day has changed
            bill = _draft(account, period, day, run)
            if run.holds:
                break
            if bill and issue and unless_flagged:
                run.flags = review_of(bill.invoice).flags
                issue = not run.flags  # bills go out in order, so the later ones wait too
            if bill and issue:
                _issue(bill, user)
                if bill.invoice not in run.invoices:
                    run.invoices.append(bill.invoice)
    for invoice in run.invoices:
        if write_pdf and not invoice.is_draft:
            write_pdf(invoice)
        elif not invoice.is_draft:
            invoice_pdf_write(invoice=invoice, afresh=True)
    return run


def accounts_bill(*, accounts: Sequence[Account], day: date, issue: bool) -> Iterator[tuple[Account, Run]]:
    """Bill each in turn. All PDFs are written by the time that this ends."""
    bases = Bases()
    bases.read_accounts(account.pk for account in accounts)
    with pdf_writer() as write_pdf:
        for account in accounts:
            yield (
                account,
                account_bill(account=account, day=day, issue=issue, write_pdf=write_pdf, bases=bases),
            )


def draft_issue(
    *, draft: Invoice, fingerprint: str, mailed: date | None = None, user: User | None = None
) -> Invoice:
    """Issue a draft, if pricing it again gives what the reviewer saw: the draft with this fingerprint."""
    mailed = mailed or draft.mailed_date
    # `bill --date` may have drafted it for a day to come, when its corrections would be out of time.
    refuse_unless_happened(mailed, f"The mailing date of {draft}")
    if mailed < draft.bill_date:
        raise Refusal(f"{draft} cannot be mailed before its bill date.")
    totals_refresh(account=draft.account)
    run = Run()
    with transaction.atomic():
        [account] = _locked(draft.account_id)
        if not (current := Invoice.objects.filter(pk=draft.pk).first()):
            raise Refusal(f"{draft} has been withdrawn. Run the bills again.")
        if not current.is_draft:
            raise Refusal(f"{draft} has already been issued, as {current.number}.")
        if draft.period != (first := next(unbilled_periods(account, draft.bill_date), None)):
            advice = f"Issue the bill of {first.end} first." if first else "Run the bills again."
            raise Refusal(f"{draft} is not the account's next bill. {advice}")
        bill = _draft(account, draft.period, mailed, run)
        if bill and bill.invoice.fingerprint == fingerprint:
            _issue(bill, user)
    # Refusing only now keeps the fresh draft, or the hold, for the reviewer to see.
    if bill is None:
        raise Refusal(f"{draft} was withdrawn. {run.reason or 'Nothing is owed.'}")
    if bill.invoice.is_draft:
        raise Refusal(f"{draft} has changed since it was reviewed, and was not issued. Review it again.")
    invoice_pdf_write(invoice=bill.invoice, afresh=True)
    return bill.invoice


def missing_pdfs_write() -> None:
    """A crash can fall between issuing an invoice and writing its PDF."""
    for invoice in issued_invoices().only("number", "bill_date").iterator():
        if not invoice.pdf_path.exists():
            invoice_pdf_write(invoice=Invoice.objects.get(pk=invoice.pk))


@prepared
def _locked(account_id: int) -> QuerySet[Account]:
    accounts = Account.objects.select_related("carrier", "customer", "tariff__federal")
    own = accounts.filter(pk=account_id).prefetch_related("changes", "carrier__changes").order_by()
    return own.select_for_update(of=["self"], no_key=True)


@prepared
def _left_by_earlier_runs(account_id: int) -> QuerySet[Any]:
    """Whether the account has holds, and whether it has drafts."""
    holds = Hold.objects.filter(account=account_id)
    drafts = Invoice.objects.filter(account=account_id, status=Invoice.Status.DRAFT)
    return Account.objects.filter(pk=account_id).values_list(Exists(holds), Exists(drafts))


def _draft(account: Account, period: Period, mailed: date, run: Run) -> Bill | None:
    """Bring the period's draft up to date, or hold the account."""
    [(has_holds, has_drafts)] = _left_by_earlier_runs(account.pk)
    if has_holds:
        account.holds.all().delete()
    if has_drafts:
        _drafts_of_another_bill_day(account, period).delete()  # or this bill would carry their balance
    try:
        _check_upgraded(account)
        bill = bill_draft(account, period, mailed)
    except Missing as missing:
        _drafts(account).filter(bill_date__gte=period.end).delete()
        run.holds = Hold.objects.bulk_create(
            Hold(
                account=account,
                bill_date=period.end,
                reason=str(gap),
                link=link_to_supply(gap.wanted),
            )
            for gap in missing.each
        )
        return None
    if has_drafts and is_after_closing(account, period):
        _drafts_after_closing(account, period, bill).delete()
    if is_after_closing(account, period) and not bill.lines:
        return None
    invoice = bill.invoice
    stored = _drafts(account).filter(bill_date=period.end).first() if has_drafts else None
    if stored:
        invoice.pk = stored.pk
    if stored and stored.fingerprint == invoice.fingerprint:
        invoice.save()
    else:
        draft_save(invoice=invoice, lines=bill.lines)
    if not stored or (stored.fingerprint, stored.due_date) != (invoice.fingerprint, invoice.due_date):
        run.invoices.append(invoice)
    return bill


def _check_upgraded(account: Account) -> None:
    """Or the run would bill by itself what a new release prices differently."""
    if (
        account.billed_through
        and not Pricing.objects.filter(account=account, version=PRICING_VERSION).exists()
    ):
        reason = "The upgrade has not compared this account's bills yet. Run `accesstariff migrate` again."
        raise Missing(reason, wanted.VarianceDecision())


def _drafts(account: Account) -> QuerySet[Invoice]:
    return account.invoices.filter(status=Invoice.Status.DRAFT)


def _drafts_of_another_bill_day(account: Account, period: Period) -> QuerySet[Invoice]:
    overlapping = _drafts(account).filter(start_date__lt=period.end, bill_date__gt=period.start)
    return overlapping.exclude(bill_date=period.end)


def _drafts_after_closing(account: Account, period: Period, bill: Bill) -> QuerySet[Invoice]:
    """All of them, but for this bill's own if it has something to charge."""
    drafts = _drafts(account).filter(start_date__gt=account.end_date)
    return drafts.exclude(bill_date=period.end) if bill.lines else drafts


def _issue(bill: Bill, user: User | None) -> None:
    invoice = bill.invoice
    account = invoice.account
    last = invoice.period.last
    invoice_number(invoice=invoice, user=user)
    invoice_post(invoice=invoice, user=user)
    for factor in invoice.factors.factors:
        if factor.source == "developed" and factor.report_id is None:
            developed_piu_freeze(account=account, factor=factor)
    Settled.objects.bulk_create(
        [*bill.settles, Settled(invoice=invoice, digest=bill.digest)],
        update_conflicts=True,
        update_fields=["digest", "overbilled"],
        unique_fields=["invoice"],
    )
    if account.billed_through is None:
        Pricing.objects.update_or_create(account=account, defaults={"version": PRICING_VERSION})
    Account.objects.filter(pk=account.pk).update(billed_through=last, billed_ahead_until=bill.ahead.end)
    Office.objects.filter(carrier=account.carrier).exclude(billed_through__gte=last).update(
        billed_through=last
    )
