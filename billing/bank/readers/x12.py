"""Remittance advice in X12 820 segments: a whole interchange in CTX, or a few segments in CCD+ and BAI2."""

import re
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from accesstariff.core.values import cells
from accesstariff.core.values.money import dollars
from billing.bank.rules.statements import Advised, Movement, Statement

INVOICE_QUALIFIERS = ("IV", "OI")
_ISA = re.compile(r"ISA(?P<element>[^\w\s])(?:.*?(?P=element)){15}.(?P<segment>[^\w\s])", re.S)
_TAGS = "RMR|REF|N1|BPR|CUR"


def advice_read(credit: Movement, text: str, statement: Statement) -> None:
    """Give the credit the invoices and the payer that `text` names. Refuses another currency."""
    qualifier = ""
    for tag, first, second, _, fourth in _segments(text):
        if tag == "RMR":
            qualifier = first
            credit.advice.append(Advised(second, _amount(fourth)))
        elif tag == "REF" and first in INVOICE_QUALIFIERS and credit.advice:
            if qualifier not in INVOICE_QUALIFIERS:  # The RMR gave the account, and this gives its invoice.
                credit.advice[-1] = credit.advice[-1]._replace(number=second)
        elif tag == "N1" and first == "PR":
            credit.payer = second or credit.payer
        elif tag == "CUR":
            statement.check_currency(credit.line, second)
        elif tag == "BPR" and (advised := _amount(second)) and advised != credit.amount:
            credit.hold = f"Its advice is for a payment of {dollars(advised)}."


def _segments(text: str) -> Iterator[list[str]]:
    """Each segment's tag and first four elements. An ISA declares the separators."""
    declared = _ISA.search(text[:400])
    element = declared["element"] if declared else "*"
    for segment in re.split(re.escape(declared["segment"]) if declared else r"[\\~]", text):
        if start := re.search(rf"\b({_TAGS}){re.escape(element)}", segment):
            elements = [each.strip() for each in segment[start.start() :].split(element)]
            yield [*elements, "", "", ""][:5]


def _amount(text: str) -> Decimal | None:
    with suppress(ValueError):
        return cells.money(text)
    return None
