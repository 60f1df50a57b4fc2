"""Whether two reports, such as a BAI2 credit and a NACHA entry, are of the same money."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from enum import IntEnum
from functools import cached_property

from billing.bank.rules.statements import Method, number_key, squeezed

NEAR_DAYS = 5  # a weekend, a holiday, and a check that is banked a day or two after it was keyed
FAR_DAYS = 45  # for two reports that share a check's number or an invoice
FAR = timedelta(FAR_DAYS)
DISTINCTIVE = 7  # characters, from which a number that recurs in a text is no accident
KEYED = "keyed"  # the format of what staff recorded in the ledger


class Likeness(IntEnum):
    OTHER = 0
    MAYBE = 1
    SAME = 2


class Ground(IntEnum):
    """What ties two reports together. Of several that are the same money, the best tied is taken."""

    NONE = 0
    PAYER = 1
    INVOICE = 2
    NUMBER = 3


@dataclass(frozen=True)
class Report:
    """What one source says of a sum. Only reports of equal sums are compared."""

    format: str
    day: date
    invoices: frozenset[str] = frozenset()
    customers: frozenset[int] = frozenset()
    check_number: str = ""
    reference: str = ""
    bank_account: str = ""
    method: str = ""
    payer: str = ""
    text: str = ""

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(
            map(number_key, re.findall(r"\w+", f"{self.reference} {self.check_number} {self.text}"))
        )

    @cached_property
    def numbers(self) -> frozenset[str]:
        """Those by which another report may cite it."""
        numbers = map(number_key, (self.reference, self.check_number))
        return frozenset(number for number in numbers if len(number) >= DISTINCTIVE)

    @cached_property
    def letters(self) -> str:
        """Where another report's payer may be named."""
        return squeezed(self.payer + self.text)


def likeness(one: Report, other: Report) -> Likeness:
    """`Shelf` picks the reports that are worth comparing. A new ground for likeness needs a search there."""
    apart = abs((one.day - other.day).days)
    if apart > FAR_DAYS or _are_apart(one.customers, other.customers):
        return Likeness.OTHER
    if _share_a_check(one, other):
        is_one_payer = one.customers & other.customers or _agree(one.payer, other.payer)
        return Likeness.SAME if is_one_payer else Likeness.MAYBE
    if _are_apart(one.invoices, other.invoices):
        return Likeness.OTHER
    if KEYED in (one.format, other.format):
        return _like_a_keyed_payment(one, other, apart)
    if (
        apart > NEAR_DAYS
        or _differ(one.check_number, other.check_number)
        or _differ(one.method, other.method)
    ):
        return Likeness.OTHER
    if one.format == other.format:
        return _like_its_own_kind(one, other, apart)
    is_one_statement = not apart and _agree(one.bank_account, other.bank_account)
    if _cites(one, other) or _cites(other, one):
        return Likeness.SAME
    if one.invoices & other.invoices and apart <= 1 and not _is_check_and_transfer(one, other):
        return Likeness.SAME
    return Likeness.SAME if is_one_statement and _names_payer(one, other) else Likeness.MAYBE


def ground(one: Report, other: Report) -> Ground:
    has_one_reference = one.format == other.format and _agree(one.reference, other.reference)
    if has_one_reference or _share_a_check(one, other) or _cites(one, other) or _cites(other, one):
        return Ground.NUMBER
    if one.invoices & other.invoices:
        return Ground.INVOICE
    return Ground.PAYER if _names_payer(one, other) else Ground.NONE


def _like_a_keyed_payment(one: Report, other: Report, apart: int) -> Likeness:
    if _cites(one, other) or _cites(other, one):
        return Likeness.SAME
    if _differ(one.check_number, other.check_number):
        return Likeness.OTHER
    if one.invoices & other.invoices:
        is_plain = apart <= NEAR_DAYS and not _is_check_and_transfer(one, other)
        return Likeness.SAME if is_plain else Likeness.MAYBE
    return Likeness.MAYBE if apart <= NEAR_DAYS else Likeness.OTHER


def _like_its_own_kind(one: Report, other: Report, apart: int) -> Likeness:
    """A bank words a credit differently in its report during the day, and in the next morning's."""
    if _differ(one.reference, other.reference) or _differ(one.bank_account, other.bank_account):
        return Likeness.OTHER
    if _agree(one.reference, other.reference):
        return Likeness.MAYBE if apart or _differ(one.payer, other.payer) else Likeness.SAME
    return Likeness.OTHER if apart or _differ(one.payer, other.payer) else Likeness.MAYBE


def _share_a_check(one: Report, other: Report) -> bool:
    are_named_apart = one.format == other.format and _are_other_names(one.payer, other.payer)
    are_two_payers = are_named_apart and not one.customers & other.customers
    return _agree(one.check_number, other.check_number) and not are_two_payers


def _are_other_names(one: str, other: str) -> bool:
    """A bank cuts a long name short."""
    shorter, longer = sorted((squeezed(one), squeezed(other)), key=len)
    return not longer.startswith(shorter)


def _is_check_and_transfer(one: Report, other: Report) -> bool:
    """A customer may really have paid one invoice twice, once each way."""
    pairs = ((one, other), (other, one))
    return any(this.check_number and that.method in (Method.ACH, Method.WIRE) for this, that in pairs)


def _cites(one: Report, other: Report) -> bool:
    """Whether the first has the second's trace number, or its check's, anywhere."""
    return bool(one.words & other.numbers)


def _names_payer(one: Report, other: Report) -> bool:
    pairs = ((one, other), (other, one))
    return any(this.payer and squeezed(this.payer) in that.letters for this, that in pairs)


def _agree(one: str, other: str) -> bool:
    return bool(number_key(one)) and number_key(one) == number_key(other)


def _differ(one: str, other: str) -> bool:
    return bool(number_key(one) and number_key(other)) and not _agree(one, other)


def _are_apart(one: frozenset, other: frozenset) -> bool:
    return bool(one and other) and not one & other
