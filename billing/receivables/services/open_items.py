"""Keeping the rows that aging reads in step with the ledger."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.apps.registry import Apps
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from accesstariff.core.db.grouping import grouped, in_groups
from accesstariff.core.values.money import total
from billing.invoices.models import Invoice
from billing.receivables.models import Dispute, Entry, OpenItem, PastItem
from billing.receivables.rules.settlement import Debt
from billing.receivables.selectors.position import Books, Ledgers, OpenBill, Position, Settling
from carriers.accounts.models import Account

DELETED_AT_ONCE = 10_000
UNAPPLIED = None, None  # the name of the row of credit that no bill has taken


class Unpaid(NamedTuple):
    number: str
    bill_date: date | None
    due_date: date | None
    undisputed: Decimal
    disputed: Decimal = Decimal(0)


def open_items_refresh(*, account: Account, since: date) -> None:
    """Work out the account's open and past items again, from `since` on. The caller holds its lock."""
    open_items_refresh_all(changed={account: since})


def open_items_refresh_all(*, changed: Mapping[Account, date]) -> None:
    """Do what `open_items_refresh` does for many accounts, each from its own date."""
    if not changed:
        return
    stored_open = OpenItem.objects.filter(account__in=list(changed))
    stored_past = PastItem.objects.filter(account__in=list(changed), until__gte=min(changed.values()))
    old_open = grouped(stored_open)
    old_past = grouped(stored_past)
    ledgers = Ledgers(changed)
    outdated_past: list[PastItem] = []
    new_open: list[OpenItem] = []
    new_past: list[PastItem] = []
    for account, since in changed.items():
        outdated = [item for item in old_past[account.pk] if item.until >= since]
        outdated_past += outdated
        items: list[OpenItem | PastItem] = [*old_open[account.pk], *outdated]
        begun = {_as_unpaid(item): item.since for item in items if item.since < since}
        still_open, past = _items(OpenItem, PastItem, account.pk, ledgers.books(account), since, begun)
        new_open += still_open
        new_past += past
    if stored_open:
        stored_open.delete()
    for some in in_groups(outdated_past, DELETED_AT_ONCE):
        PastItem.objects.filter(pk__in=[item.pk for item in some]).delete()
    PastItem.objects.bulk_create(new_past)
    OpenItem.objects.bulk_create(new_open)


def _as_unpaid(item: OpenItem | PastItem) -> Unpaid:
    return Unpaid(item.number, item.bill_date, item.due_date, item.undisputed, item.disputed)


def open_items_fill(apps: Apps, schema_editor: BaseDatabaseSchemaEditor | None) -> None:
    """Work out every account's rows afresh. A released migration calls this, and tests/releases runs it."""
    open_item = apps.get_model("receivables", "OpenItem")
    past_item = apps.get_model("receivables", "PastItem")
    open_item.objects.all().delete()

    def read(model: Any, *order: str, **which: Any) -> list[Any]:
        """Read the table as this migration has it, into today's model, which has the arithmetic."""
        historical = apps.get_model(model._meta.label)
        known = {field.attname for field in model._meta.fields if field.editable or field.primary_key}
        names = [field.attname for field in historical._meta.fields if field.attname in known]
        rows = historical.objects.filter(**which).order_by(*order, "pk")
        return [model(**row) for row in rows.values(*names)]

    accounts = apps.get_model("receivables", "Entry").objects.values_list("account", flat=True)
    for pk in list(accounts.order_by("account").distinct()):
        entries = {entry.pk: entry for entry in read(Entry, "entry_date", account=pk)}
        invoices = read(Invoice, "bill_date", account=pk, status=Invoice.Status.ISSUED)
        disputes = [each for each in read(Dispute, "received_date", account=pk) if not each.withdrawn_date]
        for dispute in disputes:
            dispute.bill = entries[dispute.bill_id]
        books = Books(list(entries.values()), invoices, disputes)
        still_open, past = _items(open_item, past_item, pk, books, date.min, {})
        past_item.objects.bulk_create(past)
        open_item.objects.bulk_create(still_open)


def _items(
    open_item: Any, past_item: Any, account_id: int, books: Books, since: date, begun: dict[Unpaid, date]
) -> tuple[list[Any], list[Any]]:
    """The open and past items, unsaved. `begun` has what was unpaid the day before `since`, and from when."""
    standing: dict[Hashable, dict[Unpaid, date]] = defaultdict(dict)
    for item, first in begun.items():
        standing[_name(item)][item] = first
    past = []
    for day, changes in _changes(books, since, names=set(standing)):
        for name, items in changes.items():
            before = standing[name]
            standing[name] = {item: before.get(item, day) for item in items}
            past += [
                past_item(account_id=account_id, since=first, until=day, **item._asdict())
                for item, first in before.items()
                if item not in standing[name]
            ]
    still_open = [
        open_item(account_id=account_id, since=first, **item._asdict())
        for items in standing.values()
        for item, first in items.items()
    ]
    return still_open, past


def _changes(
    books: Books, since: date, names: set[Hashable]
) -> Iterator[tuple[date, dict[Hashable, list[Unpaid]]]]:
    """For each day, what is unpaid under each name that may have changed. The first day has `names` too."""
    settling = Settling(books)
    bill_ids: dict[Hashable, set[int]] = defaultdict(set)
    name_of: dict[int, Hashable] = {}
    for day in sorted(day for day in books.days if day >= since):
        for bill_id in settling.move_to(day):
            if parts := settling.parts(bill_id):
                name_of[bill_id] = _name(parts[0])
                bill_ids[name_of[bill_id]].add(bill_id)
            names.add(name_of.get(bill_id, UNAPPLIED))
        changes: dict[Hashable, list[Unpaid]] = {name: [] for name in (*names, UNAPPLIED)}
        for item in _unpaid(settling.position(each for name in names for each in bill_ids[name])):
            changes[_name(item)].append(item)
        yield day, changes
        names = set()


def _name(item: Unpaid | Debt) -> Hashable:
    """The same for all the debts that may add up to one row. Refunds have no number."""
    return item.number or (item.bill_date, item.due_date)


def _unpaid(standing: Position) -> Iterator[Unpaid]:
    alike: dict[tuple[str, date, date], list[OpenBill]] = defaultdict(list)
    for bill in standing.open_bills:
        alike[bill.number, bill.bill_date, bill.due_date].append(bill)
    for key, bills in alike.items():
        yield Unpaid(*key, total(bill.undisputed for bill in bills), total(bill.disputed for bill in bills))
    if standing.unapplied:
        yield Unpaid("", None, None, -standing.unapplied)
