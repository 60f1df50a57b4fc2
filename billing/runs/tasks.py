from datetime import date
from typing import Any

from accesstariff.core.errors import Refusal
from accesstariff.core.jobs import Outcome, daily, job_start
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.money import dollars
from accesstariff.core.records import visible
from accesstariff.core.worklist import counted
from billing.invoices.models import Invoice
from billing.runs.selectors import accounts_due
from billing.runs.services import account_bill, draft_issue, missing_pdfs_write
from carriers.accounts.models import Account


def run_start(*, day: date, account: Account | None, user: Any) -> Job:
    return job_start(
        bill_accounts, f"Bill run, {day}", user=user, day=str(day), account_id=account and account.pk
    )


def issue_start(*, reviewed: dict[str, str], mailed: date | None, user: Any) -> Job:
    title = f"Issue {counted(len(reviewed), 'draft')}"
    return job_start(issue_drafts, title, user=user, reviewed=reviewed, mailed=mailed and str(mailed))


@daily("Bill run")
def bill_on_schedule(job: Job, *, day: str) -> Outcome:
    return bill_accounts(job, day=day, automatic=True)


def bill_accounts(job: Job, *, day: str, account_id: int | None = None, automatic: bool = False) -> Outcome:
    """Start one task for each account that is owed a bill."""
    missing_pdfs_write()
    accounts = visible(Account.objects.filter(**({"pk": account_id} if account_id else {})), job.user)
    due = accounts_due(accounts, date.fromisoformat(day))
    for account in due:
        job_start(
            bill_account,
            f"Bill {account.number}",
            user=job.user,
            parent=job,
            once=f"{job.pk} {account.pk}",
            account_id=account.pk,
            day=day,
            issue=automatic and account.is_automatic,
        )
    return Outcome(f"{counted(len(due), 'account')} to bill through {day}.", link("runs_draft_changelist"))


def bill_account(job: Job, *, account_id: int, day: str, issue: bool) -> Outcome:
    account = Account.objects.get(pk=account_id)
    run = account_bill(account=account, day=date.fromisoformat(day), issue=issue, unless_flagged=True)
    results = [f"{invoice}: {dollars(invoice.total)}" for invoice in run.invoices]
    results += [f"Left for review. {flag.detail}" for flag in run.flags]
    if run.holds:
        return Outcome("\n".join([*results, f"Held. {run.reason}"]), run.holds[0].link)
    where = run.invoices[-1].get_absolute_url() if run.invoices else ""
    return Outcome("\n".join(results) or "Nothing has changed.", where)


def issue_drafts(job: Job, *, reviewed: dict[str, str], mailed: str | None) -> Outcome:
    """`reviewed` holds each draft's fingerprint by its id."""
    drafts = list(
        visible(Invoice.objects.filter(pk__in=reviewed), job.user).order_by("bill_date", "account__number")
    )
    refusals = (
        [f"{counted(len(reviewed) - len(drafts), 'draft')} no longer there."]
        if len(drafts) < len(reviewed)
        else []
    )
    issued = 0
    for done, draft in enumerate(drafts):
        job.report(100 * done // len(drafts), f"Issuing {draft}.")
        try:
            if draft.is_draft:
                day = date.fromisoformat(mailed) if mailed else None
                draft_issue(draft=draft, fingerprint=reviewed[str(draft.pk)], mailed=day, user=job.user)
            issued += 1
        except Refusal as refusal:
            refusals.append(str(refusal))
    message = "\n".join([f"{counted(issued, 'invoice')} issued.", *refusals])
    if refusals:
        raise Refusal(message)
    return Outcome(message, link("invoices_invoice_changelist"))
