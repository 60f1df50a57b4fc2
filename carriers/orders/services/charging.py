"""Charges that need no order: labor, and the formulas of special construction."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import Account
from carriers.jurisdiction.services.reports import account_lock
from carriers.orders.models import Charge, Construction
from carriers.orders.rules.formulas import Labor, Termination, Underuse
from carriers.orders.selectors.charge_groups import (
    construction_of,
    is_labor,
    is_termination,
    job_charges,
    terminations,
    units_ended,
)
from carriers.orders.selectors.charge_items import formula_charges
from carriers.orders.selectors.elements import price_lists
from carriers.orders.services.steps import validate_and_save


@transaction.atomic
def labor_record(
    *,
    account: Account,
    day: date,
    work: str,
    minutes: Mapping[str, int],
    people: int = 1,
    is_call_out: bool = False,
    is_stand_by: bool = False,
    estimate: Decimal | None = None,
    is_intrastate: bool = False,
    description: str = "",
    in_place_of: Sequence[Charge] = (),
) -> list[Charge]:
    """Charge for a job of labor. Refuses a day still to come, and a job that comes to nothing.

    `work` is a labor item's code. `minutes` are each person's, by "basic-time" and the like.
    """
    account_lock(account.pk)
    refuse_unless_happened(day, "The date of the work")
    labor = Labor(
        day=day,
        note=description,
        work=work,
        minutes={time: spent for time, spent in minutes.items() if spent},
        people=people,
        is_call_out=is_call_out,
        is_stand_by=is_stand_by,
        estimate=estimate,
    )
    blank = Charge(account=account, incurred_date=day, is_intrastate=is_intrastate)
    charges = formula_charges(labor, blank, price_lists(account))
    if not charges:
        raise Refusal("That much stand-by is free, so there is nothing to charge.")
    return _save(charges, in_place_of)


@transaction.atomic
def labor_correct(*, charge: Charge, **labor: Any) -> list[Charge]:
    """Record the whole job that `charge` is part of again, with the arguments of `labor_record`.

    Refuses a charge that was not recorded as labor.
    """
    _lock(charge)
    if not is_labor(charge):
        raise Refusal(f"{charge} was not recorded as labor.")
    return labor_record(account=charge.account, in_place_of=job_charges(charge), **labor)


@transaction.atomic
def construction_terminate(
    *, construction: Construction, day: date, units: int, cost: Decimal, in_place_of: Sequence[Charge] = ()
) -> Charge:
    """Give up some or all units. `cost` is what is still unrecovered on the whole, net of salvage.

    Refuses more units than are left, and a day on which the contract is not in force.
    """
    _lock_in_force(construction, day)
    left = construction.units - construction.ended_units
    if units > left:
        raise Refusal(f"{construction} has {left} units left.")
    formula = Termination(day=day, units=units, cost=cost, end_date_before=construction.end_date)
    construction.ended_units += units
    if units == left:
        construction.end_date = day
    return _construction_charge(validate_and_save(construction), formula, in_place_of)


@transaction.atomic
def construction_underuse(
    *, construction: Construction, day: date, used: int, years: int, in_place_of: Sequence[Charge] = ()
) -> Charge:
    """Charge for the units that fall short of the tariff's least use.

    Refuses a day on which the contract is not in force, and a contract or tariff with no such charge.
    """
    _lock_in_force(construction, day)
    return _construction_charge(construction, Underuse(day=day, used=used, years=years), in_place_of)


@transaction.atomic
def construction_charge_correct(*, charge: Charge, **step: Any) -> Charge:
    """Charge for the termination or underuse again, with the arguments of its own service.

    Refuses any other charge, and a termination that a later one rests on.
    """
    _lock(charge)
    construction = construction_of(charge)
    if construction is None:
        raise Refusal(f"{charge} is not for special construction.")
    if is_termination(charge):
        _termination_undo(charge, construction)
        return construction_terminate(construction=construction, in_place_of=[charge], **step)
    return construction_underuse(construction=construction, in_place_of=[charge], **step)


@transaction.atomic
def job_take_back(*, charge: Charge) -> None:
    """Remove labor or a construction step that never happened, with all its charges. Units come back.

    Refuses any other charge, and a termination that a later one rests on.
    """
    _lock(charge)
    construction = construction_of(charge)
    if not (is_labor(charge) or construction):
        raise Refusal(f"{charge} is not for labor or special construction.")
    if construction and is_termination(charge):
        _termination_undo(charge, construction)
    for each in job_charges(charge):
        each.delete()


def _lock(charge: Charge) -> None:
    account_lock(charge.account_id)
    if not Charge.objects.filter(pk=charge.pk).exists():
        raise Refusal(f"{charge} has already been taken back or corrected.")
    charge.refresh_from_db()


def _lock_in_force(construction: Construction, day: date) -> None:
    account_lock(construction.account_id)
    construction.refresh_from_db(from_queryset=Construction.objects.select_for_update())
    refuse_unless_happened(day, "The date")
    if not construction.approved_date <= day <= (construction.end_date or day):
        raise Refusal(f"{construction} is not in force on {day}.")


def _termination_undo(charge: Charge, construction: Construction) -> None:
    last = terminations(construction)[-1]
    if last != charge:
        raise Refusal(f"The termination of {last.incurred_date} rests on this one. Take that back first.")
    if construction.ended_units == construction.units:
        formula = charge.formula
        construction.end_date = formula.end_date_before if isinstance(formula, Termination) else None
    construction.ended_units -= units_ended(charge)
    construction.save()


def _construction_charge(
    construction: Construction, formula: Termination | Underuse, in_place_of: Sequence[Charge]
) -> Charge:
    blank = Charge(
        account=construction.account,
        construction=construction,
        circuit=construction.circuit,
        incurred_date=formula.day,
        is_intrastate=construction.is_intrastate,
    )
    [charge] = _save(formula_charges(formula, blank, price_lists(construction.account)), in_place_of)
    return charge


def _save(charges: list[Charge], in_place_of: Sequence[Charge]) -> list[Charge]:
    """A charge at the same rate as an old one keeps its id, so that bills adjust its line."""
    old = {charge.rate_code: charge for charge in in_place_of}
    for charge in charges:
        if same := old.pop(charge.rate_code, None):
            charge.pk = same.pk
            charge._state.adding = False
        validate_and_save(charge)
    for charge in old.values():
        charge.delete()
    return charges
