"""Making drafts final: their numbers, their ledger entries, and the days that they have billed."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from billing.invoices.services import invoices_number
from billing.receivables.services.ledger import invoices_post
from billing.runs.models import Pricing, Settled
from billing.runs.rules.digests import PRICING_VERSION
from billing.runs.selectors.drafting import Bill
from carriers.accounts.models import Account
from carriers.directory.models import Office, User
from carriers.jurisdiction.services import developed_piu_freeze


def bills_issue(*, bills: Sequence[Bill], user: User | None = None) -> None:
    """Issue saved drafts, at most one for each account. The caller locked the accounts before pricing."""
    if not bills:
        return
    invoices = [bill.invoice for bill in bills]
    invoices_number(invoices=invoices, user=user)
    invoices_post(invoices=invoices, user=user)
    for invoice in invoices:
        for factor in invoice.factors.factors:
            if factor.source == "developed" and factor.report_id is None:
                developed_piu_freeze(account=invoice.account, factor=factor)
    _note_how_priced(bills)
    _note_days_billed(bills)


def _note_how_priced(bills: Sequence[Bill]) -> None:
    digests = []
    versions = []
    for bill in bills:
        digests += [*bill.repriced, Settled(invoice=bill.invoice, digest=bill.digest)]
        account = bill.invoice.account
        if account.billed_through is None:
            versions.append(Pricing(account=account, version=PRICING_VERSION))
    Settled.objects.bulk_create(
        digests, update_conflicts=True, update_fields=["digest", "overbilled"], unique_fields=["invoice"]
    )
    Pricing.objects.bulk_create(
        versions, update_conflicts=True, update_fields=["version"], unique_fields=["account"]
    )


def _note_days_billed(bills: Sequence[Bill]) -> None:
    account_ids: dict[tuple[date, date], list[int]] = defaultdict(list)
    last_by_carrier: dict[int, date] = {}
    for bill in bills:
        account = bill.invoice.account
        last = bill.invoice.period.last
        account_ids[last, bill.ahead.end].append(account.pk)
        last_by_carrier[account.carrier_id] = max(last, last_by_carrier.get(account.carrier_id, last))
    for (last, ahead_until), ids in account_ids.items():
        Account.objects.filter(pk__in=ids).update(billed_through=last, billed_ahead_until=ahead_until)
    for carrier_id, last in last_by_carrier.items():
        offices = Office.objects.filter(carrier=carrier_id).exclude(billed_through__gte=last)
        offices.update(billed_through=last)
