"""Upgrading alone changes no bill. What a new release would price differently is set aside for staff."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from django.db import transaction

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import ZERO, total
from accesstariff.core.values.periods import DAY
from billing.corrections.selectors.causes import Causes
from billing.corrections.selectors.priced import AUDITS, PRICED
from billing.corrections.services.previews import calls_as_owned
from billing.invoices.models import Invoice
from billing.rating.corrections import GRANT_KEY, amounts_by_key
from billing.rating.lines import Line, Section
from billing.receivables.models import Dispute, Tax
from billing.receivables.selectors.late_charges import LateCharges
from billing.receivables.selectors.taxes import tax_lines
from billing.runs.models import Pricing, Variance
from billing.runs.rules.digests import PRICING_VERSION
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.true_up import BillFacts, TrueUp, limitation_cutoff
from carriers.accounts.models import Account, AccountCic
from carriers.jurisdiction.models import FactorReport
from carriers.jurisdiction.rules.factors import FALLBACKS, FactorSet

ROUNDING = Decimal("0.02")  # of a tax that was worked out on a bill's charges and adjustments together
TOLD_EVERY = 100  # accounts. A large office takes many minutes, and `serve` prints nothing else meanwhile.
NOT_TRUED_UP_BY_0_2 = (AccountCic, Dispute, FactorReport, Tax, Variance)

logger = logging.getLogger(__name__)


def accounts_upgrade() -> int:
    """Compare each billed account that is not yet compared, and return how many differences await staff."""
    compared = Pricing.objects.filter(version=PRICING_VERSION).values("account")
    accounts = Account.objects.exclude(billed_through=None).exclude(pk__in=compared)
    ids = list(accounts.values_list("pk", flat=True))
    waiting = 0
    for done, pk in enumerate(ids):
        if len(ids) > TOLD_EVERY and done % TOLD_EVERY == 0:
            logger.warning("Upgrading: the bills of %s of %s accounts are priced again.", done, len(ids))
        waiting += _account_upgrade(pk)
    return waiting


@transaction.atomic
def _account_upgrade(account_id: int) -> int:
    account = Account.objects.select_for_update(no_key=True).get(pk=account_id)
    bills = list(account.invoices.filter(status=Invoice.Status.ISSUED).order_by("bill_date"))
    last_id = max((bill.pk for bill in bills), default=0)
    pricing, is_from_0_2 = Pricing.objects.get_or_create(
        account=account, defaults={"version": 1, "taxes_pooled_through": last_id}
    )
    if pricing.version == PRICING_VERSION:
        return 0
    variances = []
    if bills:
        for variance in _Comparison(account, bills, is_from_0_2=is_from_0_2).variances():
            variance.save()  # at once, for the late charges must leave out what is set aside
            variances.append(variance)
    if account.billed_through and not account.billed_ahead_until:
        ahead = account.period_from(account.billed_through + DAY)
        Account.objects.filter(pk=account.pk).update(billed_ahead_until=ahead.end)
    pricing.version = PRICING_VERSION
    pricing.save()
    return sum(variance.state == Variance.State.WAITING for variance in variances)


class _FactsOf02(AccountFacts):
    """Release 0.2 kept a bill's factors by their figures, and added only audits and missing fallbacks."""

    def factors_of(self, invoice: Invoice) -> FactorSet:
        kept = [factor for factor in invoice.factors.factors if not factor.locked]
        had = {(factor.source, factor.office_id) for factor in kept if factor.kind == "piu"}
        added = []
        for factor in self._on_file(invoice.period, self.reports).factors:
            is_fallback = factor.kind == "piu" and factor.source in FALLBACKS
            is_new = (factor.source, factor.office_id) not in had
            if factor.locked or (is_fallback and is_new):
                added.append(factor)
        return FactorSet((*kept, *added))


class _Comparison:
    """All that is owed under this release, less the corrections that the last one was about to bill."""

    def __init__(self, account: Account, bills: list[Invoice], *, is_from_0_2: bool) -> None:
        self.account = account
        self.bills = bills
        self.last = bills[-1]
        self.old_facts = _FactsOf02 if is_from_0_2 else AccountFacts
        self.is_from_0_2 = is_from_0_2

    def variances(self) -> Iterator[Variance]:
        owed, obstacles = self._owed_now()
        for invoice in self.bills:
            if invoice.pk in obstacles:
                cause = f"It cannot be priced, so the next bill is held. {obstacles[invoice.pk]}"
                yield Variance(invoice=invoice, lines=(), amount=ZERO, cause=cause)
            elif lines := self._set_aside(invoice, owed.get(invoice.pk, [])):
                yield self._variance(invoice, lines)
        yield from self._late_charges()

    def _owed_now(self) -> tuple[dict[int, list[Line]], dict[int, str]]:
        owed = {}
        obstacles = {}
        with calls_as_owned(self.account):
            true_up = TrueUp(AccountFacts(self.account), self.bills)
            for invoice in self.bills:
                try:
                    book = true_up.source.book(self.last.start_date)
                    if invoice.start_date >= limitation_cutoff(book, self.last.mailed_date):
                        owed[invoice.pk] = true_up.corrections(invoice, true_up.facts_of(invoice))
                except Missing as missing:
                    obstacles[invoice.pk] = str(missing)
        return owed, obstacles

    def _set_aside(self, invoice: Invoice, owed: list[Line]) -> list[Line]:
        """The part of what is `owed` that the last release would not have billed."""
        if not owed:
            return []
        try:
            due = self._already_due(invoice)
        except Missing:
            due = []
        due_by_key = amounts_by_key(due)
        differences = []
        for line in owed:
            already_due = due_by_key.pop(line.key, ZERO)
            differences.append(replace(line, amount=line.amount - already_due))
        for line in due:
            if line.key in due_by_key:  # It was due under the last release, and is not owed under this one.
                differences.append(replace(line, amount=-due_by_key.pop(line.key)))
        return [line for line in differences if line.amount]

    def _already_due(self, invoice: Invoice) -> list[Line]:
        """What late calls, and the changes on record since the last bill, had made due. With its tax."""
        repriced = [
            replace(line, amount=-line.amount)
            for line in self._charges(self._as_last_billed, invoice)
            if not self._causes.of(invoice, line)
        ]
        due = [*self._charges(self._as_of_today, invoice), *repriced]
        billed = [line for lines in self._as_of_today.billed(invoice).values() for line in lines]
        charged = [line for line in billed if line.section != Section.TAXES]
        taxes = self._as_of_today.taxes_on(invoice.bill_date)
        due += tax_lines(taxes, [*charged, *due])
        return due + [replace(line, amount=-line.amount) for line in tax_lines(taxes, charged)]

    def _charges(self, true_up: TrueUp, invoice: Invoice) -> list[Line]:
        facts = true_up.facts_of(invoice)
        if self.is_from_0_2:
            facts = BillFacts(facts.period, facts.taxes)
        return [line for line in true_up.corrections(invoice, facts) if line.section != Section.TAXES]

    @cached_property
    def _as_of_today(self) -> TrueUp:
        return TrueUp(self.old_facts(self.account), self.bills)

    @cached_property
    def _as_last_billed(self) -> TrueUp:
        return TrueUp(self.old_facts(self.account, through_batch=self.last.usage_batch), self.bills)

    @cached_property
    def _causes(self) -> Causes:
        ignored = NOT_TRUED_UP_BY_0_2 if self.is_from_0_2 else ()
        among = [priced for priced in PRICED if priced is AUDITS or priced.model not in ignored]
        assert self.last.issued_at
        return Causes(self.account, since=self.last.issued_at, among=among)

    def _variance(self, invoice: Invoice, lines: list[Line]) -> Variance:
        amount = total(line.amount for line in lines)
        variance = Variance(invoice=invoice, lines=tuple(lines), amount=amount)
        if all(line.section == Section.TAXES and abs(line.amount) <= ROUNDING for line in lines):
            variance.cause = "Its tax was rounded together with that of adjustments."
            variance.state = Variance.State.LEFT
            return variance
        assert invoice.issued_at
        edits = [priced for priced in PRICED if priced.model is not Variance]
        since_billed = Causes(self.account, since=invoice.issued_at, among=edits)
        causes = {cause for line in lines for cause in since_billed.of(invoice, line)}
        if any(line.key.startswith(GRANT_KEY) for line in lines):
            variance.cause = "A dispute and a correction credit the same charges."
        elif causes:
            variance.cause = f"On record since it was issued: {', '.join(sorted(causes))}."
        else:
            variance.cause = "This release prices the same facts differently."
        return variance

    def _late_charges(self) -> Iterator[Variance]:
        """Release 0.2 counted a credit from the bill that carried it, and so charged interest on errors."""
        if not self.is_from_0_2:
            return
        true_up = TrueUp(AccountFacts(self.account), self.bills)
        try:
            cutoff = limitation_cutoff(true_up.source.book(self.last.start_date), self.last.mailed_date)
            now = true_up.late_charges(self.last.bill_date, true_up.pending(cutoff))
            before = LateCharges(self.account, self.bills).lines_with_errors(self.last.bill_date)
        except Missing:
            return  # Its bills are listed as ones that cannot be priced.
        by_key = {line.key: line for line in (*before, *now)}
        invoices = {bill.pk: bill for bill in self.bills}
        differences = amounts_by_key([*now, *(replace(line, amount=-line.amount) for line in before)])
        for key, amount in differences.items():
            if amount:
                line = replace(by_key[key], amount=amount)
                yield Variance(
                    invoice=invoices.get(line.corrects_id or 0, self.last),
                    lines=(line,),
                    amount=amount,
                    cause="Late charges were billed on an amount that was later credited as an error.",
                )
