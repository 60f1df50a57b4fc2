"""The worked quarter's files give its counts and its minutes."""

import csv
import json
from collections import Counter
from datetime import date
from decimal import Decimal
from math import ceil

import pytest

from accesstariff.core.values.periods import Period
from billing.usage.models import SetAside
from billing.usage.selectors import usage_totals
from carriers.accounts.models import Account
from tests.support import QUARTER, RUNS
from tests.support.business import command


@pytest.fixture
def runs(db):
    command("add_tariff", "sprint", "united", "ctc")
    command("load", QUARTER / "setup")
    return RUNS


def test_each_file_gives_its_counts_and_a_second_import_accepts_nothing(runs):
    for run in runs:
        expected = json.loads((run / "expected.json").read_text())["usage"]
        assert command("import_usage", run / "calls.csv") == expected | {"excluded": 0}
    again = command("import_usage", runs[0] / "calls.csv")
    assert again == {"read": 2513, "accepted": 0, "duplicates": 2507, "suspended": 6, "excluded": 0}
    assert sum(SetAside.objects.filter(outcome="suspended").values_list("records", flat=True)) == 24


def test_peak_and_off_peak_minutes_are_those_of_the_expected_lines(runs):
    command("import_usage", runs[0] / "calls.csv")
    seconds = Counter()
    january = Period(date(2025, 12, 31), date(2026, 1, 31))
    for total in usage_totals(Account.objects.get(number="C-100"), [january]):
        seconds[total.kind.traffic, "peak"] += total.peak.all
        seconds[total.kind.traffic, "off-peak"] += total.off_peak.all
    expected = {
        ("toll-free" if line["toll_free"] == "yes" else line["direction"], line["period"]): line["quantity"]
        for line in csv.DictReader((runs[0] / "expected-lines.csv").read_text().splitlines())
        if (line["account"], line["rate"]) == ("C-100", "switching-ls2")
    }
    assert {key: str(ceil(time / 60) * Decimal("0.40")) for key, time in seconds.items()} == expected
