"""The intrastate share of what is not usage. Without a splitter, a charge is wholly intrastate."""

from decimal import Decimal
from fractions import Fraction
from typing import Any

from accesstariff.core.values.money import cents
from billing.rating.lines import Line, Step, rounded
from billing.rating.split import INTRASTATE, Split, Splitter
from carriers.orders.rules.calculation import Calculation, money


def intrastate_quantity(quantity: Decimal, splitter: Splitter | None) -> Split:
    if splitter is None:
        return Split({INTRASTATE: quantity}, steps=(), factors=())
    return splitter.facility(quantity)


def circuit_heading(circuit: str) -> str:
    return f"Circuit {circuit}" if circuit else "Account"


def formula_line(result: Calculation, splitter: Splitter | None, **fields: Any) -> Line:
    """A line for what one of the tariff's formulas gives."""
    assert result.citation
    split = intrastate_quantity(Decimal(1), splitter)
    exact = result.exact * Fraction(split.quantities[INTRASTATE])
    arithmetic = rounded(exact)
    if split.factors:
        [piu] = split.factors
        arithmetic = f"{money(result.exact)} × (1 − {piu}) = {arithmetic}"
    return Line(
        amount=cents(exact),
        steps=(
            Step("Rule", str(result.citation)),
            *(Step("Working", step) for step in result.steps),
            Step("Charge", arithmetic),
        ),
        jurisdiction=INTRASTATE,
        citation=result.citation.sheet,
        revision_id=result.citation.revision_id,
        factors=split.factors,
        **fields,
    )
