"""A lockbox's table, through a column mapping. It has a row for each check, or for each invoice paid."""

import re
from collections.abc import Hashable
from datetime import date
from decimal import Decimal

from accesstariff.core.tables.mapping import Column, Layout, MappedTable
from accesstariff.core.tables.reading import Row
from accesstariff.core.values import cells
from accesstariff.core.values.money import dollars, total
from billing.bank.rules.statements import (
    Advised,
    Movement,
    Statement,
    identifier,
    number_key,
    other_currency,
)

LOCKBOX = Layout(
    "lockbox",
    (
        Column(
            "received", "Received", ("deposit date", "date", "received date", "batch date", "payment date")
        ),
        Column("amount", "Amount", ("check amount", "payment amount", "remit amount"), is_required=True),
        Column("check", "Check number", ("check", "serial", "check serial")),
        Column(
            "payer", "Payer", ("remitter", "remitter name", "payer name", "payor", "customer name", "name")
        ),
        Column("invoice", "Invoice", ("invoice reference", "inv")),
        Column(
            "invoice_amount",
            "Paid on this invoice",
            ("amount paid", "paid amount", "amount applied", "applied amount"),
            help="Only if each row of a check repeats the check's whole amount.",
        ),
        Column("account", "Our account number", ("ban", "billing account")),
        Column("reference", "Bank's reference", ("transaction", "trace", "bank reference")),
        Column("memo", "Memo", ("notes", "description", "comments")),
        Column("currency", "Currency", ("ccy",)),
        Column("type", "Credit or debit", ("debit credit", "credit debit", "dr cr", "cr dr")),
    ),
)
IS_DEBIT = cells.one_of({"credit": False, "cr": False, "c": False, "debit": True, "dr": True, "d": True})
TOTAL = re.compile(
    r"((grand|sub|batch|file|deposit|daily|lockbox|report)[- ]?)?totals?( for .*| amount| deposits?)?:?", re.I
)
_COUNT = r"\d+ (items?|checks?|payments?|records?)|totals? (of )?(\d+ )?(items|checks|payments)"
COUNTED = re.compile(rf"({_COUNT}):?", re.I)  # A memo may say so too, but a check's row has its number.
EQUAL_ROWS = "Each row of this check has the same amount. They were added up, and may only repeat one sum."


def lockbox_read(mapped: MappedTable, day: date | None = None) -> Statement:
    """`day` is for a table that has no dates. Refuses a total that does not agree with the rows."""
    grid = mapped.table.grid
    statement = Statement(grid.source, "table", notes=list(grid.notes))
    repeats_amount = "invoice_amount" in mapped.columns or "check" in mapped.columns["amount"]
    details, totals = _details_and_totals(mapped)
    movements = [_movement(rows, day, repeats_amount) for rows in _checks(details, repeats_amount)]
    is_totalled = _check_totals(totals, movements)
    for movement in movements:
        if is_totalled:
            movement.hold = ""
        if movement.amount > 0:
            statement.add_credit(movement)
        elif movement.amount < 0 and movement.check_number:
            movement.amount = -movement.amount
            statement.add_return(movement)
        else:
            statement.passed_over += 1
    return statement


def _details_and_totals(mapped: MappedTable) -> tuple[list[Row], list[Row]]:
    """A total may have a date and an amount, as a check has. Only its label tells, in whatever column."""
    lines = dict(mapped.table.body())
    details: list[Row] = []
    totals = mapped.total_rows
    for row in mapped.rows:
        is_numbered = row.cells.get("check") or row.cells.get("invoice")
        labels = [TOTAL] if is_numbered else [TOTAL, COUNTED]
        is_total = any(label.fullmatch(cell) for label in labels for cell in lines[row.number])
        (totals if is_total else details).append(row)
    return details, sorted(totals, key=lambda row: row.number)


def _checks(rows: list[Row], repeats_amount: bool) -> list[list[Row]]:
    checks: dict[Hashable, list[Row]] = {}
    key: Hashable = None
    for row in rows:
        if row.cells.get("currency", "").upper() not in ("", "USD", "$"):
            raise row.refusal("currency", other_currency(row.cells["currency"]))
        is_continued = key and not row.cells["amount"] and row.cells.get("invoice_amount")
        if not is_continued:
            key = _check_key(row, repeats_amount)
        checks.setdefault(key, []).append(row)
    return list(checks.values())


def _check_key(row: Row, repeats_amount: bool) -> Hashable:
    """What the rows of one check share. Only numbered ones belong together."""
    number = identifier(row.cells.get("check", "")) or identifier(row.cells.get("reference", ""))
    if not number:
        return row.number
    amount = _amount(row)
    payer = row.cells.get("payer") or ("" if repeats_amount else row.cells.get("account"))
    return (
        number_key(number),
        row.optional("received", cells.day),
        payer,
        amount if repeats_amount else amount > 0,
    )


def _amount(row: Row) -> Decimal:
    amount = row.get("amount", cells.money)
    if abs(amount) >= 10**12:
        raise row.refusal("amount", "The amount must be below a trillion dollars.")
    return -abs(amount) if row.optional("type", IS_DEBIT) else amount


def _movement(rows: list[Row], day: date | None, repeats_amount: bool) -> Movement:
    first = rows[0]
    amounts = [_amount(first)] if repeats_amount else [_amount(row) for row in rows]
    if "received" in first.cells:
        day = first.get("received", cells.day)
    if day is None:
        raise first.refusal("received", "The table has no dates. Import it on the screen, and give the day.")
    advice = []
    for row in rows:
        paid = row.optional("invoice_amount", cells.money) if repeats_amount else _amount(row)
        if number := row.cells.get("invoice") or row.cells.get("account"):
            advice.append(Advised(number, paid))
    words = [row.cells.get(name, "") for row in rows for name in ("invoice", "account", "memo")]
    check_number = identifier(first.cells.get("check", ""))
    return Movement(
        line=first.number,
        day=day,
        amount=total(amounts),
        reference=identifier(first.cells.get("reference", "")),
        check_number=check_number,
        payer=first.cells.get("payer", ""),
        text="; ".join(dict.fromkeys(filter(None, words))),
        advice=advice,
        hold=EQUAL_ROWS if len(amounts) > 1 and len(set(amounts)) == 1 else "",
    )


def _check_totals(totals: list[Row], movements: list[Movement]) -> bool:
    """A total is of the rows since the last one, of all above it, or of all. True if the table has any."""
    stated = [row for row in totals if any(letter.isdigit() for letter in row.cells["amount"])]
    previous = 0
    for row in stated:
        above = [each for each in movements if each.line < row.number]
        batch = total(each.amount for each in above if each.line > previous)
        sums = [batch, total(each.amount for each in above), total(each.amount for each in movements)]
        amount = row.get("amount", cells.money)
        if amount not in sums:
            found = dollars(batch or sums[-1])
            cause = (
                f"The control totals do not agree: it is given as {dollars(amount)}, and comes to {found}."
            )
            raise row.refusal("amount", cause)
        previous = row.number
    return bool(stated)
