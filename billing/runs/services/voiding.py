"""Voiding an invoice, so that its period can be billed afresh."""

from django.db import transaction
from django.db.models import Max, QuerySet

from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice
from billing.invoices.selectors import issued_invoices
from billing.receivables.services.ledger import account_lock, invoices_unpost
from billing.runs.models import Settled
from carriers.accounts.models import Account
from carriers.directory.models import User


def voided_with(invoice: Invoice) -> QuerySet[Invoice]:
    """An invoice and its account's later ones, which carry its balance and may adjust it. Newest first."""
    return issued_invoices().filter(account=invoice.account, bill_date__gte=invoice.bill_date)


@transaction.atomic
def invoice_void(*, invoice: Invoice, reason: str, user: User | None = None) -> list[Invoice]:
    """Void an invoice and those after it. They keep their numbers, and the next run bills their periods.

    Refuses a draft, a void invoice, and one that has an open dispute or a credit against it.
    """
    account = invoice.account
    account_lock(account)
    voided = list(voided_with(invoice))
    if invoice not in voided:
        raise Refusal(f"{invoice} is a draft, or is already void.")
    voided_with(invoice).update(status=Invoice.Status.VOID)
    invoices_unpost(invoices=voided, reason=reason, user=user)
    account.invoices.filter(status=Invoice.Status.DRAFT).delete()
    account.holds.all().delete()
    # The void bills may have carried adjustments to earlier ones, which are now owed again.
    Settled.objects.filter(invoice__account=account).delete()
    last = issued_invoices().filter(account=account).first()
    first_void = voided[-1]
    follows_last = last is not None and first_void.start_date == last.bill_date
    Account.objects.filter(pk=account.pk).update(
        billed_through=last.period.last if last else None,
        billed_ahead_until=first_void.bill_date if follows_last else None,
    )
    latest = account.carrier.accounts.aggregate(day=Max("billed_through"))["day"]
    account.carrier.offices.update(billed_through=latest)
    return voided
