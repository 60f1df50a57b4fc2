"""Correcting a billed period: what is owed now, less what has been billed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from accesstariff.core.money import ZERO, dollars, total
from billing.rating.lines import Line, Section, Step


def adjustments(
    owed: Iterable[Line], billed: Iterable[Line], *, invoice_id: int, name: str
) -> Iterator[Line]:
    """`billed` holds the invoice's own charges and every adjustment to them so far."""
    owed_by_key = {line.key: line for line in owed}
    billed_by_key: dict[str, list[Line]] = defaultdict(list)
    for line in billed:
        billed_by_key[line.key].append(line)
    for key in owed_by_key | billed_by_key:
        now, before = owed_by_key.get(key), billed_by_key[key]
        amount, already = now.amount if now else ZERO, total(line.amount for line in before)
        if amount == already:
            continue
        model = now or before[-1]
        added = _added_quantity(now, before)
        difference = (
            f"{dollars(amount)} owed − {dollars(already)} already billed = {dollars(amount - already)}"
        )
        why = now.steps if now else (Step("Charge", "This charge is no longer owed."),)
        yield replace(
            model,
            section=Section.ADJUSTMENTS,
            heading=f"{name}: {model.heading.removeprefix(f'{name}: ')}",
            amount=amount - already,
            quantity=added,
            steps=(*why, Step("Adjustment", difference)),
            corrects_id=invoice_id,
        )


def _added_quantity(now: Line | None, before: list[Line]) -> Decimal | None:
    """The change in quantity, where nothing else has changed."""
    lines = [*before, *([now] if now else [])]
    if len({(line.price, line.multiplier) for line in lines}) > 1 or any(x.quantity is None for x in lines):
        return None
    return ((now and now.quantity) or ZERO) - total(line.quantity or ZERO for line in before)
