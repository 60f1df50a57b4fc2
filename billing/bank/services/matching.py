"""What becomes of a credit when no clerk is asked. Callers hold `records_locked`."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import starmap
from typing import Literal

from django.utils import timezone

from accesstariff.core.db.history import acting_as
from accesstariff.core.db.writes import records_locked
from billing.bank.models import Credit
from billing.bank.rules.sameness import Likeness, Report
from billing.bank.selectors.doubts import doubt_about
from billing.bank.selectors.invoices import Named, Owed, named_by, spread
from billing.bank.selectors.twins import Recorded
from billing.bank.services.allocating import credit_restate, entries_allocate, parts_post
from billing.receivables.services.following import ledgers_followed_afterwards
from billing.receivables.services.ledger import accounts_lock
from carriers.directory.models import User

Status = Credit.Status
Outcome = Literal["applied", "unidentified", "duplicates"]


class Matching:
    """Matches `credits` one after another, and reads what they have in common once."""

    def __init__(
        self, credits: Sequence[Credit], user: User | None, reports: dict[int, Report] | None = None
    ) -> None:
        self._user = user
        self._recorded = Recorded(credits, reports)
        self._owed = Owed()

    def match(self, credit: Credit, named: list[Named]) -> Outcome:
        """Recognize a new credit, or apply it as far as it is plain. What is left waits."""
        if original := self._recorded.sent_before(credit):
            self._mark_duplicate(credit, original, "An earlier file has it.")
            return "duplicates"
        likeliest = self._recorded.likeliest(credit, named)
        if likeliest and likeliest.likeness == Likeness.SAME and not credit.hold:
            if likeliest.credit:
                self._mark_duplicate(credit, likeliest.credit, "Another file reports the same money.")
                self.share_advice(credit, likeliest.credit)
            else:
                entries_allocate(credit, likeliest.entries, were_keyed=True)
                credit_restate(credit, "Staff had keyed it already, so it added nothing.")
                self._recorded.note(credit, likeliest.entries)
            return "duplicates"
        if credit.received_date > timezone.localdate():
            credit_restate(credit, "It is applied on the day that it settles.", Status.EXPECTED)
        elif likeliest:
            credit_restate(credit, "It may be money that is recorded already.")
        else:
            self._apply(credit, named)
        self._recorded.note(credit)
        return "applied" if credit.status == Status.APPLIED else "unidentified"

    def share_advice(self, duplicate: Credit, original: Credit) -> None:
        """A statement often lacks the invoices that the ACH or lockbox file names for the same money."""
        is_untouched = original.status == Status.UNIDENTIFIED and not original.allocations.exists()
        named = named_by(duplicate)
        if is_untouched and any(line.account for line in named) and not named_by(original):
            carrier = duplicate.file.carrier_id
            is_plain = carrier == original.file.carrier_id and not duplicate.hold
            if is_plain and not self._recorded.likeliest(original, named):
                self._apply(original, named)
                self._recorded.note(original)

    def _mark_duplicate(self, credit: Credit, original: Credit, note: str) -> None:
        duplicate_mark(credit, original, note)
        self._recorded.note(credit)
        self._recorded.note(original)

    def _apply(self, credit: Credit, named: list[Named]) -> None:
        parts, why_not = spread(credit.amount, named, self._owed)
        if doubt := credit.hold or doubt_about(credit, parts):
            credit_restate(credit, doubt)
        else:
            self._owed.note(parts_post(credit, parts, self._user))
            credit_restate(credit, why_not)


def credits_match(
    credits: Sequence[Credit], user: User | None, reports: dict[int, Report] | None = None
) -> Counter[Outcome]:
    """Match them, and count what became of them. `reports` keeps what was read, for the next file."""
    named = [(credit, named_by(credit)) for credit in credits]
    accounts_lock(line.account for _, lines in named for line in lines if line.account)
    # One that names no invoice fits any twin, and must not take the only one that another fits.
    named.sort(key=lambda pair: not any(line.account for line in pair[1]))
    with ledgers_followed_afterwards():
        return Counter(starmap(Matching(credits, user, reports).match, named))


def credit_match(
    credit: Credit, named: list[Named], user: User | None, reports: dict[int, Report] | None = None
) -> Outcome:
    """`Matching.match`, for a program that has one credit."""
    return Matching([credit], user, reports).match(credit, named)


def duplicate_mark(credit: Credit, original: Credit | None, note: str) -> None:
    credit.same_as = original
    for duplicate in credit.duplicates.all():
        duplicate.same_as = original
        duplicate.save()
    credit_restate(credit, note, Status.DUPLICATE)


def advice_share(duplicate: Credit, original: Credit, user: User | None) -> None:
    """`Matching.share_advice`, for one credit."""
    Matching([original], user).share_advice(duplicate, original)


def expected_credits_match(*, day: date) -> int:
    """Match the credits that came ahead of their day, and have now settled. Returns their number."""
    with records_locked(), acting_as(None):
        due = list(Credit.objects.filter(status=Status.EXPECTED, received_date__lte=day).order_by("pk"))
        credits_match(due, None)
    return len(due)
