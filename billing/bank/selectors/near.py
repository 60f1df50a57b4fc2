"""What to ask of someone who keys or loads payments that the bank may have reported."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import cache

from django.db.models import Sum

from accesstariff.core.db.records import visible
from billing.bank.models import Allocation, Credit
from billing.bank.rules.sameness import FAR, NEAR_DAYS, Report
from billing.bank.rules.shelves import Shelf
from billing.bank.selectors.invoices import named_by
from billing.bank.selectors.twins import bill_numbers, credit_report, keyed_entries, keyed_report
from billing.receivables.models import Entry
from billing.receivables.models.ledger import check_key_of

Status = Credit.Status
NEAR = timedelta(NEAR_DAYS)
WAITING = "waiting"
UNASSIGNED = "unassigned"


class CreditsNear:
    """The credits near some unsaved payments of one user. They are read once for all of them."""

    def __init__(self, payments: Sequence[Entry]) -> None:
        # The ids of credits, by what a payment would have in common with them, and then by day.
        self._shelves: dict[Hashable, dict[date, Shelf[int]]] = defaultdict(
            lambda: defaultdict(lambda: Shelf(lambda pk: self._read(pk)[1]))
        )
        self._keyed: dict[tuple[int, date], Decimal] = defaultdict(Decimal)  # by customer
        self._checks: dict[tuple[int, str], set[tuple[date, int]]] = defaultdict(set)  # by customer
        self._read = cache(_read)
        self._bill_numbers = cache(bill_numbers)
        if payments:
            self._find(payments)
            self._find_checks([payment for payment in payments if payment.check_key])

    def add(self, payment: Entry) -> None:
        """It is taken, and so counts for those that follow."""
        self._keyed[payment.account.customer_id, payment.entry_date] += payment.amount

    def doubts(self, payment: Entry) -> list[str]:
        if payment.replaces_id:
            return []
        numbered = self._checks.get((payment.account.customer_id, payment.check_key), ())
        alike = self._alike(payment) | {each for each in numbered if abs(each[0] - payment.entry_date) <= FAR}
        return [
            f"The bank reported this: {credit}, {credit.get_status_display().lower()}. "
            "It may be the same money."
            for credit, _ in (self._read(pk) for _, pk in sorted(alike, reverse=True))
        ]

    def _alike(self, payment: Entry) -> set[tuple[date, int]]:
        # One sum may be keyed in parts, one for each invoice.
        so_far = self._keyed[payment.account.customer_id, payment.entry_date] + payment.amount
        marks = [
            (WAITING, payment.amount),
            (UNASSIGNED, payment.amount),
            (UNASSIGNED, so_far),
            (payment.account_id, payment.amount),
        ]
        near = [
            (day, shelf)
            for mark in marks
            for day, shelf in self._shelves.get(mark, {}).items()
            if abs(day - payment.entry_date) <= NEAR
        ]
        if not near:
            return set()
        own = keyed_report([payment], self._bill_numbers((payment.account_id,)))
        return {(day, pk) for day, shelf in near for pk in shelf.alike(own)}

    def _find_checks(self, payments: Sequence[Entry]) -> None:
        """The checks whose number the bank knows, and the ledger does not."""
        if not payments:
            return
        days = [payment.entry_date for payment in payments]
        credits = Credit.objects.filter(received_date__range=(min(days) - FAR, max(days) + FAR))
        unnumbered = Allocation.objects.filter(
            credit__in=visible(credits, payments[0].recorded_by).values("pk"),
            entry__check_number="",
            entry__reversal=None,
        )
        fields = ("credit", "credit__received_date", "entry__account__customer")
        numbers = ("credit__check_number", "credit__duplicates__check_number")
        for pk, day, customer, *reported in unnumbered.values_list(*fields, *numbers):
            for key in {check_key_of(number or "") for number in reported} - {""}:
                self._checks[customer, key].add((day, pk))

    def _find(self, payments: Sequence[Entry]) -> None:
        first = min(payment.entry_date for payment in payments)
        last = max(payment.entry_date for payment in payments)
        credits = Credit.objects.filter(received_date__range=(first - NEAR, last + NEAR)).order_by()
        credits = visible(credits, payments[0].recorded_by)
        waiting = credits.filter(status=Status.UNIDENTIFIED)
        for pk, day, amount, unassigned in waiting.values_list("pk", "received_date", "amount", "unassigned"):
            self._shelves[WAITING, amount][day].add(pk)
            self._shelves[UNASSIGNED, unassigned][day].add(pk)
        has_waiting = bool(self._shelves)
        made = Allocation.objects.filter(
            credit__in=credits.filter(status__in=[Status.APPLIED, Status.UNIDENTIFIED]).values("pk"),
            was_keyed=False,
            entry__reversal=None,
        )
        fields = ("credit", "credit__received_date", "entry__account", "credit__amount", "entry__amount")
        for pk, day, account, *amounts in made.values_list(*fields):
            for amount in amounts:
                self._shelves[account, amount][day].add(pk)
        if has_waiting:
            keyed = keyed_entries().filter(entry_date__range=(first, last)).order_by()
            keyed = keyed.exclude(pk__in=[payment.pk for payment in payments if payment.pk])
            for customer, day, amount in keyed.values_list("account__customer", "entry_date").annotate(
                Sum("amount")
            ):
                self._keyed[customer, day] = amount


def credits_like(payment: Entry) -> list[str]:
    """What to ask about one payment."""
    return CreditsNear([payment]).doubts(payment)


def _read(pk: int) -> tuple[Credit, Report]:
    credit = Credit.objects.select_related("file").get(pk=pk)
    return credit, credit_report(credit, named_by(credit))
