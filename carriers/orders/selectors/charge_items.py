"""What a charge comes to under the tariff as it is now known."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from datetime import date
from decimal import Decimal
from uuid import uuid4

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values import wanted
from accesstariff.core.values.errors import Missing, Refusal
from accesstariff.core.values.money import total
from carriers.orders.models import Charge
from carriers.orders.rules.calculation import calculated
from carriers.orders.rules.construction import ContractState
from carriers.orders.rules.coverage import Coverage, rate_coverage
from carriers.orders.rules.formulas import AnyFormula, Cancellation, FormulaInputs
from carriers.orders.rules.one_time import Gap, OneTime
from carriers.orders.rules.prices import PriceList
from carriers.orders.selectors.charge_groups import terminations, units_ended
from carriers.tariffs.rules.book import Citation

PricesOn = Callable[[date], PriceList]


def charge_items(charge: Charge, prices_on: PricesOn) -> list[OneTime]:
    """The charge's lines, as a rule one. A corrected rate can move a job's work between its charges.

    An item at a rate that none of the job's charges has goes with the job's first charge. If the formula
    cannot be worked out, the item carries the gap, and holds only the bill of its own period.
    """
    if charge.formula is None:
        return [as_stored(charge)]
    if charge.is_interstate:
        prices_on = interstate_prices(prices_on)
    try:
        items = charge.formula.items(_inputs(charge, prices_on))
    except Missing as missing:
        gap = Gap(str(missing), missing.wanted)
        return [replace(_blank(charge), gap=gap)]
    except Refusal as refusal:
        return [replace(_blank(charge), gap=Gap(f"{charge}: {refusal}", wanted.ChargeInputs(charge.pk)))]
    own = [item for item in items if item.rate_code == charge.rate_code]
    if charge.rate_code != charge.job_rates[0]:
        return own
    unclaimed = (item for item in items if item.rate_code not in charge.job_rates)
    return [*own, *(replace(item, key=f"{item.key}|{item.rate_code}") for item in unclaimed)]


def billed_items(charge: Charge, prices_on: PricesOn) -> list[OneTime]:
    """A cancellation that costs nothing gets no line."""
    items = charge_items(charge, prices_on)
    if isinstance(charge.formula, Cancellation):
        return [item for item in items if item.fixed is None or item.fixed.amount]
    return items


def interstate_prices(prices_on: PricesOn) -> PricesOn:
    return lambda day: prices_on(day).interstate


def items_of_each_tariff(charge: Charge, prices_on: PricesOn, interstate: PriceList) -> list[OneTime]:
    """The `billed_items` for an account with two tariffs. Each works out the formula for its own share.

    A charge that names its interstate rate takes the same quantity at that rate instead.
    """
    items = billed_items(charge, prices_on)
    book = prices_on(charge.incurred_date).book
    is_split = _blank(charge).coverage(book) is Coverage.SPLIT
    is_split &= rate_coverage(book, charge.rate_code, "", charge.incurred_date) is Coverage.SPLIT
    if not (charge.formula and is_split) or charge.interstate_rate_code or charge.construction_id:
        return items
    theirs = billed_items(charge, lambda day: interstate)
    return [
        *(replace(item, only=Coverage.INTRASTATE) for item in items),
        *(replace(item, only=Coverage.INTERSTATE) for item in theirs),
    ]


def amount_now(charge: Charge, prices_on: PricesOn) -> Decimal:
    """Before any PIU. Raises `Missing` if it has no price."""
    return total(item.calculate(prices_on(item.day)).amount for item in charge_items(charge, prices_on))


def as_now(charge: Charge, prices_on: PricesOn) -> Charge:
    """A copy with the amount, or the quantity and percentage, that its formula now gives. Not for saving."""
    now = copy(charge)
    items = charge_items(charge, prices_on)
    if charge.rate_code and [item.rate_code for item in items] == [charge.rate_code]:
        now.quantity = items[0].quantity
        now.percent = items[0].percent
    else:
        try:
            now.amount = amount_now(charge, prices_on)
        except Missing:
            now.amount = None
    return now


def formula_charges(formula: AnyFormula, blank: Charge, prices_on: PricesOn) -> list[Charge]:
    """The unsaved charges of one job: a copy of `blank` for each item that the formula gives today."""
    items = formula.items(_inputs(blank, interstate_prices(prices_on) if blank.is_interstate else prices_on))
    job = {"formula": formula, "job": uuid4(), "job_rates": [item.rate_code for item in items]}
    charges = []
    for item in items:
        charge = unsaved_copy(
            blank,
            description=item.description,
            rate_code=item.rate_code,
            quantity=item.quantity,
            percent=item.percent,
            steps=list(item.steps),
            **job,
        )
        if item.fixed:
            assert item.fixed.citation
            charge.amount = item.fixed.amount
            charge.revision_id = item.fixed.citation.revision_id
            charge.section = item.fixed.citation.section
        charges.append(charge)
    return charges


def _inputs(charge: Charge, prices_on: PricesOn) -> FormulaInputs:
    return FormulaInputs(prices_on, _blank(charge), _contract_state(charge))


def _contract_state(charge: Charge) -> ContractState | None:
    contract = charge.construction
    if contract is None:
        return None
    day = charge.incurred_date
    ended_later = sum(units_ended(each) for each in terminations(contract) if each.incurred_date >= day)
    return ContractState(
        name=str(contract),
        units=contract.units,
        units_left=contract.units - contract.ended_units + ended_later,
        liability=contract.liability_on(day),
        yearly=contract.yearly_unit_amount,
    )


def _blank(charge: Charge) -> OneTime:
    whose = charge.construction or charge
    return OneTime(
        key=f"charge|{charge.pk}",
        origin=("orders_charge_change", charge.pk),
        day=charge.incurred_date,
        description=charge.description,
        circuit=whose.circuit,
        is_intrastate=whose.is_intrastate,
        feature_group=charge.feature_group,
        interstate_rate_code=charge.interstate_rate_code,
        is_interstate=charge.is_interstate,
    )


def as_stored(charge: Charge) -> OneTime:
    fixed = None
    if charge.amount is not None and charge.revision:
        revision = charge.revision
        fixed = calculated(
            charge.amount, Citation(revision.pk, revision.citation, charge.section), *charge.steps
        )
    return replace(
        _blank(charge),
        rate_code=charge.rate_code,
        quantity=charge.quantity,
        percent=charge.percent,
        steps=tuple(charge.steps),
        fixed=fixed,
    )
