"""Keeping notices, and the block on orders, in step with the ledger. Call these under the account's lock."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from django.db.models import Q
from django.utils import timezone

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import DAY
from billing.receivables.models import Kind, Notice
from billing.receivables.selectors.deposits import advance_unpaid, deposit_terms, deposit_unpaid, next_due
from billing.receivables.selectors.position import Books, account_books
from carriers.accounts.models import Account

BLOCK_REASON = "A notice ran out unpaid."
MET = "Nothing that it asks for is still owed."  # stored: it tells a notice that was met from one withdrawn


def notices_follow(account: Account, since: date) -> None:
    """Close or reopen the account's notices, after its ledger or disputes have changed from `since` on."""
    notices_follow_all({account: since})


def notices_follow_all(changed: Mapping[Account, date]) -> None:
    """`notices_follow` for many accounts, each with its own date. Those with no notice share one query."""
    open_or_met = Q(closed_date=None) | Q(closed_reason=MET)
    notices = grouped(
        Notice.objects.filter(open_or_met, account__in=list(changed)).exclude(kind=Notice.Kind.NETTING)
    )
    for account, since in changed.items():
        touched = [each for each in notices[account.pk] if not each.closed_date or each.closed_date >= since]
        if touched:
            _notices_review(account, touched)


def _notices_review(account: Account, notices: list[Notice]) -> None:
    today = timezone.localdate()
    for notice in notices:
        if notice.closed_date is None:
            continue
        is_still_met = _is_met(notice, notice.closed_date) or _is_met(notice, today)
        if not is_still_met:
            notice.closed_date = None
            notice.closed_reason = ""
            notice.reopened_date = today
            notice.save()
    order_block_refresh(account, today)


def order_block_refresh(account: Account, day: date) -> None:
    """Close the notices that are met, and block orders while one has run out. A block set by hand stays."""
    run_out = []
    for notice in account.notices.filter(closed_date=None).exclude(kind=Notice.Kind.NETTING):
        if notice.mailed_date <= day and _is_met(notice, day):
            notice_close(notice, day, MET)
            continue
        last = next_due(notice) if notice.installments > 1 else notice.last_date
        if last < day and _blocks_orders(notice):
            run_out.append(last + DAY)
    account.refresh_from_db(fields=["order_block_date", "order_block_reason"])
    is_manual = account.order_block_date and account.order_block_reason != BLOCK_REASON
    since = min(run_out, default=None)
    if not is_manual and account.order_block_date != since:
        account.order_block_date = since
        account.order_block_reason = BLOCK_REASON if since else ""
        account.save(update_fields=["order_block_date", "order_block_reason"])


def notice_close(notice: Notice, day: date, reason: str) -> None:
    """Mark a notice as closed. The caller reviews the block on orders."""
    notice.closed_date = day
    notice.closed_reason = reason[:200]
    notice.save()


def _is_met(notice: Notice, day: date) -> bool:
    if notice.kind == Notice.Kind.DEPOSIT:
        return not deposit_unpaid(notice)
    if notice.kind == Notice.Kind.ADVANCE:
        return not advance_unpaid(notice)
    books = _books_for(notice)
    unpaid = books.on(day).overdue(on=notice.mailed_date)
    if not unpaid:
        return True
    if not all(bill.is_late_charges_only for bill in unpaid):
        return False
    # Late charges are settled last, so a newer bill may have taken money that was sent for them.
    since = [e for e in books.entries if notice.mailed_date <= e.entry_date <= day and not e.reverses_id]
    return total(-entry.owed for entry in since if entry.owed < 0) >= (notice.amount or 0)


def _books_for(notice: Notice) -> Books:
    """The books without reversed entries, or write-offs made since the notice. Neither pays a bill."""
    is_later = Q(entry_date__gt=notice.mailed_date)
    if written := notice.history.last():
        is_later |= Q(recorded_at__gt=written.history_date)
    written_off = set(
        notice.account.entries.filter(is_later, kind=Kind.WRITE_OFF).values_list("pk", flat=True)
    )
    books = account_books(notice.account)
    return replace(
        books, entries=[entry for entry in books.standing(date.max) if entry.pk not in written_off]
    )


def _blocks_orders(notice: Notice) -> bool:
    """An unpaid deposit does so only where the tariff sets a time to pay it."""
    if notice.kind != Notice.Kind.DEPOSIT:
        return True
    return bool(deposit_terms(notice.account, notice.mailed_date).demand_days)
