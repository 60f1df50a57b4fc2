"""`bill --issue` for thousands of small accounts, on SQLite: their first month, and then their second."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from benchmarks.calls import check_issued
from benchmarks.generate import BILL_DATE, NEXT_BILL_DATE, small_accounts_write
from benchmarks.processes import Checkout, side_by_side


def measure_accounts(checkouts: Sequence[Checkout], scratch: Path, count: int, rounds: int) -> None:
    """A second bill also compares the first with today's facts, and charges for its late payment."""
    tables, calls = small_accounts_write(scratch / "input", count)
    unbilled = {checkout: scratch / f"unbilled-{at}" for at, checkout in enumerate(checkouts)}
    for checkout, home in unbilled.items():
        checkout.set_up(home, tables)
        checkout.manage(home, "import_usage", calls)
    firsts = defaultdict(list)
    seconds = defaultdict(list)
    for _ in range(rounds):  # in turn, because the machine's speed drifts
        for checkout in checkouts:
            home = shutil.copytree(unbilled[checkout], scratch / "home")
            first = checkout.manage(home, "bill", "--date", BILL_DATE, "--issue", "--json")
            second = checkout.manage(home, "bill", "--date", NEXT_BILL_DATE, "--issue", "--json")
            check_issued(first, count)
            check_issued(second, count)
            firsts[checkout].append(first)
            seconds[checkout].append(second)
            shutil.rmtree(home)
    side_by_side(f"First bills of {count:,} accounts", firsts)
    side_by_side(f"Second bills of {count:,} accounts", seconds)
