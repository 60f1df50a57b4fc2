"""The demo's carriers and customers, as the tables that a user would load. All of it is invented."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from accesstariff.core.values.periods import add_months
from carriers.tariffs.models import Tariff
from carriers.tariffs.selectors import official_rates

CUSTOMERS = {
    "Juniper Long Distance": (
        "0701",
        "access@juniper.example",
        "Carrier Payables\n40 Larkspur Way\nDenver, CO 80202",
    ),
    "Basalt Networks": (
        "0702 0703",
        "cabs@basalt.example",
        "Network Cost Audit\n9 Quarry Road\nOmaha, NE 68102",
    ),
    "Meridian Toll": ("0704", "billing@meridiantoll.example", "PO Box 1180\nTulsa, OK 74103"),
}
# Account: carrier, customer, tariff, days from its last bill date to today, PIU, bills interstate.
ACCOUNTS = {
    "S-100": ("SAWTOOTH", "Juniper Long Distance", "sprint", 4, 35, "no"),
    "S-200": ("SAWTOOTH", "Basalt Networks", "sprint", 4, 40, "yes"),
    "U-100": ("GORGE", "Juniper Long Distance", "united", 2, 35, "no"),
    "U-200": ("GORGE", "Meridian Toll", "united", 2, 45, "yes"),
    "C-100": ("WEISER", "Juniper Long Distance", "ctc", 1, 38, "no"),
    "C-200": ("WEISER", "Basalt Networks", "ctc", 1, 70, "no"),
    "L-100": ("PALOUSE", "Meridian Toll", "lumen", 3, 40, "yes"),
    "R-100": ("LOSTRIVER", "Juniper Long Distance", "irec", 1, 40, "no"),
}
NEW_ACCOUNT = "R-100"  # opened last month, and held for the figures that its tariff has lost


def tables(today: date) -> dict[str, list[list[Any]]]:
    opened = add_months(today, -13)
    return {
        "carriers": [
            ["carrier", "name", "state", "pvu", "issuer", "remit_to", "email"],
            *(
                [code, name, state, pvu, issuer, f"Access Billing\n{address}", f"cabs@{code.lower()}.example"]
                for code, name, state, pvu, issuer, address in [
                    ("SAWTOOTH", "Sawtooth Voice", "ID", 10, "", "PO Box 310\nBoise, ID 83701"),
                    ("GORGE", "Gorge Telephone", "WA", "", "", "PO Box 88\nSunnyside, WA 98944"),
                    ("WEISER", "Weiser River Telecom", "ID", "", "", "PO Box 12\nCambridge, ID 83610"),
                    ("PALOUSE", "Palouse Fiber", "ID", "", "", "PO Box 450\nMoscow, ID 83843"),
                    ("LOSTRIVER", "Lost River Telephone", "ID", "", "custer", "PO Box 7\nMackay, ID 83251"),
                ]
            ),
        ],
        "offices": [
            ["office", "name", "carrier", "state", "time_zone", "v", "h", "tandem", "billing_percent"],
            ["BOISIDAADS0", "Boise", "SAWTOOTH", "ID", "America/Boise", 7096, 7869, "", 100],
            ["BOISIDAA01T", "Boise tandem", "SAWTOOTH", "ID", "America/Boise", 7096, 7869, "", 100],
            ["CMBRIDAADS0", "Cambridge", "WEISER", "ID", "America/Boise", 6890, 7980, "", 100],
            ["SNSDWAAA01T", "Sunnyside tandem", "GORGE", "WA", "America/Los_Angeles", 6500, 8600, "", 100],
            ["PRSRWAAADS0", "Prosser", "GORGE", "WA", "America/Los_Angeles", 6544, 8591, "SNSDWAAA01T", 100],
            [
                "GLDLWAAADS0",
                "Goldendale",
                "GORGE",
                "WA",
                "America/Los_Angeles",
                6690,
                8599,
                "SNSDWAAA01T",
                100,
            ],
            ["MSCWIDAADS0", "Moscow", "PALOUSE", "ID", "America/Los_Angeles", 6440, 8090, "BOISIDAA01T", 43],
            ["MCKYIDAADS0", "Mackay", "LOSTRIVER", "ID", "America/Boise", 6950, 7480, "BOISIDAA01T", 100],
        ],
        "customers": [["customer", "address"], *([name, about[2]] for name, about in CUSTOMERS.items())],
        "accounts": [
            [
                "account",
                "carrier",
                "customer",
                "cic",
                "email",
                "tariff",
                "bill_day",
                "start",
                "piu",
                "interstate",
            ],
            *(_account(number, today) for number in ACCOUNTS),
        ],
        "rates": [["tariff", "rate", "amount", "effective", "source"], *_federal_rates(opened)],
        "services": [
            ["account", "circuit", "rate", "quantity", "start", "end"],
            ["U-100", "EF-101", "ef-ds1", 2, opened, ""],
            ["U-100", "PORT-102", "eo-port-ds1", 3, add_months(today, -8, 17), ""],
            ["U-200", "PORT-201", "tandem-port-ds1", 2, opened, add_months(today, -4, 9)],
            ["C-100", "VG-301", "ct-voice-4w-monthly", 2, opened, ""],
            ["C-100", "VG-301", "mileage-analog-monthly", 1, opened, ""],
        ],
        "factors": [
            ["account", "kind", "applies_to", "percent", "received"],
            ["S-100", "pvu", "all", 15, opened],
            ["U-100", "pvu", "terminating", 20, opened],
            ["U-100", "piu", "facility", 30, opened],
            ["S-200", "piu", "toll-free", 75, opened],
        ],
    }


def _account(number: str, today: date) -> list[Any]:
    carrier, customer, tariff, days_ago, piu, interstate = ACCOUNTS[number]
    last_bill = today - timedelta(days_ago)
    last_bill = last_bill.replace(day=min(last_bill.day, 28))
    start = add_months(last_bill, -1 if number == NEW_ACCOUNT else -12)
    return [number, carrier, customer, *CUSTOMERS[customer][:2], tariff, start.day, start, piu, interstate]


def _federal_rates(effective: date) -> list[list[Any]]:
    rows = []
    for tariff in Tariff.objects.filter(code__in=["sprint", "united", "lumen"]):
        for rate in official_rates(tariff).filter(kind="usage").exclude(applies=""):
            if "per-mile" in rate.applies:
                amount = "0.00002"
            elif "queries" in rate.applies:
                amount = "0.0002"
            else:
                amount = "0.0011"
            is_free = rate.code.startswith("ccl") or rate.code.endswith("usf")
            rows.append(
                [f"{tariff.code}-fcc", rate.code, 0 if is_free else Decimal(amount), effective, "Invented"]
            )
    return rows
