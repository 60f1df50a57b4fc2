"""A customer's sheet of claims, with our answers beside them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Prefetch

from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.values import cells
from accesstariff.core.values.money import ZERO, total
from billing.receivables.models import Dispute, Entry, Kind
from billing.receivables.models.disputes import ClaimRow, ClaimSheet

ANSWERS = ["Our answer", "Amount granted", "Amount denied", "Interest credited", "Answered on", "Our reasons"]


@dataclass(frozen=True)
class Answer:
    row: int
    outcome: str
    granted: Decimal | None = None
    denied: Decimal | None = None
    interest: Decimal | None = None
    day: date | None = None
    reasons: str = ""
    dispute_id: int | None = None

    @property
    def cells(self) -> list[Any]:
        return [self.outcome.capitalize(), self.granted, self.denied, self.interest, self.day, self.reasons]


@dataclass
class ReasonTotal:
    code: str
    count: int = 0
    claimed: Decimal = ZERO
    open: Decimal = ZERO
    granted: Decimal = ZERO


def sheet_rows(sheet: ClaimSheet) -> list[ClaimRow]:
    interest = Entry.objects.standing().filter(kind=Kind.REFUND_INTEREST)
    rows = sheet.rows.select_related("dispute__bill", "dispute__account")
    return list(rows.prefetch_related(Prefetch("dispute__entries", interest, to_attr="interest_entries")))


def row_answer(row: ClaimRow) -> Answer:
    """For one of `sheet_rows`."""
    dispute = row.dispute
    if dispute is None:
        return Answer(row.number, "not accepted", reasons=row.fault)
    if dispute.decided_date is None:
        reasons = "" if dispute.withdrawn_date else dispute.reply
        day = dispute.withdrawn_date or dispute.replied_date
        return Answer(row.number, dispute.outcome, day=day, reasons=reasons, dispute_id=dispute.pk)
    return Answer(
        row.number,
        dispute.outcome,
        granted=dispute.granted,
        denied=dispute.amount - dispute.granted,
        interest=total(entry.amount for entry in vars(dispute)["interest_entries"]),
        day=dispute.decided_date,
        reasons=dispute.decision,
        dispute_id=dispute.pk,
    )


def reason_totals(disputes: Iterable[Dispute]) -> list[ReasonTotal]:
    totals: dict[str, ReasonTotal] = {}
    for dispute in disputes:
        if not dispute.withdrawn_date:
            own = totals.setdefault(dispute.reason_code, ReasonTotal(dispute.reason_code))
            own.count += 1
            own.claimed += dispute.amount
            own.open += ZERO if dispute.decided_date else dispute.amount
            own.granted += dispute.granted
    return sorted(totals.values(), key=lambda each: (-each.claimed, each.code))


def sheet_answered(sheet: ClaimSheet) -> Worksheet:
    """Their rows and columns in their order, and then ours."""
    answers = {row.number: row_answer(row).cells for row in sheet_rows(sheet)}
    width = max(map(len, sheet.lines))
    lines = [[*line, *[""] * (width - len(line))] for line in sheet.lines]
    header = lines[sheet.header_row - 1] if sheet.header_row else [""] * width
    # A sheet may come again with our earlier answers on it.
    theirs = [at for at, heading in enumerate(header) if heading not in ANSWERS]
    answered: list[list[Any]] = [] if sheet.header_row else [[*header, *ANSWERS]]
    for number, line in enumerate(lines, 1):
        if number <= sheet.header_row:
            answered.append([*(line[at] for at in theirs), *(ANSWERS if number == sheet.header_row else [])])
        else:
            typed = [_typed(line[at], is_amount=at == sheet.amount_column) for at in theirs]
            answered.append([*typed, *answers.get(number, [])])
    return Worksheet("Claims", answered[0], answered[1:])


def _typed(text: str, *, is_amount: bool) -> Any:
    """Amounts and dates go back as such, so that they add up and sort. Codes stay text."""
    with suppress(ValueError):
        if is_amount:
            return cells.money(text)
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return cells.day(text)
    return text or None
