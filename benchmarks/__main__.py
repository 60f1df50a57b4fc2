"""`python -m benchmarks` times whole processes. docs/performance.md has the method."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.accounts import measure_accounts
from benchmarks.calls import CallsBenchmark
from benchmarks.payments import measure_payments
from benchmarks.processes import CURRENT, Checkout, checked_out
from benchmarks.tables import measure_tables

PARTS = ("calls", "sip", "exchanges", "accounts", "pages", "workers", "payments", "tables")


def main(arguments: Sequence[str]) -> None:
    options = _parser().parse_args(arguments)
    with ExitStack() as stack:
        checkouts = [CURRENT]
        if options.against:
            checkouts.append(stack.enter_context(checked_out(options.against)))
        if options.folder:
            options.folder = options.folder.resolve()
            options.folder.mkdir(parents=True, exist_ok=True)
        for part in options.measure:
            with TemporaryDirectory(dir=options.folder) as scratch:
                _measure(part, checkouts, Path(scratch), options)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--measure", nargs="+", choices=PARTS, default=["calls"], help="what to time; by default, calls")
    add(
        "--office",
        dest="measure",
        action="store_const",
        const=["accounts", "pages"],
        help="short for --measure accounts pages",
    )
    add("--against", metavar="COMMIT", help="also time this commit, except in sip, exchanges and pages")
    add("--rounds", type=int, default=3)
    add("--calls", type=int, default=10_000_000, help="in the month")
    add("--days", type=int, nargs="*", default=[], help="also import ten times the calls, in this many files")
    add("--accounts", type=int, default=5000, help="for accounts and pages")
    add("--payments", type=int, default=20_000, help="in the table")
    add("--rows", type=int, default=1000, help="in the smaller of each pair of tables")
    add("--workers", type=int, nargs="+", default=[1, 2], help="the numbers of Celery workers to try")
    add("--worker-accounts", type=int, default=500, help="for workers")
    add("--folder", type=Path, help="work here, and keep the generated calls for the next time")
    return parser


def _measure(part: str, checkouts: Sequence[Checkout], scratch: Path, options: argparse.Namespace) -> None:
    match part:
        case "calls":
            benchmark = CallsBenchmark(options.folder or scratch, scratch, options.calls, options.rounds)
            benchmark.month(checkouts)
            for days in options.days:
                benchmark.daily(days)
        case "sip":
            CallsBenchmark(options.folder or scratch, scratch, options.calls, options.rounds).sip()
        case "exchanges":
            CallsBenchmark(options.folder or scratch, scratch, options.calls, options.rounds).placed()
        case "accounts":
            measure_accounts(checkouts, scratch, options.accounts, options.rounds)
        case "payments":
            measure_payments(checkouts, scratch, options.payments, options.rounds)
        case "tables":
            measure_tables(checkouts, scratch, options.rows)
        case "pages":
            words = ("-m", "benchmarks.large_office", "--accounts", options.accounts, "--home", scratch)
            print(CURRENT.python(*words, home=scratch).output, end="")
        case "workers":
            from benchmarks.workers import measure_workers  # It alone needs the tests' packages.

            measure_workers(checkouts, scratch, options.worker_accounts, options.rounds, options.workers)


if __name__ == "__main__":
    main(sys.argv[1:])
