"""What a change does to issued bills: their corrections after it, less those that were due before it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from accesstariff.core.db.mending import Effect, Preview
from accesstariff.core.db.records import visible
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO
from accesstariff.core.values.periods import DAY
from accesstariff.core.values.words import counted
from billing.corrections.selectors.priced import Priced, priced_as
from billing.invoices.models import Invoice
from billing.rating.lines import Line
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.true_up import TrueUp, limitation_cutoff
from billing.usage.selectors.readings import files_misread
from billing.usage.services import totals_suppose
from carriers.accounts.models import Account
from carriers.directory.models import User
from carriers.jurisdiction.rules.factors import Factor

MOST_ACCOUNTS = 25  # that one preview prices

_watch: ContextVar["_Watch | None"] = ContextVar("watch", default=None)


@dataclass(frozen=True)
class _Due:
    """What an account's next bill would put right, by the id of the invoice concerned."""

    charges: dict[int | None, Decimal] = field(default_factory=dict)
    late_charges: dict[int | None, Decimal] = field(default_factory=dict)
    suspended: int = 0  # records that would come to it, and cannot be priced until then
    obstacle: str = ""  # why it cannot be priced
    misread: int = 0  # files with its calls that must be read again, for an office's new time zone
    developed: dict[Factor, Decimal | None] = field(default_factory=dict)  # and what the calls now give

    def on(self, invoice_id: int) -> Decimal:
        return self.charges.get(invoice_id, ZERO) + self.late_charges.get(invoice_id, ZERO)


@contextmanager
def watching(user: User | None, accounts: Collection[int] = ()) -> Iterator[Preview]:
    """Notice the priced records that the block writes. The preview is filled in when the block ends."""
    watch = _Watch(user)
    billed = Account.objects.filter(pk__in=accounts).exclude(billed_through=None)
    watch.price_before(set(billed.values_list("pk", flat=True)))
    token = _watch.set(watch)
    try:
        yield watch.preview
    finally:
        _watch.reset(token)
    watch.finish()


def before_write(sender: type[Model], instance: Model, *, is_deleted: bool = False) -> None:
    """Tell the open preview, if there is one, that a record is about to be saved or deleted."""
    if watch := _watch.get():
        for priced in priced_as(sender):
            if priced.is_previewed:
                watch.notice(priced, instance, is_deleted=is_deleted)


class _Watch:
    def __init__(self, user: User | None) -> None:
        self.user = user
        self.preview = Preview()
        self._before: dict[int, _Due] = {}
        self._unpriced: set[int] = set()
        self._models: set[type[Model]] = set()
        self._alternatives: set[str] = set()
        self._reached: dict[tuple[object, object], list[tuple[int, Any]]] = {}

    def notice(self, priced: Priced, record: Model, *, is_deleted: bool) -> None:
        """The record is about to be written, so price its accounts now, as they were."""
        stored = priced.model._base_manager.filter(pk=record.pk).first() if record.pk else None
        if stored and not is_deleted and priced.is_same(stored, record):
            return
        reached = set(self._accounts(priced, stored)) if stored else set()
        reached.update(self._accounts(priced, record))
        if not reached:
            return
        self._models.add(priced.model)
        if stored and priced.could_be_dated(stored, record):
            self._alternatives.add(priced.instead)
        self.price_before(reached)

    def price_before(self, reached: set[int]) -> None:
        for pk in sorted(reached - self._before.keys() - self._unpriced):
            if len(self._before) < MOST_ACCOUNTS and self._visible_accounts().filter(pk=pk).exists():
                self._before[pk] = _due(pk)
            else:
                self._unpriced.add(pk)

    def finish(self) -> None:
        if len(self._models) == 1:  # Advice on one record would mislead in a step that writes many kinds.
            self.preview.alternatives = sorted(self._alternatives)
        for account in Account.objects.filter(pk__in=self._before):
            self._compare(account, self._before[account.pk], _due(account.pk))
        if self._unpriced:
            others = counted(len(self._unpriced), "more account")
            self.preview.warnings.append(
                f"It may also reach the bills of {others}, which this preview has not priced. "
                "Their next drafts will show it."
            )

    def _visible_accounts(self) -> QuerySet[Account]:
        return visible(Account.objects.all(), self.user)

    def _accounts(self, priced: Priced, record: Model) -> list[int]:
        """Those with a bill that the record can alter."""
        value = getattr(record, priced.reach.field)
        if (priced.reach, value) not in self._reached:
            billed = Account.objects.exclude(billed_through=None)
            found = billed.filter(priced.reach.accounts(value))
            self._reached[priced.reach, value] = list(found.values_list("pk", "billed_through").distinct())
        reached = self._reached[priced.reach, value]
        first_day = priced.first_day(record) if reached and priced.first_day else date.min
        return [pk for pk, billed_through in reached if first_day <= billed_through + DAY]

    def _compare(self, account: Account, before: _Due, after: _Due) -> None:
        warnings = self.preview.warnings
        if after.suspended > before.suspended:
            records = counted(after.suspended - before.suspended, "suspended record")
            warnings.append(f"{account.number}: the next bill run will also bill {records}, not priced here.")
        if after.misread > before.misread:
            files = counted(after.misread - before.misread, "file")
            warnings.append(
                f"{account.number}: the calls in {files} keep the times of the old zone, and are not priced "
                "here. After saving, read them again from the home page."
            )
        for factor, percent in after.developed.items():
            has_moved = percent != before.developed.get(factor, percent)
            if has_moved and percent != factor.percent:
                gives = "none" if percent is None else f"{percent:f}"
                warnings.append(
                    f"{account.number}: its {factor.scope} PIU from {factor.received_date} was developed as "
                    f"{factor.percent:f}, and the calls now give {gives}. It is frozen, so its bills keep it "
                    "until you correct it under Factors."
                )
        if after.obstacle and after.obstacle == before.obstacle:
            warnings.append(
                f"{account.number} already cannot be priced, so whether this alters its bills is not known. "
                f"{after.obstacle}"
            )
            return
        if after.obstacle:
            warnings.append(f"{account.number} cannot be priced, so its next bill is held. {after.obstacle}")
            return
        for invoice in account.invoices.filter(status=Invoice.Status.ISSUED).order_by("bill_date"):
            charges = after.charges.get(invoice.pk, ZERO) - before.charges.get(invoice.pk, ZERO)
            late = after.late_charges.get(invoice.pk, ZERO) - before.late_charges.get(invoice.pk, ZERO)
            if before.obstacle:
                late = ZERO  # There is no earlier figure to compare with.
            if charges or late:
                self.preview.effects.append(
                    Effect(
                        account=account.number,
                        invoice=invoice.number,
                        bill_date=invoice.bill_date,
                        link=invoice.get_absolute_url(),
                        billed=invoice.total,
                        charges=charges,
                        late_charges=late,
                        waiting=before.on(invoice.pk),
                    )
                )


def _due(account_id: int) -> _Due:
    accounts = Account.objects.select_related("carrier", "tariff__federal")
    account = accounts.prefetch_related("changes__tariff", "carrier__changes").get(pk=account_id)
    try:
        with calls_as_owned(account) as suspended:
            source = AccountFacts(account)
            issued = [bill for bill in source.bills if not bill.is_draft]
            if not issued:
                return _Due()
            last_date = issued[-1].bill_date
            cutoff = limitation_cutoff(source.book(last_date), max(timezone.localdate(), last_date))
            true_up = TrueUp(source, issued)
            corrections = true_up.pending(cutoff)
            # Interest that has accrued since the last bill is on no bill yet, and so needs no correcting.
            late_charges = true_up.late_charges(last_date, corrections, with_later_reversals=True)
            return _Due(
                _by_invoice(corrections.lines),
                _by_invoice(late_charges),
                suspended,
                misread=files_misread(account),
                developed=source.developed_afresh(),
            )
    except Missing as missing:
        return _Due(obstacle=str(missing))


@contextmanager
def calls_as_owned(account: Account) -> Iterator[int]:
    """Within the block, the account has the calls that its next run will give it. Nothing written is kept."""
    with transaction.atomic():
        yield totals_suppose(account=account)
        transaction.set_rollback(True)


def _by_invoice(lines: list[Line]) -> dict[int | None, Decimal]:
    amounts: dict[int | None, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        amounts[line.corrects_id] += line.amount
    return amounts
