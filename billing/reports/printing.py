"""The journal in the layouts that other ledgers import."""

import re
from base64 import b32encode
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from hashlib import sha256
from itertools import groupby

from django.http import HttpResponseBase

from accesstariff.core.output.downloads import csv_download, download
from accesstariff.core.output.spreadsheets import Worksheet
from billing.receivables.models import LedgerAccount
from billing.reports.models.journal import AccountCode
from billing.reports.selectors.codes import account_names
from billing.reports.selectors.journal import JournalLine, JournalRow

# QuickBooks wants a customer on every line of receivables. The accounts' own balances stay here.
CUSTOMER = "Access customers"
DESKTOP_NUMBER_LENGTH = 11
ONLINE_NUMBER_LENGTH = 16

Namer = Callable[[JournalRow], str]


def ledger_sheet(rows: Iterable[JournalRow], name_of: Namer) -> Worksheet:
    """A row for each line, with its amount both signed and on its side."""
    header = [
        "Date",
        "Entry",
        "Description",
        "Account",
        "Account name",
        "Amount",
        "Debit",
        "Credit",
        "Carrier",
    ]

    def cells(row: JournalRow) -> list[object]:
        line = row.line
        what = [line.day, line.entry, line.description, line.code, name_of(row)]
        return [*what, line.amount, line.debit, line.credit, line.carrier]

    return Worksheet("Journal", header, map(cells, rows))


def quickbooks_sheet(rows: Iterable[JournalRow], name_of: Namer) -> Worksheet:
    """For QuickBooks Online's import of journal entries."""
    header = ["Journal No.", "Journal Date", "Account Name", "Description", "Debits", "Credits", "Name"]

    def cells(row: JournalRow) -> list[object]:
        line = row.line
        what = [_number(line, ONLINE_NUMBER_LENGTH), f"{line.day:%m/%d/%Y}", name_of(row), _memo(line)]
        return [*what, line.debit, line.credit, _customer(line)]

    return Worksheet("Journal", header, map(cells, rows))


def iif(rows: Iterable[JournalRow], name_of: Namer) -> bytes:
    """General journal transactions for QuickBooks Desktop."""
    lines = ("\t".join(re.sub(r'[\s"]+', " ", cell) for cell in cells) for cells in _iif_rows(rows, name_of))
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252", "replace")


def _iif_rows(rows: Iterable[JournalRow], name_of: Namer) -> Iterator[list[str]]:
    columns = ["TRNSTYPE", "DATE", "ACCNT", "NAME", "AMOUNT", "DOCNUM", "MEMO"]
    yield from (["!TRNS", "TRNSID", *columns], ["!SPL", "SPLID", *columns], ["!ENDTRNS"])
    for _, entry in groupby(rows, lambda row: row.line.entry):
        for at, row in enumerate(entry):
            line = row.line
            what = ["SPL" if at else "TRNS", "", "GENERAL JOURNAL", f"{line.day:%m/%d/%Y}", name_of(row)]
            yield [
                *what,
                _customer(line),
                f"{line.amount:f}",
                _number(line, DESKTOP_NUMBER_LENGTH),
                _memo(line),
            ]
        yield ["ENDTRNS"]


def _number(line: JournalLine, length: int) -> str:
    """Ours are too long. This is the same in every export, so QuickBooks can warn of a second import."""
    return f"{line.day:%y%m}{b32encode(sha256(line.entry.encode()).digest()).decode()}"[:length]


def _memo(line: JournalLine) -> str:
    return f"{line.entry}: {line.description}".replace("×", "x")


def _customer(line: JournalLine) -> str:
    return CUSTOMER if line.account == LedgerAccount.RECEIVABLE else ""


def ledger_download(rows: Iterable[JournalRow]) -> HttpResponseBase:
    sheet = ledger_sheet(rows, _namer())
    return csv_download("Journal for a general ledger.csv", sheet.header, sheet.rows)


def quickbooks_download(rows: Iterable[JournalRow]) -> HttpResponseBase:
    sheet = quickbooks_sheet(rows, _namer())
    return csv_download("Journal for QuickBooks.csv", sheet.header, sheet.rows)


def iif_download(rows: Iterable[JournalRow]) -> HttpResponseBase:
    content = iif(rows, _namer())
    return download("Journal for QuickBooks.iif", content, "text/plain; charset=windows-1252")


def _namer() -> Namer:
    own = list(AccountCode.objects.all())
    names = cache(lambda carrier_id: account_names(carrier_id, own))
    return lambda row: names(row.carrier_id).get(row.line.code, row.line.account.label)
