"""Keeping the rows that aging reads in step with the ledger."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from accesstariff.core.db.prepared import prepared
from accesstariff.core.values.money import total
from billing.invoices.models import Invoice
from billing.receivables.models import Dispute, Entry, OpenItem, PastItem
from billing.receivables.selectors.position import Books, OpenBill, Position, account_books
from carriers.accounts.models import Account


class Unpaid(NamedTuple):
    number: str
    bill_date: date | None
    due_date: date | None
    undisputed: Decimal
    disputed: Decimal = Decimal(0)


def open_items_refresh(*, account: Account, since: date) -> None:
    """Call it under the account's lock, once its ledger, disputes or bills have changed from `since` on."""
    if open_items := _open_items(account.pk):
        OpenItem.objects.filter(account=account).delete()
    if past_items := _past_items(account.pk, since):
        PastItem.objects.filter(account=account, until__gte=since).delete()
    begun = {Unpaid(*item): first for first, *item in (*open_items, *past_items) if first < since}
    _write(OpenItem, PastItem, account.pk, account_books(account), since, begun)


@prepared
def _open_items(account_id: int) -> QuerySet[Any]:
    return OpenItem.objects.filter(account=account_id).values_list("since", *Unpaid._fields)


@prepared
def _past_items(account_id: int, since: date) -> QuerySet[Any]:
    return PastItem.objects.filter(account=account_id, until__gte=since).values_list("since", *Unpaid._fields)


def open_items_fill(apps: Any, schema_editor: Any) -> None:
    """Work out every account's rows afresh. A released migration calls this, and tests/releases runs it."""
    open_item, past_item = (apps.get_model("receivables", name) for name in ("OpenItem", "PastItem"))
    open_item.objects.all().delete()

    def read(model: Any, *order: str, **which: Any) -> list[Any]:
        """From the table as it stands in this migration, into today's class, which has the arithmetic."""
        then = apps.get_model(model._meta.label)
        known = {field.attname for field in model._meta.fields if field.editable or field.primary_key}
        names = [field.attname for field in then._meta.fields if field.attname in known]
        return [model(**row) for row in then.objects.filter(**which).order_by(*order, "pk").values(*names)]

    accounts = apps.get_model("receivables", "Entry").objects.values_list("account", flat=True)
    for pk in list(accounts.order_by("account").distinct()):
        entries = {entry.pk: entry for entry in read(Entry, "entry_date", account=pk)}
        invoices = read(Invoice, "bill_date", account=pk, status=Invoice.Status.ISSUED)
        disputes = [each for each in read(Dispute, "received_date", account=pk) if not each.withdrawn_date]
        for dispute in disputes:
            dispute.bill = entries[dispute.bill_id]
        _write(open_item, past_item, pk, Books(list(entries.values()), invoices, disputes), date.min, {})


def _write(
    open_item: Any, past_item: Any, account_id: int, books: Books, since: date, begun: dict[Unpaid, date]
) -> None:
    """`begun` has what was unpaid on the eve of `since`, and from when."""
    past = []
    for day in sorted(day for day in books.days if day >= since):
        standing = {item: begun.get(item, day) for item in _unpaid(books.on(day))}
        past += [
            past_item(account_id=account_id, since=first, until=day, **item._asdict())
            for item, first in begun.items()
            if item not in standing
        ]
        begun = standing
    past_item.objects.bulk_create(past)
    open_item.objects.bulk_create(
        open_item(account_id=account_id, since=first, **item._asdict()) for item, first in begun.items()
    )


def _unpaid(standing: Position) -> Iterator[Unpaid]:
    alike: dict[tuple[str, date, date], list[OpenBill]] = defaultdict(list)  # refunds have no number
    for bill in standing.open_bills:
        alike[bill.number, bill.bill_date, bill.due_date].append(bill)
    for key, bills in alike.items():
        yield Unpaid(*key, total(bill.undisputed for bill in bills), total(bill.disputed for bill in bills))
    if standing.unapplied:
        yield Unpaid("", None, None, -standing.unapplied)
