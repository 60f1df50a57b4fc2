"""Which charges came from one entry of labor or special construction.

Up to release 0.2 a charge had no formula, and only its text tells.
"""

import re
from dataclasses import asdict
from typing import Any

from carriers.orders.models import Charge, Construction
from carriers.orders.rules.formulas import Labor, Termination


def is_labor(charge: Charge) -> bool:
    if charge.formula:
        return isinstance(charge.formula, Labor)
    return any(step.endswith("half hours at this rate.") for step in charge.steps)


def is_termination(charge: Charge) -> bool:
    return units_ended(charge) > 0


def job_charges(charge: Charge) -> list[Charge]:
    """It, and the others that the same entry made."""
    if charge.job:
        return list(charge.account.charges.filter(job=charge.job).order_by("pk"))
    if charge.amount is not None:
        return [charge]
    same_day = charge.account.charges.filter(
        job=None, order=None, incurred_date=charge.incurred_date, description=charge.description
    )
    job: dict[str, Charge] = {}
    for each in same_day.order_by("pk"):
        if not is_labor(each) or each.steps[:-1] != charge.steps[:-1]:
            continue
        if each.rate_code in job:  # the same labor, entered once more
            if charge in job.values():
                break
            job = {}
        job[each.rate_code] = each
    return list(job.values())


def as_entered(charge: Charge) -> dict[str, Any]:
    """What the form for its labor or construction step was given, as far as that is known."""
    entered: dict[str, Any] = {"day": charge.incurred_date, "is_intrastate": charge.is_intrastate}
    if charge.formula is None:
        description = charge.description.removeprefix("Engineering held to its estimate").removeprefix(", ")
        return entered | {"description": description, "units": units_ended(charge)}
    entered |= asdict(charge.formula) | {"description": charge.formula.note}
    return entered | {time.replace("-", "_"): spent for time, spent in entered.get("minutes", {}).items()}


def construction_of(charge: Charge) -> Construction | None:
    """The contract whose termination or underuse this is."""
    if charge.formula or charge.order_id or charge.amount is None:
        return charge.construction
    named, _, step = charge.description.rpartition(", ")
    if step not in ("termination", "underuse"):
        return None
    return next((each for each in charge.account.constructions.all() if str(each) == named), None)


def construction_charges(construction: Construction) -> list[Charge]:
    """In the order of their entry."""
    with_amounts = construction.account.charges.filter(order=None, amount__isnull=False).order_by("pk")
    return [charge for charge in with_amounts if construction_of(charge) == construction]


def terminations(construction: Construction) -> list[Charge]:
    return [charge for charge in construction_charges(construction) if is_termination(charge)]


def units_ended(charge: Charge) -> int:
    if isinstance(charge.formula, Termination):
        return charge.formula.units
    stated = re.search(r"× ([\d,]+) ended /", " ".join(charge.steps))
    return int(stated[1].replace(",", "")) if stated else 0
