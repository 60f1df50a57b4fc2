from datetime import date

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import Outcome, daily
from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import add_months
from accesstariff.core.values.words import counted
from billing.receivables.models import Guarantee, Notice
from billing.receivables.selectors.collection import unsent_invoices
from billing.receivables.services.delivery import AlreadySent, invoice_send
from billing.receivables.services.notices import guarantees_follow, notices_review
from carriers.accounts.models import Account


@daily("Notices")
def review_notices(job: Job, *, day: str) -> Outcome:
    today = date.fromisoformat(day)
    ended = Guarantee.objects.filter(end_date__range=(add_months(today, -1), today))
    for account in Account.objects.filter(pk__in=ended.values("account")):
        guarantees_follow(account=account)
    accounts = Account.objects.filter(pk__in=Notice.objects.filter(closed_date=None).values("account"))
    for account in accounts:
        notices_review(account=account, day=today)
    where = link("receivables_notice_changelist")
    return Outcome(f"Reviewed the notices of {counted(len(accounts), 'account')}.", where)


def send_run(job: Job, *, mailed: str) -> Outcome:
    """Mail those invoices of a run that have not gone out."""
    invoices = list(visible(unsent_invoices().filter(mailed_date=mailed), job.user).reverse())
    sent = 0
    failures = []
    unsure = []
    for done, invoice in enumerate(invoices):
        job.report(100 * done // len(invoices), f"Sending {invoice}.")
        if not unsent_invoices().filter(pk=invoice.pk).exists():
            continue  # sent or voided meanwhile
        try:
            delivery = invoice_send(invoice=invoice, user=job.user)
        except AlreadySent as refusal:
            if refusal.earlier.error:
                unsure.append(f"{refusal} See its page.")
            continue
        if delivery.error:
            failures.append(f"{invoice}: {delivery.error}")
        else:
            sent += 1
    message = "\n".join([f"{counted(sent, 'invoice')} sent.", *failures, *unsure])
    if failures:
        raise Refusal(message)
    return Outcome(message, link("receivables_delivery_changelist"))
