"""Keystone Fiber's two tariffs come from folders. It bills a wireless carrier too, and has a remote."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.periods import add_months
from accesstariff.demo.year import Demo
from billing.runs.services import account_bill
from billing.usage.services import usage_import
from carriers.tariffs.services import folder_install

FOLDERS = [Path(__file__).parents[1] / code for code in ("keystone-interstate", "keystone")]
EAST = "HRBGPAAADS0"
WEST = "ERIEPAAADS0"
REMOTE = "GRRDPAAARS0"
TANDEM = "ERIEPAAA01T"
DAYS_OF_CALLS = 28


def end(demo: Demo) -> None:
    bill_date = demo.today.replace(day=1)
    start = add_months(bill_date, -1)
    for path in FOLDERS:
        folder_install(path=path, source="Invented", user=demo.user)
    tables_load([demo.write(name, rows) for name, rows in _tables(start).items()], user=demo.user)
    usage_import(path=demo.write("keystone-calls", _calls(start)), user=demo.user)
    for number in ("K-100", "K-200"):
        account_bill(account=demo.account(number), day=bill_date, issue=True, user=demo.user)


def _tables(start: date) -> dict[str, list[list[Any]]]:
    zone = "America/New_York"
    tariffs = ["keystone", "keystone-interstate"]
    return {
        "carriers": [
            ["carrier", "name", "state", "ocn", "remit_to", "email"],
            ["KEYSTONE", "Keystone Fiber", "PA", "990Z", "PO Box 5\nErie, PA 16501", "cabs@keystone.example"],
        ],
        "offices": [
            ["office", "name", "carrier", "state", "time_zone", "zone", "lata"],
            [EAST, "Harrisburg", "KEYSTONE", "PA", zone, "east", "226"],
            [WEST, "Erie", "KEYSTONE", "PA", zone, "west", "924"],
            [REMOTE, "Girard remote", "KEYSTONE", "PA", zone, "west", "924"],
            [TANDEM, "Erie tandem", "KEYSTONE", "PA", zone, "west", "924"],
        ],
        "routes": [
            ["office", "route", "start", "from", "to", "segment", "miles", "billing_percent"],
            [REMOTE, "by Erie", start, REMOTE, WEST, "host-remote", 16, 100],
            [REMOTE, "by Erie", start, WEST, TANDEM, "to-tandem", 4, 60],
        ],
        "exchanges": [
            ["npa", "nxx", "state", "lata", "mta", "rate_center"],
            [717, 555, "PA", 226, 9, "HARRISBURG"],
            [814, 555, "PA", 924, 16, "ERIE"],
            [582, 555, "PA", 924, 16, "GIRARD"],
        ],
        "local_calling": [["carrier", "rate_center", "local_to"], ["KEYSTONE", "ERIE", "GIRARD"]],
        "customers": [
            ["customer", "address", "acna"],
            ["Laurel Wireless", "18 Ridge Street\nAltoona, PA 16601", "ZLW"],
        ],
        "accounts": [
            [
                "account",
                "carrier",
                "customer",
                "cic",
                "ocn",
                "tariff",
                "interstate_tariff",
                "bill_day",
                "start",
                "piu",
            ],
            ["K-100", "KEYSTONE", "Juniper Long Distance", "0701", "", *tariffs, 1, start, 30],
            ["K-200", "KEYSTONE", "Laurel Wireless", "", "553A", *tariffs, 1, start, 20],
        ],
        "factors": [
            ["account", "kind", "applies_to", "percent", "received"],
            ["K-200", "plu", "all", 80, start],
        ],
        "services": [
            ["account", "circuit", "rate", "quantity", "start", "certified_interstate"],
            ["K-100", "PORT-1", "port", 2, start, "no"],
            ["K-100", "DS1-7", "channel-termination", 2, start, "yes"],
        ],
        "charges": [["account", "date", "rate", "quantity"], ["K-100", start, "installation", 1]],
        "monthly_counts": [["account", "date", "rate", "quantity"], ["K-100", start, "picc", 140]],
    }


def _calls(start: date) -> Iterator[list[Any]]:
    yield ["start", "seconds", "direction", "calling", "called", "cic", "ocn", "office", "route"]
    # How many calls of half an hour, and then the columns from `direction` on.
    batches = [
        (1000, "O", "7175550101", "7175550102", "0701", "", EAST, "direct"),
        (1000, "O", "8145550101", "7175550102", "0701", "", WEST, "direct"),
        (200, "O", "5825550101", "7175550102", "0701", "", REMOTE, "tandem"),
        (1000, "T", "8145550103", "7175550104", "0701", "", EAST, "direct"),
        (1600, "T", "7175550105", "7175550106", "", "553A", EAST, "direct"),
    ]
    morning = datetime.combine(start, time(9))
    for count, *columns in batches:
        for at in range(count):
            yield [morning + timedelta(days=at % DAYS_OF_CALLS, seconds=at), 1800, *columns]
