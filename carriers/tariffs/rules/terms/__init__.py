"""A tariff's rules as typed data. Each module here declares the kinds of terms for one subject."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from carriers.tariffs.rules.terms.base import Terms


@cache
def term_kinds() -> dict[str, type[Terms]]:
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return {terms.kind: terms for terms in Terms.__subclasses__()}
