"""A made-up tariff whose sheets place their rates and link their terms."""

from decimal import Decimal

from carriers.tariffs.models import Rate, Term
from tests.support.filings import accepted, founded, write

TEXT = """3.1 Switched Access

  (A) Each minute costs ${{switching}} at the end office.

  (B) A charge must be billed within 2 years. {{terms: limitation}}

\tMonthly
  - DS1 port\t${{port}}

{{table of rates}}

Nothing else is charged."""


def rates(**amounts):
    amounts = {"switching": "0.012500", "port": "95.00", "install": "50.00"} | amounts
    kinds = {
        "switching": ("usage", "minute", "minutes"),
        "port": ("monthly", "port", ""),
        "install": ("nonrecurring", "trunk", ""),
    }
    names = {"switching": "Local switching", "port": "Trunk port", "install": "Installation"}
    return [
        Rate(
            code=code, name=names[code], kind=kind, unit=unit, applies=applies, amount=Decimal(amounts[code])
        )
        for code, (kind, unit, applies) in kinds.items()
        if amounts[code]
    ]


def limitation(years=2):
    return [Term(kind="limitation", values={"years": years})]


def in_force(text=TEXT, other="Bills are sent monthly."):
    """The tariff `own`, with that text on Sheet 3."""
    filing = founded({"2": other})
    write(filing, "3", title="Rates", text=text, rates=rates(), terms=limitation())
    return accepted(filing).tariff
