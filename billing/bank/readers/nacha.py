"""NACHA files: records of 94 characters. No well-kept Python parser reads CTX and checks the controls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import NamedTuple

from accesstariff.core.values.money import dollars
from billing.bank.readers.x12 import advice_read
from billing.bank.rules.statements import SENT_BACK, Method, Movement, Statement, from_cents, identifier

WIDTH = 94
# The types of record that may follow each. After a file's control, another file may begin.
FOLLOWERS = {"": "1", "1": "59", "5": "68", "6": "678", "7": "678", "8": "59", "9": "1"}
# The second digit of a transaction code. Those up to 4 count as credits, and the others as debits.
RETURNED_CREDIT = 1
CREDIT = 2
LAST_CREDIT = 4
RETURNED_DEBIT = 6
REMITTANCE_ADDENDA = ("05", "17")  # the second is that of international entries


class Record(NamedTuple):
    statement: Statement
    line: int
    text: str

    def field(self, first: int, last: int) -> str:
        """By the positions that the rules give, which count from 1."""
        return self.text[first - 1 : last].strip()

    def number(self, first: int, last: int, what: str) -> int:
        digits = self.text[first - 1 : last]
        if not re.fullmatch(r" *[0-9]+", digits):
            cause = f"Positions {first} to {last} should hold {what}, and hold “{digits}”."
            raise self.statement.refusal(self.line, cause)
        return int(digits)


@dataclass
class Controls:
    batches: int = 0
    records: int = 0
    routing: int = 0
    debits: int = 0
    credits: int = 0

    def check(self, record: Record, whose: str, *, count_from: int, hash_from: int) -> None:
        """A batch's control and the file's have the same four fields, at different positions."""
        check = record.statement.check_control
        for what, at, found in (("credit", 22, self.credits), ("debit", 10, self.debits)):
            stated = record.number(hash_from + at, hash_from + at + 11, f"the {what} total")
            amounts = [dollars(from_cents(cents)) for cents in (stated, found)]
            check(record.line, f"the {whose} {what} total", *amounts)
        count = record.number(count_from, hash_from - 1, "the count of entries")
        check(record.line, f"the {whose} count of entries and addenda", count, self.records)
        stated = record.number(hash_from, hash_from + 9, "the entry hash")
        check(record.line, f"the {whose} entry hash", stated, self.routing % 10**10)


@dataclass
class Detail:
    batch: Record
    entry: Record
    addenda: list[Record] = field(default_factory=list)


def is_nacha(text: str) -> bool:
    return bool(re.match(r"1\d\d[ \d]\d{9}.{20}[A-Z0-9 ]094", text))


def nacha_read(text: str, source: str) -> Statement:
    """Refuses records out of order, and controls that do not agree."""
    statement = Statement(source, "nacha")
    for detail in _details(_records(text, statement)):
        _take(detail, statement)
    return statement


def _records(text: str, statement: Statement) -> Iterator[Record]:
    """Some banks end no lines, and editors trim the blanks from their ends."""
    lines = text.rstrip().split("\n")
    if len(lines) == 1:
        lines = [lines[0][at : at + WIDTH] for at in range(0, len(lines[0]), WIDTH)]
    previous = ""
    for number, line in enumerate(map(str.rstrip, lines), 1):
        if not line.strip("9"):  # blank, or the filler of the last block
            continue
        if len(line) > WIDTH:
            raise statement.refusal(number, f"A NACHA record has {WIDTH} characters, not {len(line):,}.")
        if line[0] not in FOLLOWERS[previous]:
            cause = f"A record of type “{line[0]}” cannot follow one of type {previous}. One may be missing."
            raise statement.refusal(number, cause)
        previous = line[0]
        yield Record(statement, number, line.ljust(WIDTH))
    if previous != "9":
        raise statement.refusal(len(lines), "The file ends before its control record, so it is incomplete.")


def _details(records: Iterator[Record]) -> Iterator[Detail]:
    """The entries of each batch, once its controls agree."""
    details: list[Detail] = []
    for record in records:
        match record.text[0]:
            case "1":
                of_file = Controls()
            case "5":
                batch = record
                of_batch = Controls()
                of_file.batches += 1
                details = []
            case "6":
                details.append(Detail(batch, record))
                for controls in (of_batch, of_file):
                    _count(record, controls)
            case "7":
                details[-1].addenda.append(record)
                of_batch.records += 1
                of_file.records += 1
            case "8":
                of_batch.check(record, "batch's", count_from=5, hash_from=11)
                yield from details
            case "9":
                of_file.check(record, "file's", count_from=14, hash_from=22)
                stated = record.number(2, 7, "the count of batches")
                record.statement.check_control(record.line, "the count of batches", stated, of_file.batches)


def _count(entry: Record, controls: Controls) -> None:
    controls.records += 1
    controls.routing += entry.number(4, 11, "a routing number")
    if _action(entry) <= LAST_CREDIT:
        controls.credits += _cents(entry)
    else:
        controls.debits += _cents(entry)


def _action(entry: Record) -> int:
    return entry.number(2, 3, "a transaction code") % 10


def _cents(entry: Record) -> int:
    return entry.number(30, 39, "the amount")


def _take(detail: Detail, statement: Statement) -> None:
    action = _action(detail.entry)
    is_reversal = detail.batch.field(54, 63).upper() == "REVERSAL"
    is_return = action == RETURNED_DEBIT or (action > LAST_CREDIT and is_reversal)
    if not _cents(detail.entry) or not (is_return or action in (CREDIT, RETURNED_CREDIT)):
        statement.passed_over += 1
    elif is_return:
        statement.add_return(_movement(detail, statement))
    else:
        credit = _movement(detail, statement)
        if is_reversal or action == RETURNED_CREDIT:
            credit.hold = SENT_BACK
        statement.add_credit(credit)


def _movement(detail: Detail, statement: Statement) -> Movement:
    batch = detail.batch
    entry = detail.entry
    is_international = batch.field(51, 53) == "IAT"
    if is_international:
        statement.check_currency(batch.line, batch.field(67, 69))
    # A segment runs on from one addenda record to the next, so their blanks matter.
    advice = "".join(each.text[3:83] for each in detail.addenda if each.field(2, 3) in REMITTANCE_ADDENDA)
    words = [batch.field(54, 63), "" if is_international else entry.field(40, 54), advice.strip()]
    movement = Movement(
        line=entry.line,
        day=_settled(batch),
        amount=from_cents(_cents(entry)),
        bank_account=entry.field(40, 74) if is_international else entry.field(13, 29),
        method=Method.ACH,
        reference=identifier(entry.field(80, 94)),
        payer="" if is_international else batch.field(5, 20),
        text="; ".join(filter(None, words)),
    )
    advice_read(movement, advice, statement)
    return movement


def _settled(batch: Record) -> date:
    """The ACH operator's day of settlement, which has no year, or else the day that the payer asked for."""
    try:
        effective = datetime.strptime(batch.text[69:75], "%y%m%d").date()
    except ValueError:
        cause = f"The effective date “{batch.text[69:75]}” is not a date such as 260331."
        raise batch.statement.refusal(batch.line, cause) from None
    julian = batch.field(76, 78)
    if not (julian.isdecimal() and 1 <= int(julian) <= 366):
        return effective
    days = [date(effective.year + years, 1, 1) + timedelta(int(julian) - 1) for years in (-1, 0, 1)]
    return min(days, key=lambda day: abs(day - effective))
