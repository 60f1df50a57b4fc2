"""Seeded: whatever is in a file, the readers do not crash and no row goes uncounted."""

import gzip
from fractions import Fraction
from random import Random

import pytest
from django.db import transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from accesstariff.core.values.errors import Refusal
from billing.usage.models import CallFile
from billing.usage.selectors import suspended, usage_totals
from billing.usage.selectors.suspense import record_rows
from billing.usage.services import file_back_out, profile_start, usage_import
from tests.support.calls import ALWAYS, CALL, billed_seconds, calls_text, imported, saved
from tests.support.files import xlsx, zipped

# The database is shared between examples, and each rolls back its own work.
seeded = settings(
    max_examples=10,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
seeds = st.integers(0, 10**6).map(Random)

NASTY = [
    *(
        "",
        " ",
        '"',
        '""',
        "'",
        "\\",
        ",",
        ";",
        "\t",
        "\0",
        "\x1f",
        "é",
        "\ufeff",
        "٣",
        "-",
        "+",
        ".",
        ":",
        "%s",
        "{}",
    ),
    *("9" * 30, "1e400", "nan", "infinity", "epoch", "0x1F", "011", "+0112345678", "25:61:61", "999:00:00"),
    *("0000-00-00 00:00:00", "9999-12-31 23:59:59Z", "0001-01-01 00:00:00+14", "1969-12-31 23:59:59"),
    *("2026-03-08 02:30:00", "Jan Feb 2026 1:00", "1/1/2026 0:00 AM", "1/1/2026 13:00 PM", "1/1/026 99:99"),
]


def some_calls(random, count):
    return [
        {
            "call_id": random.choice(["", f"c{at}"]),
            "start": f"2026-03-{random.randint(6, 9):02} {random.randrange(24):02}:59:{at % 60:02}",
            "seconds": f"{random.randrange(9000)}.{at:03}",
            "direction": random.choice("OT"),
            "called": random.choice(["2085550102", "2125550100", "8005550100", ""]),
        }
        for at in range(count)
    ]


@seeded
@given(random=seeds)
def test_every_row_is_counted_whatever_is_in_its_cells(account, random):
    lines = [",".join(CALL)]
    for at in range(300):
        cells = list((CALL | {"call_id": f"row{at}"}).values())
        for column in random.sample(range(1, len(cells)), random.randrange(3)):
            cells[column] = random.choice(["", "", cells[column]]) + random.choice(NASTY)
        lines.append(",".join(cells[: random.choice([2, 8, *[9] * 20])]))
    with transaction.atomic():
        counts = usage_import(path=saved(random.choice(["\n", "\r\n"]).join(lines))).counts
        held = list(record_rows(suspended()))
        assert counts.read == 300
        assert counts.accepted == sum(total.calls for total in usage_totals(account, [ALWAYS])) > 0
        assert all(row[-2].startswith(f"row{row[1] - 2}") for row in held)
        assert len(held) == counts.suspended
        transaction.set_rollback(True)


TEXT = calls_text(*some_calls(Random(0), 20))
CONTAINERS = {
    "text": TEXT.encode(),
    "UTF-16": TEXT.encode("utf-16"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
    "ZIP": zipped({"calls.csv": TEXT}),
    "XLSX": xlsx([line.split(",") for line in TEXT.splitlines()]),
}


@pytest.mark.parametrize("form", CONTAINERS)
@settings(seeded, max_examples=5)
@given(random=seeds)
def test_a_damaged_file_is_read_or_refused(account, form, random):
    content = bytearray(CONTAINERS[form])
    for _ in range(random.randint(1, 4)):
        at = random.randrange(len(content))
        content[at : at + random.randrange(3)] = random.randbytes(random.randrange(3))
    with transaction.atomic():
        try:
            profile_start(name="Switch", sample=saved(bytes(content)))
            assert usage_import(path=saved(bytes(content))).counts.read > 0
        except Refusal:
            assert not CallFile.objects.exists()
        transaction.set_rollback(True)


@settings(seeded, max_examples=4)
@given(random=seeds)
def test_order_overlap_and_backing_out_change_no_total(account, random):
    calls = some_calls(random, 60)
    with transaction.atomic():
        imported(*calls)
        whole = usage_totals(account, [ALWAYS])
        assert billed_seconds(account) == sum(Fraction(call["seconds"]) for call in calls)
        transaction.set_rollback(True)
    with transaction.atomic():
        random.shuffle(calls)
        wrong = imported(*random.sample(calls, 20), {"seconds": "12345"})
        cut = random.randrange(1, 60)
        imported(*calls[cut:], *calls[:5])
        imported(*calls[:cut], *random.choices(calls, k=9))
        file_back_out(file=wrong.files[0], reason="Sent in error")
        assert usage_totals(account, [ALWAYS]) == whole
        transaction.set_rollback(True)
