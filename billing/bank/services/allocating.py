"""Keeping a credit in step with the ledger. Callers hold `records_locked`."""

from collections.abc import Sequence
from uuid import uuid4

from django.db.models import Q

from accesstariff.core.values.money import total
from billing.bank.models import Allocation, Credit
from billing.bank.services.movements import movements_post, posted_late_on
from billing.receivables.models import Entry, Kind
from billing.receivables.services.ledger import Part, accounts_lock, entries_post_by_account, reversal_of
from carriers.directory.models import User

Status = Credit.Status
PRESENTED_AGAIN = "What it was taken to repeat has been returned. This may be that money, presented again."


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
    credit.allocations.filter(Q(was_keyed=True) | Q(entry__reversal__is_returned=True)).delete()
    made.delete()
    accounts_lock(entry.account for entry in entries)
    entries_post_by_account([reversal_of(entry, entry.entry_date, reason) for entry in entries], user)


def credit_restate(credit: Credit, note: str = "", status: str = "") -> None:
    """Work out what is unassigned, and save. Without `status`, the ledger decides that too."""
    was_returned = credit.status == Status.RETURNED
    entries = [each.entry for each in credit.allocations.select_related("entry__reversal")]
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
        # A return is often dated when staff heard of it, so any later report may be a second try.
        for later in credit.duplicates.filter(received_date__gt=credit.received_date):
            later.same_as = None
            credit_restate(later, PRESENTED_AGAIN)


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
        came_later = allocation.credit.received_date > sequel.entry_date
        if sequel.is_returned and allocation.was_keyed and came_later:
            allocation.delete()  # The bank cannot have taken back what had not come yet.
            notes[allocation.credit] = PRESENTED_AGAIN
    for credit, note in notes.items():
        credit_restate(credit, note)
