"""What rating makes: lines that carry their own explanation."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

from accesstariff.core.money import Exact, cents, dollars, figure
from accesstariff.core.periods import Period
from billing.usage.totals import CallFilter
from carriers.jurisdiction.factors import Factor
from carriers.tariffs.book import Price
from carriers.tariffs.multipliers import Multiplier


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
    origin: tuple[str, int] | None = None  # the page of the record behind the line, and its id


def priced_line(
    *,
    price: Price,
    quantity: Decimal,
    multipliers: tuple[Multiplier, ...] = (),
    discount: Decimal | None = None,
    steps: tuple[Step, ...] = (),
    **fields: Any,
) -> Line:
    """Quantity x multipliers x rate, exact, and then half up to the cent."""
    rate, each = price.rate, price.amount
    where = (
        f"{rate.citation}, priced from {price.source.citation}" if price.is_federal else str(rate.citation)
    )
    steps += (Step("Rate", f"{dollars(each)}: {where}"),)
    if discount:
        each = (each * (100 - discount) / 100).normalize()
        steps += (Step("Off-peak rate", f"{dollars(price.amount)} less {discount:f}% = {dollars(each)}"),)
    exact = Fraction(quantity) * Fraction(each)
    for multiplier in multipliers:
        exact *= multiplier.value
    terms = " × ".join([f"{quantity:,f}", *(multiplier.words for multiplier in multipliers), dollars(each)])
    defaults: dict[str, Any] = {"description": rate.name, "unit": rate.unit}
    return Line(
        amount=cents(exact),
        steps=(*steps, Step("Charge", f"{terms} = {rounded(exact)}")),
        rate_code=rate.code,
        quantity=quantity,
        multiplier=" × ".join(multiplier.words for multiplier in multipliers),
        price=each,
        citation=rate.citation.sheet + (", federal rate" if price.is_federal else ""),
        revision_id=rate.citation.revision_id,
        federal_revision_id=price.source.citation.revision_id if price.is_federal else None,
        **defaults | fields,
    )


def rounded(exact: Exact) -> str:
    """An exact amount and the cents that it comes to."""
    amount = dollars(cents(exact))
    return f"{figure(exact)}, so {amount}" if 100 % exact.as_integer_ratio()[1] else amount
