"""Traffic and bill runs for tests."""

import csv
from decimal import Decimal
from itertools import count

from accesstariff.core.files import home_path
from accesstariff.core.tables.loading import tables_load
from billing.runs.services import account_bill
from billing.usage.services import usage_import
from carriers.tariffs.selectors import official_rates
from carriers.tariffs.services import revision_correct
from tests.support.business import day, tariff
from tests.support.calls import saved

HOUR = 3600
_ids = count(1)


def traffic(on, minutes=0, *, seconds=0, calls=1, office="CMBRIDAADS0", kind="originating", **options):
    """Calls that add up to so many minutes, none over an hour, all starting at 10:00 on the day `on`."""
    left = Decimal(str(minutes)) * 60 + Decimal(str(seconds))
    place = options.pop("place", "unknown")
    local = "5095550100" if office[4:6] == "WA" else "2085550100"
    far = {"unknown": "", "intrastate": local, "interstate": "2125550100"}[place]
    parties = {"originating": (local, far), "toll-free": (local, "8005550100"), "terminating": (far, local)}[
        kind
    ]
    while left or calls > 0:
        length = min(left, HOUR)
        left, calls = left - length, calls - 1
        yield {
            "call_id": next(_ids),
            "start": f"{on} 10:00:00",
            "seconds": f"{length:f}",
            "direction": "T" if kind == "terminating" else "O",
            "calling": parties[0],
            "called": parties[1],
            "cic": "0701",
            "office": office,
            "route": "direct",
            "query": "",
        } | options


def calls_file(*batches):
    rows = [row for batch in batches for row in batch]
    path = home_path("incoming", f"calls-{next(_ids)}.csv")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({column: None for row in rows for column in row}))
        writer.writeheader()
        writer.writerows(rows)
    return path


def import_traffic(*batches):
    return usage_import(path=calls_file(*batches))


def load_tables(user=None, **tables):
    """Load tables that are given as CSV text, by name."""
    return tables_load([saved(text, f"{name}.csv") for name, text in tables.items()], user=user)


def bill(account, on, *, issue=True):
    """The last bill that a run on that day makes."""
    account.refresh_from_db()
    run = account_bill(account=account, day=day(on), issue=issue)
    assert not run.holds, run.reason
    return run.invoices[-1]


def correct_rates(code, amounts):
    """Correct transcriptions. An amount of None stands for no charge."""
    for revision in {rate.revision for rate in official_rates(tariff(code)).filter(code__in=amounts)}:
        rates = list(revision.rates.all())
        for rate in (rate for rate in rates if rate.code in amounts):
            amount = amounts[rate.code]
            rate.cell, rate.amount = ("no-charge", None) if amount is None else ("amount", Decimal(amount))
            rate.is_uncertain, rate.reference = False, ""
        revision_correct(revision=revision, rates=rates, reason="Test", source="Invented")


def confirm_as_printed(code, issuer=None):
    """Confirm the uncertain figures, such as those on sheets that are out of date."""
    rates = official_rates(tariff(code)).filter(is_uncertain=True, amount__isnull=False)
    if issuer:
        rates = rates.filter(issuer__code=issuer)
    correct_rates(code, dict(rates.values_list("code", "amount")))
