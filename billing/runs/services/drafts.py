"""Bringing drafts up to date, and holding the accounts that cannot be priced."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from time import monotonic
from typing import NamedTuple

from accesstariff.core.db.grouping import grouped
from accesstariff.core.links import link_to_supply
from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.periods import Period
from billing.invoices.models import Invoice
from billing.invoices.services import drafts_save
from billing.rating.lines import Line
from billing.runs.models import Hold
from billing.runs.rules.digests import PRICING_VERSION
from billing.runs.selectors.drafting import Bill, bill_draft
from billing.runs.selectors.periods import is_after_closing
from billing.runs.selectors.records import BillingRecords
from billing.usage.selectors import latest_batch
from carriers.accounts.models import Account

PRICING_SECONDS = 2  # Others wait for the locks meanwhile, so no further account is priced after this.


class Owed(NamedTuple):
    """A period for which an account has no issued bill."""

    account: Account
    period: Period


@dataclass
class Drafted:
    """What became of one period. There is no bill if it is held, or if a closed account owes nothing."""

    account: Account
    period: Period
    bill: Bill | None = None
    holds: list[Hold] = field(default_factory=list)
    has_changed: bool = False  # since an earlier run drafted it


def drafts_make(*, owed: Sequence[Owed], mailed: date) -> list[Drafted]:
    """Draft one period for each of several accounts, or hold the account. The caller has locked them.

    If pricing is slow it stops early, and returns a shorter list: the rest are still to do.
    """
    accounts = [each.account for each in owed]
    stored = _stored_drafts(owed)
    records = BillingRecords(accounts, through_batch=latest_batch())
    deadline = monotonic() + PRICING_SECONDS
    drafted = []
    for account, period in owed:
        drafted.append(_priced(account, period, mailed, records))
        if monotonic() > deadline:
            break
    Hold.objects.filter(account__in=accounts[: len(drafted)]).delete()
    Hold.objects.bulk_create(hold for each in drafted for hold in each.holds)
    _drafts_replace(drafted, stored)
    return drafted


def _stored_drafts(owed: Sequence[Owed]) -> dict[int, list[Invoice]]:
    """By account id. Deletes those made for another bill day, or the new bill would carry their balance."""
    periods = {account.pk: period for account, period in owed}
    drafts = Invoice.objects.filter(account__in=list(periods), status=Invoice.Status.DRAFT)
    kept = []
    of_another_bill_day = []
    for draft in drafts.only("account", "start_date", "bill_date", "due_date", "fingerprint"):
        period = periods[draft.account_id]
        overlaps = draft.start_date < period.end and draft.bill_date > period.start
        if overlaps and draft.bill_date != period.end:
            of_another_bill_day.append(draft)
        else:
            kept.append(draft)
    _delete(of_another_bill_day)
    return grouped(kept)


def _priced(account: Account, period: Period, mailed: date, records: BillingRecords) -> Drafted:
    try:
        _check_upgraded(account, records)
        bill = bill_draft(account, period, mailed, records)
    except Missing as missing:
        return Drafted(account, period, holds=[_hold(account, period, gap) for gap in missing.each])
    if is_after_closing(account, period) and not bill.lines:
        return Drafted(account, period)
    return Drafted(account, period, bill)


def _check_upgraded(account: Account, records: BillingRecords) -> None:
    """Without this check, the run would bill by itself what a new release prices differently."""
    if not account.billed_through:
        return
    pricing = records.pricing.get(account.pk)
    if pricing is None or pricing.version != PRICING_VERSION:
        reason = "The upgrade has not compared this account's bills yet. Run `accesstariff migrate` again."
        raise Missing(reason, wanted.VarianceDecision())


def _hold(account: Account, period: Period, gap: Missing) -> Hold:
    return Hold(account=account, bill_date=period.end, reason=str(gap), link=link_to_supply(gap.wanted))


def _drafts_replace(drafted: list[Drafted], stored: dict[int, list[Invoice]]) -> None:
    """Save the new bills. Each takes the id of its period's stored draft, and keeps its lines if it can."""
    _delete([draft for each in drafted for draft in stored[each.account.pk] if _is_obsolete(draft, each)])
    drafts: list[tuple[Invoice, Sequence[Line] | None]] = []
    for each in drafted:
        if each.bill is None:
            continue
        invoice = each.bill.invoice
        old = next((draft for draft in stored[each.account.pk] if draft.bill_date == each.period.end), None)
        if old:
            invoice.pk = old.pk
        if old and old.fingerprint == invoice.fingerprint:
            drafts.append((invoice, None))
            each.has_changed = old.due_date != invoice.due_date
        else:
            drafts.append((invoice, each.bill.lines))
            each.has_changed = True
    drafts_save(drafts=drafts)


def _is_obsolete(draft: Invoice, drafted: Drafted) -> bool:
    """A hold withdraws the drafts from its period on. A closed account keeps one draft after its closing."""
    if drafted.holds:
        return draft.bill_date >= drafted.period.end
    if drafted.bill and draft.bill_date == drafted.period.end:
        return False
    account = drafted.account
    return is_after_closing(account, drafted.period) and is_after_closing(account, draft.period)


def _delete(drafts: list[Invoice]) -> None:
    if drafts:
        Invoice.objects.filter(pk__in=[draft.pk for draft in drafts]).delete()
