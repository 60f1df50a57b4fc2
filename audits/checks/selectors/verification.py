from collections.abc import Callable
from datetime import date

from django.db.models import QuerySet, Sum

from audits.checks.models.findings import Verdict
from audits.checks.selectors.calls import batch_findings, owner_findings, reading_findings
from audits.checks.selectors.documents import (
    balance_findings,
    ledger_findings,
    number_findings,
    pdf_findings,
    period_findings,
    sum_findings,
)
from audits.checks.selectors.guards import guard_findings
from audits.checks.selectors.keys import cic_findings, duplicate_findings
from audits.checks.selectors.prices import Repricing
from billing.invoices.models import Invoice
from billing.usage.models import Batch, CallFile
from billing.usage.store.engine import engine
from carriers.accounts.models import Account
from carriers.directory.models import Carrier

Progress = Callable[[int, str], None]


def verify(
    accounts: QuerySet[Account], *, today: date, since: date = date.min, progress: Progress = lambda *_: None
) -> Verdict:
    """Check the accounts' bills dated `since` or later, and the files of calls behind them."""
    verdict = Verdict(findings=list(guard_findings()))
    carriers = Carrier.objects.filter(pk__in=accounts.values("carrier"))
    for carrier in carriers:
        verdict.findings += number_findings(carrier)
    batches = Batch.objects.filter(withdrawn_by=None, file__in=CallFile.objects.filter(carriers__in=carriers))
    _verify_calls(verdict, batches, accounts, since, progress)
    verdict.findings += owner_findings(accounts)
    verdict.findings += [*duplicate_findings(accounts), *cic_findings(accounts)]
    accounts = accounts.select_related("carrier", "tariff").prefetch_related(
        "changes__tariff", "carrier__changes"
    )
    for done, account in enumerate(accounts):
        progress(20 + 80 * done // len(accounts), f"Pricing the bills of {account.number}.")
        _verify_bills(verdict, account, since, today)
    return verdict


def _verify_calls(
    verdict: Verdict, batches: QuerySet[Batch], accounts: QuerySet[Account], since: date, progress: Progress
) -> None:
    files = CallFile.objects.filter(pk__in=batches.values("file"))
    if since > date.min:
        bills = Invoice.objects.filter(account__in=accounts, bill_date__gte=since).order_by("start_date")
        opens = bills.values_list("start_date", flat=True).first() or since
        batches = batches.filter(pk__in=batches.filter(totals__day__gte=opens).values("pk"))
    batches = batches.select_related("file")
    with engine() as db:
        verdict.findings += reading_findings(db, files)
        for done, batch in enumerate(batches):
            progress(20 * done // len(batches), f"Adding up {batch.file}.")
            verdict.findings += batch_findings(db, batch)
            own = batch.totals.filter(account__in=accounts)
            verdict.calls += int(own.aggregate(calls=Sum("calls"))["calls"] or 0)


def _verify_bills(verdict: Verdict, account: Account, since: date, today: date) -> None:
    final = list(account.invoices.filter(Invoice.final()).order_by("bill_date"))
    issued = [invoice for invoice in final if invoice.status == Invoice.Status.ISSUED]
    chosen = [invoice for invoice in final if invoice.bill_date >= since]
    verdict.invoices += len(chosen)
    verdict.findings += balance_findings(issued)
    verdict.findings += [*period_findings(account, issued), *sum_findings(chosen), *ledger_findings(chosen)]
    repricing = Repricing(account, issued, today)
    chosen_and_issued = [bill for bill in issued if bill in chosen]
    verdict.findings += pdf_findings(chosen_and_issued)
    for invoice in chosen_and_issued:
        verdict.findings += repricing.findings(invoice)
