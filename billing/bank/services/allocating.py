"""Keeping a credit in step with the ledger. Callers hold `records_locked`."""

from collections.abc import Sequence
from uuid import uuid4

from accesstariff.core.values.money import total
from billing.bank.models import Allocation, Credit
from billing.bank.rules.sameness import NEAR_DAYS
from billing.bank.selectors.returns import reports_after_return, taken_back_before
from billing.bank.services.movements import movements_post, posted_late_on
from billing.receivables.models import Entry, Kind
from billing.receivables.services.ledger import Part, accounts_lock, entries_post_by_account, reversal_of
from carriers.directory.models import User

Status = Credit.Status
PRESENTED_AGAIN = "An earlier payment like it was returned. This may be the same check, presented again."


def parts_post(credit: Credit, parts: Sequence[Part], user: User | None) -> list[Entry]:
    """Enter payments on the day that the credit was received. Together they are one check."""
    accounts_lock(part.account for part in parts)
    earlier = credit.allocations.filter(was_keyed=False).values_list("entry__receipt", flat=True).first()
    check = {
        "kind": Kind.PAYMENT,
        "entry_date": credit.received_date,
        "posting_date": max(credit.received_date, posted_late_on(credit)),  # at the earliest
        "check_number": credit.check_number,
        "receipt": earlier or uuid4(),
    }
    entries = entries_post_by_account([Entry(**check, **part._asdict()) for part in parts], user)
    entries_allocate(credit, entries)
    return entries


def entries_allocate(credit: Credit, entries: Sequence[Entry], *, were_keyed: bool = False) -> None:
    Allocation.objects.bulk_create(
        Allocation(credit=credit, entry=each, was_keyed=were_keyed) for each in entries
    )


def allocations_undo(credit: Credit, reason: str, user: User | None) -> None:
    """Reverse the payments made from the credit, each on its own date. Those that staff keyed stay."""
    made = credit.allocations.filter(was_keyed=False, entry__reversal=None).select_related("entry__account")
    entries = [each.entry for each in made]
    credit.allocations.filter(was_keyed=True).delete()
    # With no allocation, a returned payment would count in the day's deposit as one that staff keyed.
    credit.allocations.filter(entry__reversal__is_returned=True).update(is_undone=True)
    made.delete()
    accounts_lock(entry.account for entry in entries)
    entries_post_by_account([reversal_of(entry, entry.entry_date, reason) for entry in entries], user)


def credit_restate(credit: Credit, note: str = "", status: str = "") -> None:
    """Work out what is unassigned, and save. Without `status`, the ledger decides that too."""
    was_returned = credit.status == Status.RETURNED
    allocations = credit.allocations.filter(is_undone=False).select_related("entry__reversal")
    entries = [each.entry for each in allocations]
    returned = [entry for entry in entries if hasattr(entry, "reversal") and entry.reversal.is_returned]
    standing = [entry for entry in entries if not hasattr(entry, "reversal")]
    credit.unassigned = credit.amount - total(entry.amount for entry in (*standing, *returned))
    if status:
        credit.status = status
    elif returned and not standing:
        credit.status = Status.RETURNED
        credit.returned_date = returned[0].reversal.entry_date
    else:
        credit.status = Status.UNIDENTIFIED if credit.unassigned else Status.APPLIED
    credit.note = credit._change_reason = note  # type: ignore[attr-defined]
    credit.save()
    movements_post(credit)
    if credit.status == Status.RETURNED and not was_returned:
        _later_reports_release(credit)


def _later_reports_release(returned: Credit) -> None:
    """What seemed to repeat it may be its second presentation, which several files can report in turn."""
    waiting = None
    for report in reports_after_return(returned):
        if waiting and (report.received_date - waiting.received_date).days <= NEAR_DAYS:
            report.same_as = waiting
            credit_restate(report, report.note, Status.DUPLICATE)
        else:
            waiting = report
            report.same_as = None
            credit_restate(report, PRESENTED_AGAIN)


def allocations_follow(entries: Sequence[Entry]) -> None:
    """A credit follows its payments when they are corrected, reversed or returned from the ledger's pages."""
    sequels = {entry.reverses_id: entry for entry in entries if entry.reverses_id}
    sequels |= {entry.replaces_id: entry for entry in entries if entry.replaces_id}
    notes = {}
    for allocation in Allocation.objects.filter(entry__in=list(sequels)).select_related("credit"):
        sequel = sequels[allocation.entry_id]
        if sequel.replaces_id:
            entries_allocate(allocation.credit, [sequel], were_keyed=allocation.was_keyed)
        what = "corrected" if sequel.replaces_id else "returned" if sequel.is_returned else "reversed"
        notes[allocation.credit] = f"Its payment was {what} in the ledger: {sequel.reason}"
        if sequel.is_returned and allocation.was_keyed and _came_later(allocation, sequel):
            allocation.delete()  # The bank cannot have taken back what had not come yet.
            notes[allocation.credit] = PRESENTED_AGAIN
    for credit, note in notes.items():
        credit_restate(credit, note)


def _came_later(allocation: Allocation, reversal: Entry) -> bool:
    credit = allocation.credit
    return credit.received_date > reversal.entry_date or bool(taken_back_before(credit, allocation.entry))
