"""Small tariffs, written as folders and installed as a user's would be."""

from itertools import count
from pathlib import Path

from django.conf import settings

from carriers.tariffs.services import folder_install

TERMS = """
- {kind: payment, sheet: "1", section: "2.1", values: {days: 30}}
- {kind: monthly, sheet: "1", section: "2.3"}
- {kind: usage, sheet: "1", section: "2.4"}
- {kind: piu, sheet: "1", section: "2.5", values: {split: customer's PIU, default: 50}}
"""
SHEETS = "sheet,title,revision,effective\n1,Regulations,0,2020-01-01\n2,Rates,0,2020-01-01\n"

_numbers = count(1)


def folder_of(code, rates, *, terms="", interstate=False, **files):
    """`rates` has a line of `rate,kind,unit,amount,applies` for each. `files` replace whole files by stem."""
    rows = [line.strip() for line in rates.strip().splitlines()]
    scope = "interstate: true" if interstate else "state: ID"
    table = [f"2,3.{at},{row.split(',')[0].capitalize()},{row}" for at, row in enumerate(rows, 1)]
    contents = {
        "tariff.yaml": f"tariff:\n  name: Tariff {code}\n  company: Weiser Telephone\n  {scope}\n",
        "sheets.csv": SHEETS,
        "rates.csv": "\n".join(["sheet,section,name,rate,kind,unit,amount,applies", *table]),
        "terms.yaml": TERMS + terms,
    }
    path = Path(settings.HOME).parent / f"folder-{next(_numbers)}" / code
    path.mkdir(parents=True)
    for name, text in contents.items():
        (path / name).write_text(files.get(Path(name).stem.replace("terms", "all_terms"), text))
    return path


def installed(code, rates, **options):
    return folder_install(path=folder_of(code, rates, **options)).tariff


def amounts(invoice):
    """What the bill charges under each rate code. An interstate tariff's are marked with a star."""
    sums = {}
    for line in invoice.lines.exclude(amount=0).select_related("revision__sheet__tariff"):
        name = line.rate_code + "*" * line.revision.sheet.tariff.is_interstate
        sums[name] = sums.get(name, 0) + line.amount
    return {name: str(amount) for name, amount in sums.items()}
