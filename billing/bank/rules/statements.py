"""What a bank's file says, whatever its format."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from hashlib import sha256
from typing import NamedTuple

from accesstariff.core.values.errors import Refusal

MOST_CREDITS = 5000
SENT_BACK = "The bank calls it a return or a reversal, so it may not be a customer's payment."


class Method(StrEnum):
    ACH = "ach"
    WIRE = "wire"
    CHECK = "check"
    UNKNOWN = ""


class Advised(NamedTuple):
    """A line of remittance advice."""

    number: str  # of an invoice, or else of an account
    amount: Decimal | None = None


@dataclass
class Movement:
    """Money that came into the bank account, or that the bank took back."""

    line: int
    day: date
    amount: Decimal
    bank_account: str = ""
    method: Method = Method.UNKNOWN
    reference: str = ""  # the bank's, or the ACH trace number
    check_number: str = ""
    payer: str = ""
    text: str = ""
    advice: list[Advised] = field(default_factory=list)
    hold: str = ""  # why a clerk must look before it is applied

    @property
    def fingerprint(self) -> str:
        """The same when the bank sends it again, however the file is spaced."""
        words = [self.bank_account, self.reference, self.check_number, self.payer, self.text]
        advice = [f"{squeezed(number)} {amount}" for number, amount in self.advice]
        facts = [str(self.day), str(self.amount), *map(number_key, words), *advice]
        return sha256("|".join(facts).encode()).hexdigest()


@dataclass
class Statement:
    source: str
    format: str
    credits: list[Movement] = field(default_factory=list)
    returns: list[Movement] = field(default_factory=list)
    passed_over: int = 0  # debits, prenotes and other records that bring no money
    notes: list[str] = field(default_factory=list)

    def add_credit(self, credit: Movement) -> None:
        self._check_room()
        self.credits.append(credit)

    def add_return(self, item: Movement) -> None:
        self._check_room()
        self.returns.append(item)
        self.passed_over += 1

    def refusal(self, line: int, cause: str) -> Refusal:
        return Refusal(f"{self.source}, line {line}: {cause}")

    def check_currency(self, line: int, currency: str) -> None:
        if currency.strip().upper() not in ("", "USD"):
            raise self.refusal(line, other_currency(currency))

    def check_control(self, line: int, what: str, stated: object, found: object) -> None:
        if stated != found:
            cause = f"The control totals do not agree: {what} is given as {stated}, and comes to {found}."
            raise self.refusal(line, f"{cause} Ask the bank for the file again.")

    def _check_room(self) -> None:
        if len(self.credits) + len(self.returns) >= MOST_CREDITS:
            raise Refusal(f"{self.source}: A file may have {MOST_CREDITS:,} credits at most.")


def other_currency(currency: str) -> str:
    return f"The currency is {currency.strip()}. Only US dollars can be imported."


def from_cents(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2)


def squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.upper())


def number_key(text: str) -> str:
    """A number without a bank's padding or punctuation."""
    return squeezed(text).lstrip("0")


def identifier(text: str) -> str:
    """A reference or a check's number, unless it is a filler such as 000000 or NONREF."""
    # An export that took the column for numbers writes 1001.0.
    return text.strip().removesuffix(".0") if re.search("[1-9]", text) else ""
