"""The tariffs' worked cases of usage and proration: see tests/cases/usage/README.md."""

from decimal import Decimal

import pytest
import yaml

from carriers.directory.rules.mileage import airline_miles
from carriers.jurisdiction.models import FactorReport
from carriers.orders.models import Charge, Service
from carriers.tariffs.selectors import rate_book
from tests.support import ROOT, business
from tests.support.billing import (
    bill,
    confirm_as_printed,
    correct_rates,
    import_traffic,
    load_tables,
    traffic,
)

CASES = [
    pytest.param(path.stem, case, id=f"{path.stem} {case['case']} ({case['section']})")
    for path in sorted((ROOT / "tests/cases/usage").glob("*.yaml"))
    for case in yaml.safe_load(path.read_text())
]


@pytest.mark.parametrize(("code", "case"), CASES)
def test_case(db, code, case):
    account = set_up(code, case)
    for bill_date, expected in case["bills"].items():
        invoice = bill(account, bill_date)
        for rate, lines in expected.get("lines", {}).items():
            billed = invoice.lines.filter(rate_code=rate).values_list("quantity", "amount")
            assert sorted(billed) == sorted(tuple(map(Decimal, line)) for line in lines), rate
        for direction, minutes in expected.get("minutes", {}).items():
            assert invoice.summary[direction].items() >= minutes.items()
        for amount in expected.keys() - {"lines", "minutes"}:
            assert getattr(invoice, amount) == Decimal(expected[amount]), amount


def set_up(code, case):
    carrier = business.carrier(**case.get("carrier", {}))
    account = business.account(code, owner=carrier, **case["account"])
    tandems = {
        "own": business.office("OWNNIDAA01T"),
        "other": business.office("OTHRIDAA01T", business.carrier("OTHER")),
    }
    for office in case.get("offices", [{"clli": "CMBRIDAADS0"}]):
        business.office(
            **office | {"tandem": tandems.get(office.get("tandem")), "state": office["clli"][4:6]}
        )
    if account.tariff.issuers.exists():
        confirm_as_printed(code, carrier.issuer_code)
    if "wire_center" in case:
        account.wire_center = business.office(**case["wire_center"], owner=business.carrier("OTHER"))
        account.save()
    rates = rate_book(account.tariff, carrier.issuer).on(account.start_date).rates.values()
    used = [rate for rate in rates if rate.applies.basis and case.keys() & {"calls", "tables"}]
    lost = {rate.code: None for rate in used if rate.cell == "unknown"}
    correct_rates(code, lost | case.get("entered", {}))
    business.federal_rates(code, {rate.code: "0" for rate in used} | case.get("federal", {}))
    for kind, scope, percent, received, *source in case.get("factors", []):
        FactorReport.objects.create(
            account=account,
            kind=kind,
            applies_to=scope,
            percent=percent,
            received_date=received,
            source=source[0] if source else "customer",
        )
    for service in case.get("services", []):
        Service.objects.create(account=account, end_date=case.get("last_day"), **service)
    for charge in case.get("charges", []):
        Charge.objects.create(account=account, **charge)
    if "tables" in case:
        load_tables(**case["tables"])
    if "calls" in case:
        import_traffic(*(traffic(**calls) for calls in case["calls"]))
    return account


@pytest.mark.parametrize(
    ("one", "other", "miles"),
    [
        # Lumen case 7 (6.7.7), then the Idaho rural carriers' case 11 (6.2.3).
        ((7000, 7800), (7060, 7841), 23),
        ((7000, 7800), (7030, 7810), 10),
        ((7000, 7800), (7031, 7807), 11),
        ((7100, 6900), (7064, 6873), 15),
        ((7000, 7800), (7000, 7800), 0),
    ],
)
def test_airline_miles(one, other, miles):
    assert airline_miles(one, other) == miles
