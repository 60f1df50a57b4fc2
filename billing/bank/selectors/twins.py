"""Where else a credit's money may stand: in another of the bank's files, or keyed into the ledger."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cache, cached_property
from typing import NamedTuple

from django.db.models import Count, Q, QuerySet, Sum

from accesstariff.core.db.records import visible
from accesstariff.core.values.money import dollars, total
from billing.bank.models import Credit
from billing.bank.rules.sameness import FAR_DAYS, KEYED, NEAR_DAYS, Likeness, Report, ground
from billing.bank.selectors.filed import FiledCredits
from billing.bank.selectors.invoices import Named, named_by
from billing.bank.selectors.keyed import KeyedPayments, Parts
from billing.receivables.models import Entry, Kind
from billing.receivables.models.ledger import BILLS, EntryQuerySet
from carriers.directory.models import User

Status = Credit.Status
MOST_WEIGHED = 10
CASH = (Kind.PAYMENT, Kind.DEPOSIT)


class Twin(NamedTuple):
    """Another credit, or else the parts of a payment that staff keyed."""

    likeness: Likeness
    credit: Credit | None
    entries: list[Entry]

    def __str__(self) -> str:
        returned = f", returned on {self.returned_date}" if self.returned_date else ""
        if self.credit:
            return f"{self.credit}, in {self.credit.file}{returned}"
        first = self.entries[0]
        amount = dollars(total(entry.amount for entry in self.entries))
        check = f", check {first.check_number}" if first.check_number else ""
        what = f"{first.get_kind_display()} of {amount}"
        return f"{what} keyed for {first.entry_date} on {first.account.number}{check}{returned}"

    @property
    def returned_date(self) -> date | None:
        if self.credit:
            return self.credit.returned_date
        return next((each.reversal.entry_date for each in self.entries if hasattr(each, "reversal")), None)

    def went_back_before(self, credit: Credit) -> bool:
        """Then the credit is new money, such as the same check presented again."""
        return self.returned_date is not None and self.returned_date < credit.received_date

    @property
    def record(self) -> Credit | Entry:
        return self.credit or self.entries[0]

    def is_visible(self, user: User | None) -> bool:
        records = [self.credit] if self.credit else self.entries
        rows = type(self.record)._default_manager.filter(pk__in=[record.pk for record in records])
        return visible(rows, user).count() == len(records)


def counted_credits() -> QuerySet[Credit]:
    """Each sum that came into the bank, once."""
    return Credit.objects.exclude(status__in=(Status.DUPLICATE, Status.BACKED_OUT))


def keyed_entries() -> EntryQuerySet:
    """Cash in the ledger that no credit accounts for. A returned check did reach the bank."""
    entries = Entry.objects.filter(kind__in=CASH, reverses=None, allocation=None)
    return entries.filter(Q(reversal=None) | Q(reversal__is_returned=True))


class Recorded:
    """What else may stand for the money of `credits`. It is read once, so a credit costs the same among many.

    Whoever changes a credit, or says that keyed payments are its money, tells `note`.
    """

    def __init__(self, credits: Sequence[Credit], reports: dict[int, Report] | None = None) -> None:
        self._credits = credits
        self._reports = {} if reports is None else reports
        self._originals: dict[tuple[int, str], list[int]] = {}
        self._bill_numbers = cache(bill_numbers)
        self._keyed_report = cache(self._read_keyed)

    def sent_before(self, credit: Credit) -> Credit | None:
        """The credit that an earlier file reported in the same words. Two equal credits in a file are two."""
        words = credit.file_id, credit.fingerprint
        if words not in self._originals:
            self._originals[words] = _originals(credit)
        ids = self._originals[words]
        while ids and Credit.objects.filter(same_as=ids[-1], file=credit.file).exists():
            ids.pop()
        return Credit.objects.get(pk=ids[-1]) if ids else None

    def twins(self, credit: Credit, named: list[Named], most: int | None = None) -> Iterator[Twin]:
        """What may be the same money, the likeliest first. `most` is as for `Shelf.alike`."""
        own = credit_report(credit, named)
        credits = dict(self._filed.alike(credit, own, most))
        keyed = dict(self._keyed.alike(credit.unassigned, own, most))
        # Among equals, a credit comes before a keyed payment, and the newest credit or oldest payment first.
        found: list[tuple[int | Parts, Likeness, Report]] = [
            *((pk, credits[pk], self._credit_report(pk)) for pk in sorted(credits, reverse=True)),
            *((parts, keyed[parts], self._keyed_report(parts)) for parts in sorted(keyed)),
        ]
        found.sort(key=lambda each: (-each[1], -ground(own, each[2]), abs(each[2].day - own.day)))
        for key, like, _ in found:
            yield Twin(like, _credit(key), []) if isinstance(key, int) else Twin(like, None, _entries(key))

    def likeliest(self, credit: Credit, named: list[Named]) -> Twin | None:
        """The first of `twins`, or one as well tied. Among very many it can take a sure one for a maybe."""
        return next(self.twins(credit, named, MOST_WEIGHED), None)

    def note(self, credit: Credit, keyed: Sequence[Entry] = ()) -> None:
        self._reports.pop(credit.pk, None)
        self._filed.refresh(credit.pk)
        self._keyed.take([entry.pk for entry in keyed])

    @cached_property
    def _days(self) -> tuple[date, date]:
        """They reach the twins of twins."""
        days = [credit.received_date for credit in self._credits]
        return min(days) - timedelta(2 * FAR_DAYS), max(days) + timedelta(2 * FAR_DAYS)

    @cached_property
    def _filed(self) -> FiledCredits:
        amounts = [credit.amount for credit in self._credits]
        near = counted_credits().filter(received_date__range=self._days)
        return FiledCredits(near.filter(amount__range=(min(amounts), max(amounts))), self._credit_report)

    @cached_property
    def _keyed(self) -> KeyedPayments:
        amounts = {amount for credit in self._credits for amount in (credit.amount, credit.unassigned)}
        return KeyedPayments(
            keyed_entries().filter(entry_date__range=self._days), amounts, self._keyed_report
        )

    def _credit_report(self, pk: int) -> Report:
        if pk not in self._reports:
            credit = _credit(pk)
            self._reports[pk] = credit_report(credit, named_by(credit))
        return self._reports[pk]

    def _read_keyed(self, parts: Parts) -> Report:
        entries = _entries(parts)
        return keyed_report(entries, self._bill_numbers(frozenset(entry.account_id for entry in entries)))


def sent_before(credit: Credit) -> Credit | None:
    """`Recorded.sent_before`, for a program that asks about one credit."""
    return Recorded([credit]).sent_before(credit)


def twins(
    credit: Credit, named: list[Named] | None = None, reports: dict[int, Report] | None = None
) -> list[Twin]:
    """`Recorded.twins`, for one credit. `reports` keeps what was read of other credits."""
    return list(Recorded([credit], reports).twins(credit, named_by(credit) if named is None else named))


def presented_again(credit: Credit, user: User | None) -> QuerySet[Credit]:
    """The later credits that wait, and may be a second try of this returned one."""
    alike = Credit.objects.filter(pk__in=[twin.credit.pk for twin in twins(credit) if twin.credit])
    return visible(alike.filter(status=Status.UNIDENTIFIED, received_date__gt=credit.received_date), user)


def sums_like(credit: Credit, user: User | None) -> list[str]:
    """A statement shows a deposit of several checks as one credit. These are the batches of its amount."""
    near = _around(credit.received_date, NEAR_DAYS)
    others = visible(counted_credits(), user).filter(received_date__range=near).exclude(file=credit.file)
    keyed = visible(keyed_entries(), user).filter(entry_date__range=near)
    sums = {"sum": Sum("amount"), "count": Count("pk")}
    alike = {"sum": credit.amount, "count__gt": 1}
    files = others.values_list("file__name", "received_date").order_by().annotate(**sums).filter(**alike)
    days = keyed.values_list("entry_date").order_by().annotate(**sums).filter(**alike)
    return [
        *(f"The {count} credits of {day} in {name} add up to this amount." for name, day, _, count in files),
        *(f"The {count} payments keyed for {day} add up to this amount." for day, _, count in days),
    ]


def _around(day: date, days: int) -> tuple[date, date]:
    return day - timedelta(days), day + timedelta(days)


def _originals(credit: Credit) -> list[int]:
    """The ids of what other files reported in its words, or of what those repeated. The oldest is last."""
    earlier = Credit.objects.filter(fingerprint=credit.fingerprint, file__backed_out_at=None)
    earlier = earlier.exclude(file=credit.file)
    originals = Credit.objects.filter(
        Q(pk__in=earlier.filter(same_as=None)) | Q(pk__in=earlier.values("same_as"))
    )
    originals = originals.filter(file__backed_out_at=None).exclude(file=credit.file)
    return list(originals.order_by("-pk").values_list("pk", flat=True))


def _credit(pk: int) -> Credit:
    return Credit.objects.select_related("file").get(pk=pk)


def _entries(parts: Parts) -> list[Entry]:
    return list(Entry.objects.filter(pk__in=parts).select_related("account", "reversal").order_by("pk"))


def credit_report(credit: Credit, named: list[Named]) -> Report:
    entries = [
        each.entry
        for each in credit.allocations.filter(entry__reversal=None).select_related("entry__account")
    ]
    accounts = [entry.account for entry in entries] or [line.account for line in named if line.account]
    return Report(
        format=credit.file.format,
        day=credit.received_date,
        invoices=frozenset(line.number.upper() for line in named if line.account and line.is_invoice),
        customers=frozenset(account.customer_id for account in accounts),
        check_number=credit.check_number or _check_number_reported_elsewhere(credit),
        reference=credit.reference,
        bank_account=credit.bank_account,
        method=credit.method,
        payer=credit.payer,
        text=credit.text,
    )


def _check_number_reported_elsewhere(credit: Credit) -> str:
    """A statement often lacks the number that the lockbox gives for the same money."""
    numbered = credit.duplicates.exclude(check_number="").order_by("pk")
    return numbered.values_list("check_number", flat=True).first() or ""


def bill_numbers(account_ids: Iterable[int]) -> set[str]:
    """Those of the accounts' invoices, in capitals."""
    bills = Entry.objects.filter(kind__in=BILLS, account__in=list(account_ids))
    return {number.upper() for number in bills.values_list("reference", flat=True)}


def keyed_report(entries: list[Entry], numbers: set[str]) -> Report:
    """A payment's reference is free text, so it names an invoice only if that is one of `numbers`."""
    references = [entry.reference for entry in entries]
    return Report(
        format=KEYED,
        day=entries[0].entry_date,
        invoices=frozenset(numbers.intersection(map(str.upper, references))),
        customers=frozenset(entry.account.customer_id for entry in entries),
        check_number=entries[0].check_key,
        text=" ".join([*references, entries[0].payment_id]),
    )
