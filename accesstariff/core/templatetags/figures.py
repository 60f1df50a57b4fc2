"""Filters that every template has."""

from decimal import Decimal

from django import template

from accesstariff.core.values import money

register = template.Library()


@register.filter
def dollars(amount: Decimal | None) -> str:
    return "" if amount is None else money.dollars(amount)


@register.filter
def digits(number: Decimal | int | None) -> str:
    """A number with the digits that it has, never in scientific notation."""
    return "" if number is None else f"{Decimal(number):,f}"
