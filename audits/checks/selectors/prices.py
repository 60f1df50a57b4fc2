"""Pricing billed periods again, and telling a difference that awaits a bill from one that has no cause."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, cached_property

from accesstariff.core.values.errors import Missing
from accesstariff.core.values.money import dollars, total
from accesstariff.core.values.words import counted
from audits.checks.models.findings import Finding
from billing.corrections.selectors.causes import Causes
from billing.corrections.selectors.priced import CALLS
from billing.invoices.models import Invoice
from billing.rating.lines import Line
from billing.runs.models import Variance
from billing.runs.selectors.facts import AccountFacts
from billing.runs.selectors.true_up import TrueUp, limitation_cutoff
from billing.usage.selectors import latest_batch
from carriers.accounts.models import Account


class Repricing:
    """`bills` holds all of the account's issued bills, oldest first."""

    def __init__(self, account: Account, bills: list[Invoice], today: date) -> None:
        self.bills = bills
        self.today = today
        self._true_up = cache(lambda batch: TrueUp(AccountFacts(account, through_batch=batch), bills))
        self._causes = cache(lambda bill: Causes(account, since=bill.issued_at))
        self._batch = latest_batch()

    def findings(self, invoice: Invoice) -> Iterator[Finding]:
        try:
            yield from self._compare(invoice)
        except Missing as missing:
            is_explained = bool(self._causes(self.bills[-1]).of(invoice))
            yield Finding.on(invoice, "price", f"It cannot be priced. {missing}", is_explained=is_explained)
        for variance in self._undecided:
            if variance.invoice_id == invoice.pk:
                message = (
                    f"An upgrade found a difference of {dollars(variance.amount)}, which awaits a decision."
                )
                link = variance.get_absolute_url()
                yield Finding("price", invoice.number, message, link, variance.amount, is_explained=True)

    @cached_property
    def _undecided(self) -> list[Variance]:
        return list(Variance.objects.filter(invoice__in=self.bills, state=Variance.State.WAITING))

    def _compare(self, invoice: Invoice) -> Iterator[Finding]:
        owed = self._owed(invoice, self._batch)
        if not owed:
            return
        # Each bill adjusts the periods before it. So with the calls that the last such bill saw, only a
        # recorded change since then can leave a difference. That keeps late calls from hiding an error.
        adjusting = (bill for bill in reversed(self.bills) if self._reaches(invoice, bill.mailed_date))
        last = next(adjusting, invoice)
        without_late_calls = self._owed(invoice, last.usage_batch)
        causes = self._causes(last)
        unexplained = [line for line in without_late_calls if not causes.of(invoice, line)]
        if unexplained:
            first = unexplained[0]
            message = (
                f"Nothing explains a difference in {counted(len(unexplained), 'line')}. The first is "
                f"{first.description} ({first.heading}), {_direction([first])}."
            )
            yield Finding.on(invoice, "price", message, amount=total(x.amount for x in unexplained))
            return
        named = {cause for line in without_late_calls for cause in causes.of(invoice, line)}
        if owed != without_late_calls:
            named.add(CALLS.cause)
        can_be_adjusted = self._reaches(invoice, self.today)
        outlook = "The next bill adjusts it." if can_be_adjusted else "It is too old to adjust."
        reasons = " and ".join(sorted(named))
        message = f"It is {_direction(owed)} because of {reasons} since the last bill. {outlook}"
        yield Finding.on(invoice, "price", message, amount=total(x.amount for x in owed), is_explained=True)

    def _owed(self, invoice: Invoice, batch: int) -> list[Line]:
        true_up = self._true_up(batch)
        facts = true_up.facts_of(invoice, not_before=self._cutoff(invoice, invoice.mailed_date))
        return true_up.corrections(invoice, facts)

    def _reaches(self, invoice: Invoice, mailed: date) -> bool:
        """Whether a bill that is mailed on that day may still adjust the invoice."""
        return invoice.start_date >= self._cutoff(invoice, mailed)

    def _cutoff(self, invoice: Invoice, mailed: date) -> date:
        return limitation_cutoff(self._true_up(self._batch).source.book(invoice.start_date), mailed)


def _direction(lines: Sequence[Line]) -> str:
    amount = total(line.amount for line in lines)
    direction = "overbilled" if amount < 0 else "underbilled"
    return f"{direction} by {dollars(abs(amount))}"
