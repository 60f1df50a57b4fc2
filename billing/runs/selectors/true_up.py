"""Pricing billed periods again. Each bill charges the facts as now known, less what has been billed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cache, cached_property
from operator import attrgetter

from django.db.models import Q

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import total
from accesstariff.core.values.periods import add_months
from billing.invoices.models import Invoice, InvoiceLine
from billing.invoices.selectors.explanation import AUDIT_PAGE
from billing.rating.corrections import GRANT_KEY, Grant, adjustments, already_credited
from billing.rating.lines import Line, Section
from billing.rating.period import PeriodFacts, price_period
from billing.receivables.models import Dispute, Tax
from billing.receivables.rules.errors import Overbilled
from billing.receivables.selectors.late_charges import LateCharges
from billing.receivables.selectors.taxes import tax_lines, taxes_on
from billing.runs.models import Settled
from billing.runs.rules.digests import digest_of
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.pooled_taxes import taxes_unpooled
from billing.usage.selectors import has_calls_after
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import LimitationTerms

PASSED_OVER = "passed-over "  # begins the keys of a period that had no bill of its own


@dataclass(frozen=True)
class BillFacts:
    """All that one bill should have charged for its own period."""

    period: PeriodFacts
    taxes: dict[str, Tax]
    passed_over: tuple[PeriodFacts, ...] = ()
    grants: tuple[Grant, ...] = ()
    waived: tuple[Line, ...] = ()


@dataclass(frozen=True)
class Pending:
    lines: list[Line] = field(default_factory=list)
    repriced: list[Settled] = field(default_factory=list)  # unsaved, for the invoices that were priced again
    overbilled: Overbilled = field(default_factory=dict)


def limitation_cutoff(book: RateBook, mailed: date) -> date:
    """The oldest day that a bill mailed on `mailed` may charge for."""
    limitation = book.terms(LimitationTerms, mailed)
    return add_months(mailed, -12 * limitation.years) if limitation else date.min


def own_key(line: Line) -> str:
    """The key that the line would have had on its own period's bill."""
    if line.key.startswith(PASSED_OVER):
        return line.key.partition("|")[2]
    return line.key


class TrueUp:
    """Compares an account's bills with what today's facts make them. Make a new one after any change.

    `bills` are those whose charges count as billed, oldest first.
    """

    def __init__(self, source: AccountFacts, bills: Sequence[Invoice]) -> None:
        self.source = source
        self.bills = bills
        self._records = source.records
        self._account = source.account
        self._bill_ids = {bill.pk for bill in bills}
        self._as_of = cache(lambda batch: AccountFacts(source.account, through_batch=batch))

    def pending(self, cutoff: date) -> Pending:
        """The corrections that the next bill carries."""
        pending = Pending()
        for invoice in self.bills:
            priced = self._records.last_priced.get(invoice.pk) or Settled()
            if not invoice.is_draft and invoice.start_date >= cutoff:
                facts = self.facts_of(invoice)
                digest = self.digest(facts)
                if digest != priced.digest:
                    pending.lines.extend(self.corrections(invoice, facts))
                    priced = Settled(invoice=invoice, digest=digest, overbilled=self._overbilled(invoice))
                    pending.repriced.append(priced)
            if priced.overbilled:
                pending.overbilled[invoice.pk] = priced.overbilled
        return pending

    def late_charges(self, day: date, pending: Pending, *, with_later_reversals: bool = False) -> list[Line]:
        """The late charges on a bill of that day, which carries the `pending` corrections."""
        late = LateCharges(
            self._account,
            self.bills,
            with_later_reversals=with_later_reversals,
            ledgers=self._records.ledgers,
            books=self._records.accepted_book,
        )
        return late.lines(day, pending.lines, pending.overbilled, self._waived)

    def facts_of(self, invoice: Invoice, *, not_before: date = date.min) -> BillFacts:
        return BillFacts(
            period=self.source.billed(invoice, not_before=not_before),
            taxes=self.taxes_on(invoice.bill_date),
            passed_over=tuple(self.source.passed_over(invoice)),
            grants=tuple(self._grants.get(invoice.pk, ())),
            waived=tuple(line for line in self._waived if line.corrects_id == invoice.pk),
        )

    def taxes_on(self, bill_date: date) -> dict[str, Tax]:
        return taxes_on(self._records.taxes[self._account.pk], bill_date)

    def digest(self, facts: BillFacts) -> str:
        plain = vars(facts) | {
            "taxes": {key: (tax.percent, tax.is_intrastate_only) for key, tax in facts.taxes.items()},
            "waived": [(line.key, line.amount) for line in facts.waived],
            "issuer": self._account.carrier.issuer_code,
        }
        return digest_of(plain, self._records.revisions_stamp)

    def corrections(self, invoice: Invoice, facts: BillFacts) -> list[Line]:
        """What a billed period owes under `facts`, less what has been billed for it."""
        return self._corrections(invoice, facts, list(self.billed(invoice).values()))

    def _corrections(self, invoice: Invoice, facts: BillFacts, on_each_bill: list[list[Line]]) -> list[Line]:
        billed = [line for lines in on_each_bill for line in lines]
        charges = price_period(facts.period).lines
        for period in facts.passed_over:
            start = period.cycle.period.start
            charges += [
                replace(line, key=f"{PASSED_OVER}{start}|{line.key}") for line in price_period(period).lines
            ]
        owed = [*charges, *tax_lines(facts.taxes, charges)]
        if facts.grants:
            owed += list(already_credited(owed, _at_their_most(on_each_bill), facts.grants))
        lines = list(adjustments(owed, billed, invoice_id=invoice.pk, name=str(invoice), waived=facts.waived))
        audit = _new_audit(invoice, facts.period, billed)
        if audit is None:
            return lines
        return [replace(line, origin=audit) if _follows_factors(line) else line for line in lines]

    def billed(self, invoice: Invoice) -> dict[int, list[Line]]:
        """What each bill has charged for the invoice's period, by id and oldest first. Its own lines lead."""
        own = Q(invoice=invoice, corrects=None)
        later = Q(corrects=invoice, invoice__in=self.bills)
        lines = InvoiceLine.objects.filter(own | later).exclude(section=Section.LATE_CHARGES)
        by_bill: dict[int, list[Line]] = {bill.pk: [] for bill in self.bills}
        for line in lines:
            by_bill[line.invoice_id].append(line.as_line())
        for bill_id, share in self._tax_shares:
            if share.corrects_id == invoice.pk:
                by_bill[bill_id].append(share)
        return {bill_id: lines for bill_id, lines in by_bill.items() if lines}

    def _overbilled(self, invoice: Invoice) -> dict[int, Decimal]:
        """How much too high the period stood after each bill, given the calls that had come by then.

        Calls that came later are no part of an error, and must not hide it.
        """
        on_each_bill = self.billed(invoice)
        batches = {bill.pk: bill.usage_batch for bill in self.bills}
        overbilled = {}
        stages: list[list[Line]] = []
        for bill_id, lines in on_each_bill.items():
            stages.append(lines)
            if not has_calls_after(self._account, invoice.period, batches[bill_id]):
                break
            try:
                period = self._as_of(batches[bill_id]).billed(invoice)
                owed = self._corrections(invoice, replace(self.facts_of(invoice), period=period), stages)
            except Missing:
                continue  # Calls since backed out need a price that no longer matters.
            error = -total(line.amount for line in owed)
            if error > 0:
                overbilled[bill_id] = error
        return overbilled

    @cached_property
    def _tax_shares(self) -> list[tuple[int, Line]]:
        """Each bill's id with a line that moves its pooled tax to the period that it was charged for."""
        taxed = [bill for bill in self.bills if bill.taxes]
        if not taxed:
            return []
        pricing = self._records.pricing.get(self._account.pk)
        pooled = [bill for bill in taxed if pricing is None or bill.pk <= pricing.taxes_pooled_through]
        shares = []
        for bill in pooled:
            shares += [(bill.pk, line) for line in taxes_unpooled(bill, self.taxes_on(bill.bill_date))]
        return shares

    @cached_property
    def _waived(self) -> list[Line]:
        if not self.bills:
            return []
        variances = self._records.waived_variances[self._account.pk]
        return [line for each in variances if each.invoice_id in self._bill_ids for line in each.lines]

    @cached_property
    def _grants(self) -> dict[int, list[Grant]]:
        """What disputes have credited, by the id of the invoice whose period it concerns."""
        grants: dict[int, list[Grant]] = {}
        for dispute in self._records.granted_disputes[self._account.pk]:
            if dispute.bill.invoice_id in self._bill_ids:
                for invoice_id, grant in _grants_of(dispute):
                    grants.setdefault(invoice_id, []).append(grant)
        return grants


def _grants_of(dispute: Dispute) -> Iterator[tuple[int, Grant]]:
    invoice_id = dispute.bill.invoice_id
    assert invoice_id
    by_period: dict[int, list[InvoiceLine]] = {}
    for line in dispute.lines.all():
        by_period.setdefault(line.corrects_id or invoice_id, []).append(line)
    if not by_period:
        yield invoice_id, Grant(dispute.pk, dispute.granted)
    left = dispute.granted
    for period_id, lines in by_period.items():
        amount = min(left, total(line.amount for line in lines))
        if amount > 0:
            left -= amount
            yield period_id, Grant(dispute.pk, amount, tuple(line.key for line in lines))


def _at_their_most(on_each_bill: list[list[Line]]) -> list[Line]:
    """A period's charges as they stood after the bill that left them highest."""
    charged: list[Line] = []
    stages = []
    for lines in on_each_bill:
        charged = [*charged, *(line for line in lines if not line.key.startswith(GRANT_KEY))]
        stages.append(charged)
    return max(stages, key=lambda stage: total(line.amount for line in stage), default=[])


def _follows_factors(line: Line) -> bool:
    return line.section == Section.ADJUSTMENTS and not line.key.startswith(GRANT_KEY)


def _new_audit(invoice: Invoice, facts: PeriodFacts, billed: list[Line]) -> tuple[str, int] | None:
    """The page of an audit that reaches this bill for the first time, and so causes its adjustments."""
    known = {factor.report_id for factor in invoice.factors.factors}
    audits = [
        factor
        for factor in facts.factors.factors
        if factor.locked and factor.locked.end > invoice.start_date and factor.report_id not in known
    ]
    newest = max((each for each in audits if each.report_id), key=attrgetter("recency"), default=None)
    if newest is None or newest.report_id is None:
        return None
    page = (AUDIT_PAGE, newest.report_id)
    has_adjusted_before = any(line.origin == page for line in billed)
    return None if has_adjusted_before else page
