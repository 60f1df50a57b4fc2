"""What a clerk decides about a credit, and how each decision is taken back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.db.records import visible
from accesstariff.core.db.writes import records_locked
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars, total
from billing.bank.models import Credit, ReturnedItem
from billing.bank.rules.sameness import Likeness
from billing.bank.selectors.credits import returnable
from billing.bank.selectors.doubts import check_doubts
from billing.bank.selectors.returns import taken_back_before
from billing.bank.selectors.twins import sums_like, twins
from billing.bank.services.allocating import allocations_undo, credit_restate, entries_allocate, parts_post
from billing.bank.services.matching import advice_share, duplicate_mark
from billing.receivables.models import Entry, Kind
from billing.receivables.rules.questions import ask_first
from billing.receivables.selectors.doubts import reference_doubts
from billing.receivables.services.ledger import Part, entries_reverse, required_reason
from carriers.directory.models import User

Status = Credit.Status


def credit_assign(
    *, credit: Credit, parts: Sequence[Part], confirmed: bool = False, user: User | None = None
) -> Credit:
    """Pay accounts and invoices from an unidentified credit, as of the day it was received.

    Refuses more than is unassigned. Asks first if the money may be recorded already.
    """
    with _deciding(credit, Status.UNIDENTIFIED):
        amount = total(part.amount for part in parts)
        if not parts or min(part.amount for part in parts) <= 0:
            raise Refusal("Give an amount above zero for each account or invoice.")
        if amount > credit.unassigned:
            raise Refusal(
                f"The parts add up to {dollars(amount)}, and {dollars(credit.unassigned)} is unassigned."
            )
        ask_first(_doubts(credit, parts, user), confirmed=confirmed)
        parts_post(credit, parts, user)
        credit_restate(credit, "Assigned by staff.")
    return credit


def credit_disown(*, credit: Credit, reason: str, user: User | None = None) -> Credit:
    """Mark what is unassigned as not ours, such as the bank's interest. It leaves the journal."""
    with _deciding(credit, Status.UNIDENTIFIED):
        if credit.unassigned < 0:
            raise Refusal("The ledger has more than the bank received. Correct the payment instead.")
        credit_restate(credit, required_reason(reason), Status.NOT_OURS)
    return credit


def credit_mark_recorded(
    *,
    credit: Credit,
    same_as: Credit | None = None,
    payment: Entry | None = None,
    reason: str = "",
    user: User | None = None,
) -> Credit:
    """Say that the money is recorded already: as another credit, as a keyed payment, or as `reason` tells."""
    with _deciding(credit, Status.UNIDENTIFIED):
        chosen = same_as or payment
        twin = next(
            (each for each in twins(credit) if chosen and chosen in (each.credit, *each.entries)), None
        )
        if chosen and not (twin and twin.is_visible(user)):
            raise Refusal(f"{chosen} cannot be the same money, or is accounted for already.")
        if twin and twin.went_back_before(credit):
            raise Refusal(f"This came after that was returned, on {twin.returned_date}. It is new money.")
        if twin and twin.entries:
            entries_allocate(credit, twin.entries, were_keyed=True)
            credit_restate(credit, reason or "Staff had keyed it already.")
        elif credit.unassigned != credit.amount:
            raise Refusal("Part of this credit is assigned. Undo that first.")
        elif twin and twin.credit:
            duplicate_mark(credit, twin.credit, reason or "Staff found it in another file.")
            advice_share(credit, twin.credit, user)
        else:
            duplicate_mark(credit, None, required_reason(reason))
    return credit


def credit_return(*, credit: Credit, day: date, reason: str, user: User | None = None) -> Credit:
    """The bank took the credit back. Its payments are reversed, and late charges run as if it never came."""
    refuse_unless_happened(day, "The date of the return")
    with _deciding(credit, Status.UNIDENTIFIED, Status.APPLIED):
        if day < credit.received_date:
            raise Refusal(f"{day} is before the credit was received, on {credit.received_date}.")
        check_sees_payments(credit, user)
        standing = list(
            Entry.objects.standing().filter(allocation__credit=credit).select_related("allocation")
        )
        if any(entry.kind != Kind.PAYMENT for entry in standing):
            raise Refusal("This credit is a customer's deposit. First reverse that in the ledger.")
        for entry in standing:
            if entry.allocation.was_keyed and (earlier := taken_back_before(credit, entry)):
                raise Refusal(
                    f"The bank took this sum back on {earlier}, before this credit came. "
                    f"Choose Returned by the bank on the payment that was keyed for {entry.entry_date}."
                )
        entries_reverse(entries=standing, day=day, reason=reason, is_returned=True, user=user)
        credit.returned_date = day
        credit_restate(credit, required_reason(reason), Status.RETURNED)
    return credit


def credit_reopen(*, credit: Credit, reason: str, user: User | None = None) -> Credit:
    """Make the credit unidentified again. Payments made from it are reversed, and those that were keyed stay.

    Of a credit that is partly assigned and partly not ours, only the second is taken back.
    """
    reason = required_reason(reason)
    with _deciding(credit, *set(Status) - {Status.BACKED_OUT, Status.EXPECTED}):
        refuse_unless_happened(credit.received_date, "The day of settlement")
        if credit.status == Status.UNIDENTIFIED and credit.unassigned == credit.amount:
            raise Refusal(f"{credit} is unidentified already.")
        if credit.status != Status.NOT_OURS:
            check_sees_payments(credit, user)
            allocations_undo(credit, reason, user)
        returns_reopen(credit)
        credit.same_as = None
        credit.returned_date = None
        credit_restate(credit, reason)
    return credit


def return_decide(
    *, item: ReturnedItem, credit: Credit | None = None, reason: str = "", user: User | None = None
) -> ReturnedItem:
    """Say which credit the bank took back, which returns it. With none, give the reason for leaving it."""
    with records_locked():
        item.refresh_from_db()
        if not item.is_open:
            raise Refusal(f"{item} has been decided already.")
        if credit:
            credits, _ = returnable(item, user)
            if not credits.filter(pk=credit.pk).exists():
                raise Refusal(f"{credit} cannot be what the bank took back.")
            reason = reason.strip() or f"Returned by the bank, in {item.file}."
            credit.refresh_from_db()
            if credit.status == Status.DUPLICATE:  # of its own second presentation, which stands
                credit.same_as = None
                credit_restate(credit, reason)
            if credit.status not in (Status.RETURNED, Status.NOT_OURS):
                credit_return(credit=credit, day=item.returned_date, reason=reason, user=user)
        item.credit = credit
        item.note = required_reason(reason)
        item.is_open = False
        item.save()
    return item


def return_reopen(*, item: ReturnedItem, user: User | None = None) -> ReturnedItem:
    """Put back an item that was left by mistake. Refuses one that has returned a credit."""
    with records_locked():
        item.refresh_from_db()
        if item.file.backed_out_at:
            raise Refusal(f"{item.file} is backed out.")
        if item.credit and item.credit.status == Status.RETURNED:
            raise Refusal(f"It returned this: {item.credit}. Undo that on the credit's page.")
        _reopen(item)
    return item


def returns_reopen(credit: Credit) -> None:
    for item in credit.returns.filter(file__backed_out_at=None):
        _reopen(item)


def check_sees_payments(credit: Credit, user: User | None) -> None:
    entries = Entry.objects.standing().filter(allocation__credit=credit)
    if visible(entries, user).count() != entries.count():
        raise Refusal(f"{credit} paid a carrier that you do not work for. Ask someone who works for both.")


def _reopen(item: ReturnedItem) -> None:
    item.credit = None
    item.note = ""
    item.is_open = True
    item.save()


@contextmanager
def _deciding(credit: Credit, *statuses: str) -> Iterator[None]:
    """Read the credit again under the lock, since a colleague may have decided first."""
    with records_locked():
        credit.refresh_from_db()
        if credit.status not in statuses:
            raise Refusal(f"{credit} is marked “{credit.get_status_display()}”, so nothing was changed.")
        yield


def _doubts(credit: Credit, parts: Sequence[Part], user: User | None) -> Iterator[str]:
    customers = {part.account.customer_id for part in parts}
    for twin in twins(credit):
        if twin.went_back_before(credit):
            continue
        payers = {entry.account.customer_id for entry in twin.entries}
        if twin.credit or payers & customers or twin.likeness == Likeness.SAME:
            other = twin if twin.is_visible(user) else "a payment to another carrier"
            yield f"This may be the same money: {other}."
    yield from check_doubts(credit, parts, user)
    yield from sums_like(credit, user)
    carrier = credit.file.carrier
    for part in parts:
        yield from reference_doubts(Entry(**part._asdict(), recorded_by=user))
        if carrier and part.account.carrier_id != carrier.pk:
            yield f"The money came to {carrier}, and {part.account.number} is another carrier's account."
