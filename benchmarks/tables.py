"""Tables and bank files whose rows are all akin, at two sizes. Twice the rows should take twice the time."""

import shutil
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import Checkout, Timing

FIRST = date(2010, 1, 1)
BILLED = date(2020, 1, 1)
OFFICE = "CMBRIDAADS0"
TANDEM = "BOISIDAA01T"
BUSINESS = {
    "carriers": "carrier,name,state\nWEISER,Weiser River Telecom,ID",
    "offices": "office,carrier,state,time_zone\n"
    + "\n".join(f"{each},WEISER,ID,America/Boise" for each in (OFFICE, TANDEM)),
    "accounts": "account,carrier,customer,cic,tariff,bill_day,start\nA-1,WEISER,Elm,0701,ctc,1,2020-01-01",
    "opening_items": "account,kind,date,amount,reference,due\nA-1,invoice,2020-01-01,900000,OLD,2020-02-01",
}


class Shape(NamedTuple):
    table: str
    header: str
    row: str
    files: int = 1  # Only the last is timed.
    command: str = "load"

    def write(self, folder: Path, count: int, file: int) -> Path:
        rows = (
            self.row.format(n=n, file=file, day=FIRST + timedelta(n), of_year=BILLED + timedelta(n % 365))
            for n in range(count)
        )
        path = folder / f"{self.table}-{file}.csv"
        path.write_text("\n".join([self.header, *rows]))
        return path


SHAPES = {
    "Routes of one office": Shape(
        "routes",
        "office,route,start,from,to,trunk_groups",
        f"{OFFICE},R{{n}},2020-01-01,{OFFICE},{TANDEM},T{{n}}",
    ),
    "Unpaid invoices of one account, a day each": Shape(
        "opening_items", "account,kind,date,amount,reference,due", "A-1,invoice,{day},5,N{n},{day}"
    ),
    "Equal payments of one day with no check, after as many": Shape(
        "payments", "account,received,amount,reference", "A-1,2020-03-01,5,Note {file}-{n}", files=2
    ),
    "Equal checks in a lockbox file, after as many": Shape(
        "lockbox", "received,amount,check,invoice", "2020-03-01,5,{file}{n:06},OLD", 2, "import_remittance"
    ),
    "Claims on one bill, over a year's days": Shape(
        "disputes", "invoice,claim,received,amount", "OLD,C{n},{of_year},5"
    ),
    "Prices of one rate, a day each": Shape(
        "rates", "tariff,rate,amount,effective", "sprint-fcc,local-switching-direct-orig,0.00{n},{day}"
    ),
}


def measure_tables(checkouts: Sequence[Checkout], scratch: Path, count: int) -> None:
    tables = scratch / "business"
    tables.mkdir()
    for name, text in BUSINESS.items():
        (tables / f"{name}.csv").write_text(text)
    for at, checkout in enumerate(checkouts):
        empty = scratch / f"empty-{at}"
        checkout.set_up(empty, tables)
        checkout.manage(empty, "add_tariff", "sprint")
        for title, shape in SHAPES.items():
            for rows in (count, 2 * count):
                timing = _timed(checkout, empty, shape, rows)
                print(f"{title:<56}{rows:7,} in {checkout.name:<8}{timing}", flush=True)


def _timed(checkout: Checkout, empty: Path, shape: Shape, rows: int) -> Timing:
    home = shutil.copytree(empty, empty.with_name("home"))
    timings = [
        checkout.manage(home, shape.command, shape.write(empty.parent, rows, file))
        for file in range(1, shape.files + 1)
    ]
    shutil.rmtree(home)
    return timings[-1]
