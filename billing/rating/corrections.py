"""Correcting a billed period: what is owed now, less what has been billed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from accesstariff.core.values.money import ZERO, dollars, total
from billing.rating.lines import Line, Section, Step

GRANT_KEY = "dispute|"


class Grant(NamedTuple):
    """What a dispute has credited on a bill. Without `keys`, it concerns the whole bill."""

    dispute_id: int
    amount: Decimal
    keys: tuple[str, ...] = ()


def adjustments(
    owed: Iterable[Line],
    billed: Iterable[Line],
    *,
    invoice_id: int,
    name: str,
    waived: Iterable[Line] = (),
) -> Iterator[Line]:
    """A line for each key at which what is owed differs from what has been billed.

    `billed` holds the invoice's own charges and every adjustment to them so far.
    `waived` are differences that an upgrade found, and that staff have not chosen to bill.
    """
    owed_by_key = {line.key: line for line in owed}
    billed_by_key: dict[str, list[Line]] = defaultdict(list)
    for line in billed:
        billed_by_key[line.key].append(line)
    waived_by_key = amounts_by_key(waived)
    for key in owed_by_key | billed_by_key:
        now = owed_by_key.get(key)
        before = billed_by_key[key]
        amount = now.amount if now else ZERO
        already = total(line.amount for line in before)
        left_out = _still_waived(waived_by_key.get(key, ZERO), owed=amount, billed=already)
        if amount in (already, already + left_out):
            continue
        difference = amount - already - left_out
        arithmetic = f"{dollars(amount)} owed − {dollars(already)} already billed"
        if left_out:
            arithmetic += f" − {dollars(left_out)} found by an upgrade and not billed"
        latest = now or before[-1]
        why = now.steps if now else (Step("Charge", "This charge is no longer owed."),)
        own_heading = latest.heading.removeprefix(name).removeprefix(": ")
        yield replace(
            latest,
            section=Section.TAXES if latest.section == Section.TAXES else Section.ADJUSTMENTS,
            heading=f"{name}: {own_heading}" if own_heading else name,
            amount=difference,
            quantity=None if left_out else _added_quantity(now, before),
            steps=(*why, Step("Adjustment", f"{arithmetic} = {dollars(difference)}")),
            corrects_id=invoice_id,
        )


def _still_waived(waived: Decimal, *, owed: Decimal, billed: Decimal) -> Decimal:
    """A later correction may remove the charge that was waived. It never credits more than was billed."""
    if waived > 0:
        return max(ZERO, min(waived, owed - billed))
    was_owed_at_upgrade = billed + waived != 0
    is_removed_since = was_owed_at_upgrade and owed == 0
    return ZERO if is_removed_since else waived


def amounts_by_key(lines: Iterable[Line]) -> dict[str, Decimal]:
    amounts: dict[str, Decimal] = defaultdict(lambda: ZERO)
    for line in lines:
        amounts[line.key] += line.amount
    return dict(amounts)


def already_credited(
    owed: Sequence[Line], charged: Sequence[Line], grants: Iterable[Grant]
) -> Iterator[Line]:
    """Take back from a correction's credit what a dispute has credited for the same charges.

    `charged` is the most that was billed for the period. A grant beyond the error stays granted.
    """
    excess = amounts_by_key([*charged, *(replace(line, amount=-line.amount) for line in owed)])
    taxes = {line.key for line in (*owed, *charged) if line.section == Section.TAXES}
    error = total(excess.values())
    for grant in grants:
        amount = min(grant.amount, error)
        if grant.keys:
            on_lines = total(excess.get(key, ZERO) for key in grant.keys)
            on_taxes = total(excess[key] for key in taxes.difference(grant.keys))
            amount = min(amount, on_lines + on_taxes) if on_lines > 0 else ZERO
        if amount <= 0:
            continue
        error -= amount
        working = f"A dispute credited {dollars(grant.amount)}, which covers {dollars(amount)} of this error."
        yield Line(
            section=Section.ADJUSTMENTS,
            key=f"{GRANT_KEY}{grant.dispute_id}",
            heading="Disputes",
            description="Already credited in a dispute",
            amount=amount,
            steps=(Step("Dispute", working),),
            origin=("receivables_dispute_change", grant.dispute_id),
        )


def _added_quantity(now: Line | None, before: list[Line]) -> Decimal | None:
    """The change in quantity, where nothing else has changed."""
    lines = [*before, now] if now else before
    prices = {(line.price, line.multiplier) for line in lines}
    if len(prices) > 1 or any(line.quantity is None for line in lines):
        return None
    owed = now.quantity if now and now.quantity else ZERO
    return owed - total(line.quantity or ZERO for line in before)
