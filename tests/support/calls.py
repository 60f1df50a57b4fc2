"""Files of made-up calls."""

from datetime import date
from fractions import Fraction
from itertools import count
from pathlib import Path

from django.conf import settings

from accesstariff.core.values.periods import Period
from billing.usage.selectors import usage_totals
from billing.usage.services import usage_import

CALL = {
    "call_id": "",
    "start": "2026-01-14 10:00:00",
    "seconds": "60",
    "direction": "O",
    "calling": "2085550101",
    "called": "2085550102",
    "cic": "0701",
    "office": "CMBRIDAADS0",
    "route": "direct",
}
ALWAYS = Period(date(2000, 1, 1), date(2100, 1, 1))

_numbers = count(1)


def saved(content, name="calls.csv"):
    path = Path(settings.HOME).parent / f"in-{next(_numbers)}" / name
    path.parent.mkdir(parents=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def calls_text(*calls):
    """CSV with a row for each dict, which says how that call differs from CALL."""
    columns = list(dict.fromkeys([*CALL, *(column for call in calls for column in call)]))
    rows = [columns, *([str((CALL | call).get(column, "")) for column in columns] for call in calls)]
    return "".join(",".join(f'"{cell}"' if "," in cell else cell for cell in row) + "\n" for row in rows)


def imported(*calls, **options):
    return usage_import(path=saved(calls_text(*calls)), **options)


def billed_seconds(account):
    return sum((total.peak.all + total.off_peak.all for total in usage_totals(account, [ALWAYS])), Fraction())
