"""The days that a tariff gives each side of a dispute, and the interest on a refund."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from accesstariff.core.values.periods import add_months
from billing.receivables.rules.interest import Accrual, YearlyRate, daily_interest, lawful_factor
from billing.receivables.rules.settlement import Credit
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.billing import PaymentTerms
from carriers.tariffs.rules.terms.receivables import DisputeTerms


@dataclass(frozen=True)
class DisputeRules:
    """For one bill. The terms in force on its due date govern it."""

    book: RateBook
    due: date

    @property
    def terms(self) -> DisputeTerms | None:
        return self.book.terms(DisputeTerms, self.due)

    def reply_date(self, received: date) -> date | None:
        if self.terms and self.terms.reply_days:
            return self._working_days_after(received, self.terms.reply_days)
        return None

    def last_day_to_claim(self) -> date | None:
        if self.terms and self.terms.claim_months:
            return add_months(self.due, self.terms.claim_months)
        if self.terms and self.terms.claim_days:
            return self.due + timedelta(self.terms.claim_days)
        return None

    def end_of_grace(self, *, is_timely: bool) -> date:
        """The last day before a disputed amount bears interest.

        A claim `is_timely` if it, and payment of the undisputed part, both came by the due date.
        """
        terms = self.terms
        if terms is None:
            return self.due
        if terms.grace_if_timely and not is_timely:
            return self.due
        if terms.grace_in_working_days:
            return self._working_days_after(self.due, terms.grace_days)
        return self.due + timedelta(terms.grace_days)

    def refund_interest(
        self, paid: list[Credit], *, claimed: date, through: date, maximum: YearlyRate
    ) -> Iterator[Accrual]:
        is_late = claimed > (self.last_day_to_claim() or date.max)
        terms = self.terms
        if terms is None:
            return
        if is_late and not terms.late_claim_earns:
            return
        starts = {"payment": date.min, "claim": claimed, "end of grace": self.end_of_grace(is_timely=True)}
        earliest = starts[terms.interest_from]
        if is_late:
            earliest = max(earliest, claimed)
        for payment in paid:
            after = max(payment.day, earliest)
            if after < through:
                factor = lawful_factor(self.book, terms.interest, self.due, maximum)
                yield daily_interest(payment.amount, factor, after, through)

    def _working_days_after(self, day: date, count: int) -> date:
        return self.book.required(PaymentTerms, self.due).calendar.add_business_days(day, count)
