import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from django.db.models import Sum

from accesstariff.core.values.money import ZERO, total
from billing.invoices.models import Invoice, InvoiceLine
from billing.rating.lines import Section
from billing.receivables.models import Dispute, Entry
from billing.receivables.models.disputes import DisputeQuerySet
from billing.receivables.rules.disputes import DisputeRules
from billing.receivables.rules.settlement import Debt
from billing.receivables.selectors.position import position
from carriers.accounts.selectors import account_book
from carriers.tariffs.rules.book import Citation
from carriers.tariffs.rules.terms.receivables import DisputeTerms


@dataclass(frozen=True)
class Standing:
    """Where a dispute stands under its tariff."""

    withheld: Decimal
    paid: Decimal
    last_day_to_claim: date | None
    is_late: bool
    end_of_grace: date
    citation: Citation | None


def dispute_rules(bill: Entry) -> DisputeRules:
    return DisputeRules(account_book(bill.account, bill.entry_date), bill.due_date or bill.entry_date)


class BillClaims:
    """A bill's disputes, read once for the many rows of a table. The caller holds the account's lock."""

    def __init__(self, bill: Entry) -> None:
        self.bill = bill
        self._ids: dict[str, list[int]] = defaultdict(list)  # by claim number
        self._received: dict[date, set[int]] = defaultdict(set)
        self._amounts: dict[int, tuple[bool, Decimal]] = {}  # whether of late charges, and how much stands
        self._totals: dict[bool, Decimal] = defaultdict(Decimal)
        for dispute in bill.disputes.all():
            self.note(dispute)

    @cached_property
    def rules(self) -> DisputeRules:
        return dispute_rules(self.bill)

    def note(self, dispute: Dispute) -> None:
        """It has been saved."""
        ids = self._ids[dispute.reference.upper()]
        if dispute.pk not in self._amounts:
            ids.append(dispute.pk)
        self._received[dispute.received_date].add(dispute.pk)
        was_late, was = self._amounts.get(dispute.pk, (False, ZERO))
        self._totals[was_late] -= was
        amount = ZERO if dispute.withdrawn_date else dispute.amount
        self._amounts[dispute.pk] = dispute.is_of_late_charges, amount
        self._totals[dispute.is_of_late_charges] += amount

    def numbered(self, reference: str) -> DisputeQuerySet:
        """Those with this claim number, in any case."""
        return Dispute.objects.filter(pk__in=self._ids.get(reference.upper(), ()))

    def received_on(self, day: date) -> DisputeQuerySet:
        return Dispute.objects.filter(pk__in=self._received.get(day, ()), received_date=day)

    def claimed_beside(self, dispute: Dispute) -> Decimal:
        """What the others claim of the same part of the bill: its charges, or its late charges."""
        was_late, own = self._amounts.get(dispute.pk, (False, ZERO))
        return self._totals[dispute.is_of_late_charges] - (
            own if was_late == dispute.is_of_late_charges else ZERO
        )


def bill_parts(bill: Entry, day: date) -> list[Debt]:
    return [debt for debt in position(bill.account, day).debts if debt.key == bill.bill_key]


def lines_named(invoice: Invoice, rate: str, circuit: str) -> list[InvoiceLine]:
    """The charges that a claim means by a rate (its code, USOC or name), by a circuit, or by both."""
    whole_circuit = re.compile(rf"(?<![\w/.-]){re.escape(circuit)}(?![\w/-]|\.\w)", re.I)
    return [
        line
        for line in invoice.lines.filter(amount__gt=0).exclude(section=Section.LATE_CHARGES)
        if not rate or rate.lower() in (line.rate_code.lower(), line.usoc.lower(), line.description.lower())
        if not circuit or whole_circuit.search(f"{line.heading} {line.description}")
    ]


def bills_adjusted(bill_ids: Collection[int]) -> dict[int, Decimal]:
    """What later invoices have already corrected on each of these entries."""
    lines = InvoiceLine.objects.filter(
        corrects__entries__in=bill_ids, section=Section.ADJUSTMENTS, invoice__status=Invoice.Status.ISSUED
    )
    return dict(lines.order_by().values_list("corrects__entries").annotate(Sum("amount")))


def dispute_standing(dispute: Dispute) -> Standing:
    rules = dispute_rules(dispute.bill)
    parts = bill_parts(dispute.bill, date.max)
    own = [part for part in parts if part.claim and part.claim.id == dispute.pk]
    undisputed = [part for part in parts if not (part.claim or part.is_late_charge)]
    is_timely = dispute.received_date <= rules.due and all(part.was_paid_by(rules.due) for part in undisputed)
    return Standing(
        withheld=total(part.unpaid for part in own),
        paid=total(credit.amount for part in own for credit in part.paid if credit.claim_id != dispute.pk),
        last_day_to_claim=rules.last_day_to_claim(),
        is_late=dispute.received_date > (rules.last_day_to_claim() or date.max),
        end_of_grace=rules.end_of_grace(is_timely=is_timely),
        citation=rules.book.cite(DisputeTerms, rules.due) if rules.terms else None,
    )
