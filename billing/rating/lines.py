"""What rating makes: lines that carry their own explanation."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

from accesstariff.core.values.money import Exact, cents, dollars, figure
from accesstariff.core.values.periods import Period
from billing.usage.rules.totals import CallFilter
from carriers.jurisdiction.rules.factors import Factor
from carriers.tariffs.rules.book import Price
from carriers.tariffs.rules.multipliers import Multiplier

QUANTITY_PLACES = 8


class Section(StrEnum):
    RECURRING = "recurring"
    ONE_TIME = "one_time"
    USAGE = "usage"
    ADJUSTMENTS = "adjustments"
    LATE_CHARGES = "late_charges"
    TAXES = "taxes"


class Step(NamedTuple):
    label: str
    arithmetic: str


@dataclass(frozen=True)
class Line:
    section: Section
    key: str  # the same charge has the same key each time its period is priced
    heading: str  # lines with one heading are shown together
    description: str
    amount: Decimal
    steps: tuple[Step, ...]
    period: Period | None = None
    jurisdiction: str = ""
    office: str = ""
    rate_code: str = ""
    quantity: Decimal | None = None
    unit: str = ""
    multiplier: str = ""
    price: Decimal | None = None
    citation: str = ""
    revision_id: int | None = None  # of the account's own tariff
    federal_revision_id: int | None = None
    factors: tuple[Factor, ...] = ()
    calls: CallFilter | None = None
    corrects_id: int | None = None  # the invoice that an adjustment or a late charge concerns
    origin: tuple[str, int] | None = None  # the record behind the line: a name in `ORIGINS`, and an id
    usoc: str = ""


class UnitPrice:
    """A price less any off-peak discount, with the words that all its lines share."""

    def __init__(self, price: Price, discount: Decimal | None = None) -> None:
        rate = price.rate
        source = price.source.citation
        where = str(rate.citation)
        sheet = rate.citation.sheet
        if price.is_federal:
            where += f", priced from {source}"
            sheet += ", federal rate"
        if price.contract:
            where = f"negotiated in contract {price.contract}, in place of the price of {where}"
            sheet = f"Contract {price.contract}"
        self.name = f"{rate.name}, negotiated price" if price.contract else rate.name
        self.each = price.amount
        self.steps: tuple[Step, ...] = (Step("Rate", f"{dollars(price.amount)}: {where}"),)
        if discount:
            self.each = (price.amount * (100 - discount) / 100).normalize()
            less = f"{dollars(price.amount)} less {discount:f}% = {dollars(self.each)}"
            self.steps += (Step("Off-peak rate", less),)
        self.words = dollars(self.each)
        self.fields: dict[str, Any] = {
            "description": self.name,
            "usoc": rate.usoc,
            "unit": rate.unit,
            "rate_code": rate.code,
            "price": self.each,
            "citation": sheet,
            "revision_id": rate.citation.revision_id,
            "federal_revision_id": source.revision_id if price.is_federal else None,
        }


def priced_line(
    *,
    price: UnitPrice,
    quantity: Decimal | Fraction,
    multipliers: tuple[Multiplier, ...] = (),
    steps: tuple[Step, ...] = (),
    **fields: Any,
) -> Line:
    """Quantity x multipliers x rate, exact, and then half up to the cent."""
    exact = product(quantity, price.each, *[multiplier.value for multiplier in multipliers])
    times = [multiplier.words for multiplier in multipliers]
    if isinstance(quantity, Decimal):
        words = f"{quantity:,f}"
    else:  # It may have no end of decimals. The charge is worked out from all of them.
        words = figure(quantity, QUANTITY_PLACES)
        quantity = Decimal(words.replace(",", "").rstrip("…"))
    terms = " × ".join([words, *times, price.words])
    return Line(
        amount=cents(exact),
        steps=(*steps, *price.steps, Step("Charge", f"{terms} = {rounded(exact)}")),
        quantity=quantity,
        multiplier=" × ".join(times),
        **(price.fields | fields),
    )


def product(*numbers: Exact) -> Fraction:
    """The exact product. Multiplying Fractions would reduce after each factor, which is slower."""
    numerator = 1
    denominator = 1
    for number in numbers:
        above, below = number.as_integer_ratio()
        numerator = numerator * above
        denominator = denominator * below
    return Fraction(numerator, denominator)


def rounded(exact: Exact) -> str:
    """An exact amount and the cents that it comes to."""
    amount = dollars(cents(exact))
    _, denominator = exact.as_integer_ratio()
    is_whole_cents = 100 % denominator == 0
    return amount if is_whole_cents else f"{figure(exact)}, so {amount}"
