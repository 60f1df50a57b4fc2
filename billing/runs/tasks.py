from datetime import date, timedelta

from django.utils import timezone

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import UNFINISHED, Outcome, daily, each_minute, job_start, task_name
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars
from accesstariff.core.values.words import counted
from billing.invoices.models import Invoice
from billing.runs.selectors.periods import accounts_due
from billing.runs.selectors.retrying import accounts_left, records_stamp
from billing.runs.services.billing import account_bill, draft_issue, missing_pdfs_write
from billing.usage.tasks import backlog
from carriers.accounts.models import Account
from carriers.directory.models import User

WAITING = "Files of calls are still coming in. The bills are made as soon as they are imported."
LONGEST_WAIT = timedelta(hours=1)  # Then the bills are drafted, and the review flags them.


def run_start(*, day: date, account: Account | None, user: User) -> Job:
    return job_start(
        bill_accounts, f"Bill run, {day}", user=user, day=str(day), account_id=account and account.pk
    )


def issue_start(*, reviewed: dict[str, str], mailed: date | None, user: User) -> Job:
    title = f"Issue {counted(len(reviewed), 'draft')}"
    return job_start(issue_drafts, title, user=user, reviewed=reviewed, mailed=mailed and str(mailed))


@daily("Bill run")
def bill_on_schedule(job: Job, *, day: str) -> Outcome:
    if backlog().coming:
        return Outcome(WAITING, link("usage_callfile_upload"))
    return bill_accounts(job, day=day, automatic=True)


@each_minute
def watch_bills() -> None:
    """Start the daily run if it waited for files, and try again the automatic bills that it left."""
    scheduled = Job.objects.filter(task=task_name(bill_on_schedule)).first()
    billing = [task_name(task) for task in (bill_on_schedule, bill_accounts, bill_account, bill_again)]
    if not scheduled or Job.objects.filter(task__in=billing, state__in=UNFINISHED).exists():
        return
    day = scheduled.arguments["day"]
    files = backlog()
    is_waiting = scheduled.message == WAITING and not scheduled.children.exists()
    if is_waiting:
        has_waited_enough = timezone.now() > scheduled.created_at + LONGEST_WAIT
        if not files.coming or has_waited_enough:
            job_start(bill_accounts, f"Bill run, {day}", parent=scheduled, once=day, day=day, automatic=True)
    elif not (files.coming or files.refused) and accounts_left(date.fromisoformat(day)).exists():
        job_start(bill_again, "Try automatic bills again", once=f"{day} {records_stamp()}", day=day)


def bill_again(job: Job, *, day: str) -> Outcome:
    """Issue the automatic bills that are no longer held or flagged."""
    mailed = date.fromisoformat(day)
    accounts = list(accounts_left(mailed))
    issued: list[Invoice] = []
    refusals = []
    for done, account in enumerate(accounts):
        job.report(100 * done // len(accounts), f"Billing {account.number}.")
        try:
            run = account_bill(account=account, day=mailed, issue=True, unless_flagged=True)
        except Refusal as refusal:
            refusals.append(str(refusal))
        else:
            issued += [invoice for invoice in run.invoices if not invoice.is_draft]
    left = accounts_left(mailed).count()
    message = f"{counted(len(issued), 'invoice')} issued. {counted(left, 'account')} still held or flagged."
    if refusals:
        raise Refusal("\n".join([message, *refusals]))
    return Outcome(message, link("runs_draft_changelist" if left else "invoices_invoice_changelist"))


def bill_accounts(job: Job, *, day: str, account_id: int | None = None, automatic: bool = False) -> Outcome:
    """Start one task for each account that is owed a bill."""
    missing_pdfs_write()
    accounts = visible(Account.objects.all(), job.user)
    if account_id:
        accounts = accounts.filter(pk=account_id)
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
    """Draft one account's bills. With `issue`, also issue them, unless the review flags them."""
    account = Account.objects.prefetch_related("changes").get(pk=account_id)
    run = account_bill(account=account, day=date.fromisoformat(day), issue=issue, unless_flagged=True)
    results = [f"{invoice}: {dollars(invoice.total)}" for invoice in run.invoices]
    results += [f"Left for review. {flag.detail}" for flag in run.flags]
    if run.holds:
        return Outcome("\n".join([*results, f"Held. {run.reason}"]), run.holds[0].link)
    where = run.invoices[-1].get_absolute_url() if run.invoices else ""
    return Outcome("\n".join(results) or "Nothing has changed.", where)


def issue_drafts(job: Job, *, reviewed: dict[str, str], mailed: str | None) -> Outcome:
    """Issue the drafts that are as they were reviewed. `reviewed` holds each one's fingerprint by its id."""
    drafts = list(
        visible(Invoice.objects.filter(pk__in=reviewed), job.user).order_by("bill_date", "account__number")
    )
    refusals = []
    if len(drafts) < len(reviewed):
        refusals.append(f"{counted(len(reviewed) - len(drafts), 'draft')} no longer there.")
    issued = 0
    passed_over = []
    for done, draft in enumerate(drafts):
        job.report(100 * done // len(drafts), f"Issuing {draft}.")
        if not draft.is_draft:  # by someone else, or by an attempt at this job that was cut short
            since = ", and is void" if draft.status == Invoice.Status.VOID else ""
            passed_over.append(f"{draft.number} had already been issued{since}.")
            continue
        try:
            day = date.fromisoformat(mailed) if mailed else None
            draft_issue(draft=draft, fingerprint=reviewed[str(draft.pk)], mailed=day, user=job.user)
            issued += 1
        except Refusal as refusal:
            refusals.append(str(refusal))
    message = "\n".join([f"{counted(issued, 'invoice')} issued.", *passed_over, *refusals])
    if refusals:
        raise Refusal(message)
    return Outcome(message, link("invoices_invoice_changelist"))
