import logging
from datetime import date, timedelta

from django.utils import timezone

from accesstariff.core.db.grouping import in_groups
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
from billing.runs.services.billing import (
    LARGEST_GROUP,
    Run,
    account_bill,
    accounts_bill,
    draft_issue,
    missing_pdfs_write,
)
from billing.usage.tasks import backlog
from carriers.accounts.models import Account
from carriers.directory.models import User

logger = logging.getLogger(__name__)

WAITING = "Files of calls are still coming in. The bills are made as soon as they are imported."
UNCHANGED = "Nothing has changed."
LONGEST_WAIT = timedelta(hours=1)  # Then the bills are drafted, and the review flags them.
MOST_SINGLE_JOBS = 50  # A larger run gives each job a group of accounts, which is quicker.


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
    tasks = (bill_on_schedule, bill_accounts, bill_group, bill_account, bill_again)
    billing = [task_name(task) for task in tasks]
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
    """Start a job for each account that is owed a bill or, if they are many, for each group of them."""
    missing_pdfs_write()
    accounts = visible(Account.objects.all(), job.user)
    if account_id:
        accounts = accounts.filter(pk=account_id)
    due = accounts_due(accounts, date.fromisoformat(day))
    to_issue = [account for account in due if automatic and account.is_automatic]
    to_draft = [account for account in due if not (automatic and account.is_automatic)]
    start = _group_jobs_start if len(due) > MOST_SINGLE_JOBS else _single_jobs_start
    start(job, to_issue, day=day, issue=True)
    start(job, to_draft, day=day, issue=False)
    return Outcome(f"{counted(len(due), 'account')} to bill through {day}.", link("runs_draft_changelist"))


def _single_jobs_start(run: Job, accounts: list[Account], *, day: str, issue: bool) -> None:
    for account in accounts:
        job_start(
            bill_account,
            f"Bill {account.number}",
            user=run.user,
            parent=run,
            once=f"{run.pk} {account.pk}",
            account_id=account.pk,
            day=day,
            issue=issue,
        )


def _group_jobs_start(run: Job, accounts: list[Account], *, day: str, issue: bool) -> None:
    """If the run is tried again, its groups may differ, so all start anew. Billing twice changes nothing."""
    for group in in_groups(accounts, LARGEST_GROUP):
        job_start(
            bill_group,
            f"Bill {counted(len(group), 'account')} from {group[0].number}",
            user=run.user,
            parent=run,
            account_ids=[account.pk for account in group],
            day=day,
            issue=issue,
        )


def bill_group(job: Job, *, account_ids: list[int], day: str, issue: bool) -> Outcome:
    """Do what `bill_account` does for several accounts. If that fails, each gets a job of its own."""
    accounts = list(Account.objects.filter(pk__in=account_ids).prefetch_related("changes"))
    try:
        runs = list(
            accounts_bill(accounts=accounts, day=date.fromisoformat(day), issue=issue, unless_flagged=True)
        )
    except Exception:
        # One account's fault must not keep back the others, and its own job will name it.
        logger.exception("Job %s could not bill its accounts together", job.pk)
        _single_jobs_start(job.parent or job, accounts, day=day, issue=issue)
        missing_pdfs_write()
        return Outcome("These could not all be billed together, so each now has a job of its own.")
    results = [f"{account.number}: {result}" for account, run in runs for result in _results(run)]
    return Outcome("\n".join(results) or UNCHANGED, link("runs_draft_changelist"))


def bill_account(job: Job, *, account_id: int, day: str, issue: bool) -> Outcome:
    """Draft one account's bills. With `issue`, also issue them, unless the review flags them."""
    account = Account.objects.prefetch_related("changes").get(pk=account_id)
    run = account_bill(account=account, day=date.fromisoformat(day), issue=issue, unless_flagged=True)
    message = "\n".join(_results(run)) or UNCHANGED
    if run.holds:
        return Outcome(message, run.holds[0].link)
    return Outcome(message, run.invoices[-1].get_absolute_url() if run.invoices else "")


def _results(run: Run) -> list[str]:
    results = [f"{invoice}: {dollars(invoice.total)}" for invoice in run.invoices]
    results += [f"Left for review. {flag.detail}" for flag in run.flags]
    if run.holds:
        results.append(f"Held. {run.reason}")
    return results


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
