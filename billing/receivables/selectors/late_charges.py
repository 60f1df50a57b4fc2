"""The late charges on an account's bills: all interest accrued, less what has been billed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, cached_property, partial

from accesstariff.core.values.money import ZERO, dollars, total
from billing.invoices.models import Invoice
from billing.rating.corrections import amounts_by_key
from billing.rating.lines import Line, Section, Step
from billing.receivables.rules.disputes import DisputeRules
from billing.receivables.rules.errors import Correction, Overbilled, errors_moved
from billing.receivables.rules.interest import at_least, late_interest, lawful_factor
from billing.receivables.rules.late_charges import overdue
from billing.receivables.rules.settlement import Debt
from billing.receivables.selectors.position import Books, Ledgers, LineSum
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import LateChargeTerms

KEY = "late|"


class LateCharges:
    """`earlier` holds the account's bills, oldest first, and among them any drafts.

    A preview asks `with_later_reversals`, to see what an entry reversed today does to the last bill's.
    Accounts that are billed together share `ledgers`, and find their tariffs' terms through `books`.
    """

    def __init__(
        self,
        account: Account,
        earlier: Sequence[Invoice],
        *,
        with_later_reversals: bool = False,
        ledgers: Ledgers | None = None,
        books: Callable[[Account, date], RateBook] = account_book,
    ) -> None:
        self.account = account
        self.earlier = earlier
        self._with_later_reversals = with_later_reversals
        self._ledgers = ledgers or Ledgers([account])
        self._rate_book = cache(partial(books, account))

    def lines(
        self, day: date, corrections: Iterable[Line], overbilled: Overbilled, waived: Iterable[Line]
    ) -> list[Line]:
        """For a bill of that day, which carries `corrections`. An amount billed in error bears no interest.

        `waived` are differences that an upgrade found, and that staff have not chosen to bill.
        """
        left_out = amounts_by_key(waived)
        moves = errors_moved([*self._corrections, *_netted(None, corrections)], overbilled)
        if not moves:
            lines = list(self._differences(self._books, day, left_out))
            amounts = [row.amount for row in self._late_charges_billed]
            amounts += [line.amount for line in lines]
            if all(amount >= 0 for amount in amounts):
                return lines  # Nothing has been credited, so the books need no restating.
        return list(self._differences(self._without_errors(day, moves), day, left_out))

    def lines_with_errors(self, day: date) -> list[Line]:
        """As they would be if each credit counted only from the bill that carried it."""
        return list(self._differences(self._books, day, {}))

    def _differences(self, books: Books, day: date, waived: dict[str, Decimal]) -> Iterator[Line]:
        """A line for each bill whose interest differs from what has been billed for it."""
        billed: dict[str, Decimal] = defaultdict(lambda: ZERO)
        for row in self._late_charges_billed:
            billed[row.key] += row.amount
        for key, parts in _bills(books, day).items():
            already = billed.pop(key, ZERO)
            was_paid_on_time = all(part.was_paid_by(parts[0].due_date) for part in parts)
            if already or not was_paid_on_time:
                accrued = self._accrued(key, parts, day)
                left_out = waived.get(key, ZERO)
                if accrued.amount != already + left_out:
                    yield _less_billed(accrued, already, left_out)
        # An opening invoice that has been reversed takes its late charges with it.
        for key, already in sorted(billed.items()):
            if already:
                words = "Late charge on a bill that was withdrawn"
                yield _less_billed(Line(Section.LATE_CHARGES, key, "", words, ZERO, ()), already, ZERO)

    def _accrued(self, key: str, parts: list[Debt], day: date) -> Line:
        """All the interest on one bill, billed or not."""
        bill_date = parts[0].bill_date
        due = parts[0].due_date
        book = self._rate_book(bill_date)
        terms = book.terms(LateChargeTerms, due)
        stretches = list(overdue(parts, DisputeRules(book, due), since=self.account.start_date, day=day))
        invoice = next((each for each in self.earlier if key == f"{KEY}{each.pk}"), None)
        steps = [Step("Due date", str(due))]
        if invoice:
            owed = total(part.unpaid + total(credit.amount for credit in part.paid) for part in parts)
            error = invoice.total - invoice.late_charges - owed
            if error > 0:
                steps.append(Step("Billed in error", f"{dollars(error)} of it bears no late charge."))
        accrued = ZERO
        if terms and stretches:
            state = self.account.carrier.state
            factor = lawful_factor(book, terms, due, self._ledgers.legal_maximum(state))
            if factor != book.daily_factor(terms, due):
                steps.append(Step("Factor", f"The legal maximum in {state} is below the tariff's."))
            for label, amount, after, through in stretches:
                accrual = late_interest(amount, factor, after, through, terms)
                accrued += accrual.amount
                steps.append(Step(label, accrual.words))
            if minimum := at_least(accrued, terms):
                accrued = minimum.amount
                steps.append(Step("Minimum", minimum.words))
        citation = book.cite(LateChargeTerms, due) if terms else None
        return Line(
            section=Section.LATE_CHARGES,
            key=key,
            heading="",
            description=f"Late charge on the bill of {bill_date}, due {due}",
            amount=accrued,
            steps=tuple(steps),
            citation=citation.sheet if citation else "",
            revision_id=citation.revision_id if citation else None,
            corrects_id=invoice.pk if invoice else None,
        )

    def _without_errors(self, day: date, moves: dict[int | None, Decimal]) -> Books:
        """The books as they would stand if no bill had charged what has since been credited."""
        books = replace(self._books, entries=self._books.standing(day))
        invoices: list[Invoice] = []
        billed = ZERO
        rightly_billed = ZERO
        for invoice in self.earlier:
            # Late charges on the error were an error too, and payments that went to them belong elsewhere.
            billed += invoice.late_charges
            late_charges = ZERO
            if billed != rightly_billed:
                bills = _bills(replace(books, invoices=invoices), invoice.bill_date)
                accrued = total(self._accrued(*bill, invoice.bill_date).amount for bill in bills.items())
                late_charges = min(billed, accrued) - rightly_billed
            rightly_billed += late_charges
            restated = copy(invoice)
            restated.total += moves.get(invoice.pk, ZERO) - invoice.late_charges
            restated.late_charges = ZERO
            invoices.append(restated)
            _add_late_charges(invoices, late_charges)
        return replace(books, invoices=invoices)

    @cached_property
    def _books(self) -> Books:
        books = self._ledgers.books(self.account, self.earlier)
        return replace(books, entries=books.standing(date.max)) if self._with_later_reversals else books

    @cached_property
    def _late_charges_billed(self) -> list[LineSum]:
        sums = [row for invoice in self.earlier for row in self._ledgers.line_sums(invoice)]
        return [row for row in sums if row.section == Section.LATE_CHARGES]

    @cached_property
    def _corrections(self) -> list[Correction]:
        """Those that earlier bills carry, oldest first."""
        corrections = []
        for invoice in self.earlier:
            sums = [row for row in self._ledgers.line_sums(invoice) if row.section != Section.LATE_CHARGES]
            corrections += _netted(invoice.pk, sums)
        return corrections


def _add_late_charges(invoices: list[Invoice], amount: Decimal) -> None:
    """Add to the last invoice's late charges. A credit comes off the latest invoices that have any."""
    for invoice in reversed(invoices):
        part = max(amount, -invoice.late_charges)
        invoice.late_charges += part
        invoice.total += part
        amount -= part


def _bills(books: Books, day: date) -> dict[str, list[Debt]]:
    """The parts of each bill that can bear interest, by the key of its late charge."""
    bills: dict[str, list[Debt]] = {}
    for debt in books.on(day).debts:
        if not (debt.is_late_charge or debt.is_refund):
            bills.setdefault(f"{KEY}{debt.key}", []).append(debt)
    return bills


def _netted(bill_id: int | None, lines: Iterable[Line | LineSum]) -> list[Correction]:
    """One correction for each bill that the lines correct. The bill being drafted has no id."""
    sums: dict[int, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        if line.corrects_id:
            sums[line.corrects_id] += line.amount
    return [Correction(bill_id, corrects_id, amount) for corrects_id, amount in sums.items()]


def _less_billed(accrued: Line, already: Decimal, left_out: Decimal) -> Line:
    amount = accrued.amount - already - left_out
    words = f"{dollars(accrued.amount)} accrued − {dollars(already)} already billed"
    if left_out:
        words += f" − {dollars(left_out)} found by an upgrade and not billed"
    return replace(
        accrued, amount=amount, steps=(*accrued.steps, Step("Late charge", f"{words} = {dollars(amount)}"))
    )
