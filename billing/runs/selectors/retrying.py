"""Which automatic bills the schedule could not issue, and whether it is worth trying them again."""

from datetime import date
from hashlib import sha256

from django.apps import apps
from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from accesstariff.core.jobs import task_name
from accesstariff.core.models import Job
from billing.invoices.models import Invoice
from billing.runs.models import Hold
from billing.usage.selectors import latest_batch, suspended
from billing.usage.tasks import import_from_inbox
from carriers.accounts.models import Account
from carriers.tariffs.selectors import revisions_stamp


def accounts_left(day: date) -> QuerySet[Account]:
    """Automatic accounts with a bill that is due by `day`, and is held or still a draft.

    One whose bill staff have voided is in their hands until the next daily run.
    """
    holds = Hold.objects.filter(account=OuterRef("pk"), bill_date__lte=day)
    invoices = Invoice.objects.filter(account=OuterRef("pk"), bill_date__lte=day)
    drafts = invoices.filter(status=Invoice.Status.DRAFT)
    not_billed_again = Q(account__billed_through=None) | Q(start_date__gt=OuterRef("billed_through"))
    voided = invoices.filter(not_billed_again, status=Invoice.Status.VOID)
    return Account.objects.filter(Exists(holds) | Exists(drafts), ~Exists(voided), is_automatic=True)


def records_stamp() -> str:
    """It changes with anything that can lift a hold or a flag."""
    histories = [model for model in apps.get_models() if hasattr(model, "instance_type")]
    state = (
        [history._default_manager.aggregate(last=Max("pk")) for history in histories],
        revisions_stamp(),
        latest_batch(),
        suspended().count(),
        Invoice.objects.filter(Invoice.final()).count(),
        Job.objects.filter(task=task_name(import_from_inbox)).count(),  # a refused file may have been removed
    )
    return sha256(repr(state).encode()).hexdigest()
