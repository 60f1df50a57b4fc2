"""BAI2 files. The bai2 library reads the records, once they are laid out one to a line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from bai2 import bai2
from bai2.constants import GroupStatus, TypeCode, TypeCodes
from bai2.exceptions import NotSupportedYetException, ParsingException

from accesstariff.core.values.money import dollars
from billing.bank.readers.x12 import advice_read
from billing.bank.rules.statements import SENT_BACK, Method, Movement, Statement, from_cents, identifier

# The records that may follow each. After a file's trailer, another file may begin.
FOLLOWERS = {
    "": ["01"],
    "01": ["02", "99"],
    "02": ["03", "98"],
    "03": ["16", "49"],
    "16": ["16", "49"],
    "49": ["03", "98"],
    "98": ["02", "99"],
    "99": ["01"],
}
CREDITS = {*range(100, 400), *range(920, 960)}  # the second range is for banks' own codes
RETURNED_TO_US = {123, 252, 255, 257, 258, 261, 266, 268, 395}
TAKEN_BACK = {552, 554, 555, 557, 558, 566, 568}
LOCKBOX_DEPOSIT = 115
LOCKBOX_ITEM = 116
METHODS = {
    **dict.fromkeys([142, 143, 145, 164, 165, 166, 169], Method.ACH),
    **dict.fromkeys([191, 195, 206, 208], Method.WIRE),
    **dict.fromkeys([115, 116, 175, 176], Method.CHECK),
}
CORRECTED = "The bank sent it to correct an earlier file. Check what that file recorded."
LONGEST_RECORD = 100_000

_START = r"(?:01|02|03|16|49|88|98|99),"
_PAYER = re.compile(
    r"\b(?:ORIG CO NAME|COMPANY NAME|DBNM|FROM|ORG|B/O) ?[:=] *([^,;\n]+?)(?= {2}| ORIG |[,;\n]|$)", re.I
)

# The library refuses a code that its table lacks. Banks add their own, and the range tells their side.
for _code in map("{:03}".format, range(1000)):
    TypeCodes.setdefault(_code, TypeCode(_code, None, None, f"Type {_code}"))


@dataclass
class Record:
    """A record, with its continuations joined to it."""

    line: int
    text: str
    count: int = 1  # as the trailers count records

    @property
    def code(self) -> str:
        return self.text[:2]


def is_bai2(text: str) -> bool:
    return bool(re.match(r"01,[^,\n]*,[^,\n]*,\d{6},", text))


def bai2_read(text: str, source: str) -> Statement:
    """Refuses records out of order, another currency, and controls that do not agree."""
    statement = Statement(source, "bai2")
    file: list[Record] = []
    previous = ""
    for record in _records(text, statement):
        if record.code not in FOLLOWERS[previous]:
            cause = (
                f"A record of type {record.code} cannot follow one of type {previous}. One may be missing."
            )
            raise statement.refusal(record.line, cause)
        previous = record.code
        file.append(record)
        if record.code == "99":
            _Reader(statement, file).read()
            file = []
    if file:
        raise statement.refusal(file[-1].line, "The file ends before its trailer, so it is incomplete.")
    return statement


def _records(text: str, statement: Statement) -> list[Record]:
    lines = text.rstrip().split("\n")
    # Several records may share a line. Unless all do, a slash with no space after it is part of a text.
    between = re.compile(rf"(?<=/)\s{'*' if len(lines) == 1 else '+'}(?={_START})")
    records: list[Record] = []
    for number, line in enumerate(lines, 1):
        for part in filter(None, between.split(line.strip())):
            if part.startswith(("88,", "88:")):
                records[-1].text = _continued(records[-1], part[3:])
                records[-1].count += 1
            elif re.match(_START, part):
                records.append(Record(number, part))
            elif records[-1].code == "16" and not records[-1].text.endswith("/"):
                records[-1].text += f"\n{part}"  # a line break inside the text
            else:
                raise statement.refusal(number, f"“{part[:20]}” does not begin a BAI2 record.")
            if len(records[-1].text) > LONGEST_RECORD:
                raise statement.refusal(number, f"The record is longer than {LONGEST_RECORD:,} characters.")
    return records


def _continued(record: Record, more: str) -> str:
    text = record.text.removesuffix("/").rstrip(" ")
    if record.code == "16":
        is_in_text = text == record.text or text.count(",") >= _commas_before_text(text)
        return f"{text}\n{more}" if is_in_text else f"{text},{more}"
    has_spare_comma = text.endswith(",") and _is_plain_summary(text) and text.count(",") % 4 == 3
    return text + more if has_spare_comma else f"{text},{more}"


def _commas_before_text(detail: str) -> int:
    """Some types of funds bring fields of their own."""
    funds, count = [*detail.split(",", 5)[3:5], "", ""][:2]
    distributions = int(count) if count.isdecimal() and len(count) < 4 else 0
    return 6 + {"V": 2, "S": 3, "D": 1 + 2 * distributions}.get(funds, 0)


def _is_plain_summary(text: str) -> bool:
    """Whether it is an account's record in which each figure takes four fields."""
    return text.startswith("03") and not re.search(",[VSD],", text)


def _filled(record: Record) -> str:
    """A record may leave out its last fields, and the library wants them all."""
    text = record.text.removesuffix("/").rstrip(" ")
    if record.code != "03":
        return f"{text},,,,,,,,/"
    return text + "," * ((2 - text.count(",")) % 4 if _is_plain_summary(text) else 0) + "/"


class _Reader:
    """Walks one file as the library parsed it, in step with its records, which know their lines."""

    def __init__(self, statement: Statement, records: list[Record]) -> None:
        self.statement = statement
        self.records = records
        self.remaining = iter(records)
        self.counted = 0

    def read(self) -> None:
        if len(self.records) == 2:  # a day with no activity
            return
        file = self._parsed()
        self._next()
        cents = sum(self._group(group) for group in file.children)
        line = self._trailer("file", 0, file.trailer, file.trailer.file_control_total, cents)
        stated = file.trailer.number_of_groups
        self.statement.check_control(line, "the count of groups", stated, len(file.children))

    def _parsed(self) -> Any:
        given: list[Record] = []

        def lines() -> Iterator[str]:
            for record in self.records:
                given.append(record)
                yield _filled(record)

        try:
            return bai2.parse_from_lines(lines(), check_integrity=False)
        except (ParsingException, NotSupportedYetException, ValueError, IndexError) as error:
            at_fault = given[-2]  # The library looks one record ahead.
            cause = f"The record “{at_fault.text[:60]}” cannot be read as BAI2 ({error})."
            raise self.statement.refusal(at_fault.line, cause) from None

    def _next(self) -> int:
        record = next(self.remaining)
        self.counted += record.count
        return record.line

    def _trailer(self, whose: str, before: int, trailer: Any, stated: int, cents: int) -> int:
        line = self._next()
        check = self.statement.check_control
        check(line, f"the {whose}'s total", dollars(from_cents(stated)), dollars(from_cents(cents)))
        check(line, f"the {whose}'s count of records", trailer.number_of_records, self.counted - before)
        return line

    def _group(self, group: Any) -> int:
        before = self.counted
        line = self._next()
        if group.header.as_of_date is None:
            raise self.statement.refusal(line, "The group has no date.")
        if group.header.group_status == GroupStatus.deletion:
            cause = f"The bank withdraws its report of {group.header.as_of_date}. Back that file out instead."
            raise self.statement.refusal(line, cause)
        if group.header.group_status == GroupStatus.test_only:
            self.statement.notes.append(f"The group on line {line} is marked as a test, and was passed over.")
        cents = sum(self._account(account, group.header) for account in group.children)
        line = self._trailer("group", before, group.trailer, group.trailer.group_control_total, cents)
        stated = group.trailer.number_of_accounts
        self.statement.check_control(line, "the count of accounts", stated, len(group.children))
        return cents

    def _account(self, account: Any, group: Any) -> int:
        before = self.counted
        self.statement.check_currency(self._next(), account.header.currency or group.currency)
        details = account.children
        # A bank may give both a lockbox deposit and the checks in it.
        is_itemized = _cents_of(details, LOCKBOX_DEPOSIT) == _cents_of(details, LOCKBOX_ITEM)
        for detail in details:
            line = self._next()
            if detail.type_code is None or not 0 <= (detail.amount or 0) < 10**14:
                raise self.statement.refusal(line, "A transaction needs a type, and an amount with no sign.")
            is_repeated = is_itemized and int(detail.type_code.code) == LOCKBOX_DEPOSIT
            if is_repeated or not detail.amount or group.group_status == GroupStatus.test_only:
                self.statement.passed_over += 1
            else:
                self._take(detail, line, account.header.customer_account_number or "", group)
        cents = sum(each.amount or 0 for each in (*account.header.summary_items, *details))
        self._trailer("account", before, account.trailer, account.trailer.account_control_total, cents)
        return cents

    def _take(self, detail: Any, line: int, bank_account: str, group: Any) -> None:
        code = int(detail.type_code.code)
        text = (detail.text or "").strip(", \n")
        theirs = (detail.customer_reference or "").strip()
        method = METHODS.get(code, Method.UNKNOWN)
        payer = _PAYER.search(text)
        movement = Movement(
            line=line,
            day=group.as_of_date,
            amount=from_cents(detail.amount),
            bank_account=bank_account,
            method=method,
            reference=identifier(detail.bank_reference or ""),
            check_number=identifier(theirs) if code == LOCKBOX_ITEM else "",
            payer=payer[1].strip() if payer else "",
            text="; ".join(filter(None, [detail.type_code.description, theirs, text])),
        )
        if code in TAKEN_BACK:
            self.statement.add_return(movement)
        elif code in CREDITS:
            advice_read(movement, text.replace("\n", ""), self.statement)
            if code in RETURNED_TO_US:
                movement.hold = SENT_BACK
            elif group.group_status == GroupStatus.correction:
                movement.hold = CORRECTED
            self.statement.add_credit(movement)
        else:
            self.statement.passed_over += 1


def _cents_of(details: list[Any], code: int) -> int:
    return sum(each.amount or 0 for each in details if each.type_code and int(each.type_code.code) == code)
