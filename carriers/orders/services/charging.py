"""Charges that need no order: labor, and the formulas of special construction."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.errors import Refusal
from carriers.accounts.models import Account
from carriers.accounts.selectors import account_book
from carriers.orders.arithmetic.construction import termination_charge, underuse_charge
from carriers.orders.arithmetic.items import labor_items
from carriers.orders.arithmetic.labor import estimate_cap, half_hours, is_engineering
from carriers.orders.arithmetic.worked import Worked, worked
from carriers.orders.models import Charge, Construction
from carriers.orders.pricing import formula_fields
from carriers.orders.selectors import as_one_time, price_list
from carriers.orders.services.steps import charges_save, saved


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
) -> list[Charge]:
    """`work` is a labor item's code. `minutes` are each person's, by "basic-time" and the like."""
    prices = price_list(account, day)
    if (item := labor_items(prices.book, day).get(work)) is None:
        raise Refusal(f"Tariff {prices.book.code} has no labor rate {work} on {day}.")
    common = {"account": account, "incurred_date": day, "is_intrastate": is_intrastate}
    charges = [
        Charge(
            rate_code=time.rate.code,
            quantity=Decimal(people * time.count),
            description=description,
            steps=[*time.steps, f"{people} working × {time.count} half hours at this rate."],
            **common,
        )
        for time in half_hours(
            prices.book, day, item, minutes, is_call_out=is_call_out, is_stand_by=is_stand_by
        )
    ]
    if not charges:
        raise Refusal("That much stand-by is free, so there is nothing to charge.")
    cap = estimate_cap(prices.book, day, estimate) if estimate is not None and is_engineering(item) else None
    if cap:
        full = [as_one_time(charge).worked(prices) for charge in charges]
        if sum(each.amount for each in full) > cap.amount:
            steps = [*dict.fromkeys(step for each in full for step in each.steps), *cap.steps]
            name = ", ".join(filter(None, ["Engineering held to its estimate", description]))[:200]
            charges = [
                Charge(description=name, **common, **formula_fields(worked(cap.exact, cap.citation, *steps)))
            ]
    return charges_save(charges)


@transaction.atomic
def construction_terminate(*, construction: Construction, day: date, units: int, cost: Decimal) -> Charge:
    """Give up some or all units. `cost` is what is still unrecovered on the whole, net of salvage."""
    left = _units_left(construction, day)
    if units > left:
        raise Refusal(f"{construction} has {left} units left.")
    book, liability = account_book(construction.account, day), construction.liability_on(day)
    result = termination_charge(
        book, day, cost=cost, liability=liability, ended=units, units=construction.units
    )
    construction.ended_units += units
    construction.end_date = day if units == left else construction.end_date
    saved(construction)
    return _construction_charge(construction, day, "termination", result)


@transaction.atomic
def construction_underuse(*, construction: Construction, day: date, used: int, years: int) -> Charge:
    units, yearly = _units_left(construction, day), construction.yearly_unit_amount
    if yearly is None:
        raise Refusal(f"{construction} has no underuse charge.")
    book = account_book(construction.account, day)
    result = underuse_charge(book, day, units=units, used=used, yearly=yearly, years=years)
    return _construction_charge(construction, day, "underuse", result)


def _units_left(construction: Construction, day: date) -> int:
    construction.refresh_from_db(from_queryset=Construction.objects.select_for_update())
    if not construction.approved_date <= day <= (construction.end_date or day):
        raise Refusal(f"{construction} is not in force on {day}.")
    return construction.units - construction.ended_units


def _construction_charge(construction: Construction, day: date, name: str, result: Worked) -> Charge:
    return saved(
        Charge(
            account=construction.account,
            circuit=construction.circuit,
            incurred_date=day,
            description=f"{construction}, {name}",
            is_intrastate=construction.is_intrastate,
            **formula_fields(result),
        )
    )
