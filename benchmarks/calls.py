"""Millions of calls for 50 accounts: their import and their bills, beside pandas and a bare scan."""

import json
import math
import shutil
import sys
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from pathlib import Path

from benchmarks.generate import BILL_DATE, CICS, START, calls_write, placed_setup_write, setup_write
from benchmarks.processes import CURRENT, Checkout, Timing, median, side_by_side

ISSUE = ("bill", "--date", BILL_DATE, "--issue", "--json")
KEYSTONE = ("accesstariff/demo/keystone-interstate", "accesstariff/demo/keystone")


class CallsBenchmark:
    """Generated calls are kept in `files`, and homes are made in `scratch`."""

    def __init__(self, files: Path, scratch: Path, calls: int, rounds: int) -> None:
        self.files = files
        self.scratch = scratch
        self.calls = calls
        self.rounds = rounds

    def month(self, checkouts: Sequence[Checkout]) -> None:
        """One file of a month's calls, from import to issued bills."""
        calls = self._file(self.calls, 31)
        imports = defaultdict(list)
        bills = defaultdict(list)
        both = defaultdict(list)
        pandas_runs = []
        scans = []
        for number in range(self.rounds):  # in turn, because the machine's speed drifts
            # Whichever follows pandas finds the machine's caches upset, so they take turns at that too.
            for checkout in reversed(checkouts) if number % 2 else checkouts:
                home = self._new_home(checkout)
                imported = checkout.manage(home, "import_usage", calls, "--json")
                billed = checkout.manage(home, *ISSUE)
                check_issued(billed, len(CICS))
                imports[checkout].append(imported)
                bills[checkout].append(billed)
                both[checkout].append(_one_after_the_other(imported, billed))
            pandas_runs.append(CURRENT.python("-m", "benchmarks.with_pandas", calls))
            scans.append(CURRENT.python("-m", "benchmarks.bare_scan", calls))
        imported = side_by_side(f"Import of {self.calls:,} calls", imports)
        side_by_side("50 bills, issued with PDFs", bills)
        whole = side_by_side("Import and bills", both)
        pandas = median("pandas", pandas_runs)
        scan = median("Bare scan", scans)
        counts = json.loads(imported.output)
        if counts["read"] - counts["duplicates"] - counts["suspended"] > int(pandas.output.split()[0]):
            sys.exit(f"More calls were accepted than pandas finds: {counts}")
        print(counts)
        print(f"Import and bills: {pandas.seconds / whole.seconds:.2f} times as fast as pandas")
        print(f"Import: {imported.seconds / scan.seconds:.2f} times the scan")
        home = self._home(CURRENT)
        print(CURRENT.python("-m", "benchmarks.open_line", home=home).output, end="")
        median("The same file again", [CURRENT.manage(home, "import_usage", calls)])

    def sip(self) -> None:
        """The same month, with each number inside a SIP address."""
        files = {
            "plain numbers": self._file(self.calls, 31),
            "SIP addresses": self._file(self.calls, 31, as_sip=True),
        }
        imports = defaultdict(list)
        totals = set()
        for _ in range(self.rounds):
            for name, calls in files.items():
                home = self._new_home(CURRENT)
                imports[name].append(CURRENT.manage(home, "import_usage", calls))
                invoices = json.loads(CURRENT.manage(home, *ISSUE).output)["invoices"]
                totals.add(tuple(invoice["total"] for invoice in invoices))
        if len(totals) > 1:
            sys.exit("The two files give different bills.")
        for name, timings in imports.items():
            median(f"Import with {name}", timings)

    def placed(self) -> None:
        """The same month, with each call placed by its exchanges and priced along a route."""
        calls = self._file(self.calls, 31)
        empty = self._home(CURRENT, "placed")
        placed_setup_write(self.scratch / "placed", START)
        CURRENT.manage(empty, "migrate")
        CURRENT.manage(empty, "add_tariff", *KEYSTONE)
        median("Loading the tables and exchanges", [CURRENT.manage(empty, "load", self.scratch / "placed")])
        imports = []
        bills = []
        plain = []
        for _ in range(self.rounds):
            home = self._new_home(CURRENT)
            plain.append(CURRENT.manage(home, "import_usage", calls))
            shutil.rmtree(home)
            shutil.copytree(empty, home)
            imports.append(CURRENT.manage(home, "import_usage", calls))
            bills.append(CURRENT.manage(home, *ISSUE))
            check_issued(bills[-1], len(CICS))
        median("Import with exchanges and routes", imports)
        median("Import without them", plain)
        median("50 bills with both tariffs, issued with PDFs", bills)

    def daily(self, days: int) -> None:
        """Ten times the month's calls, in a file for each day."""
        *files, next_day = self._daily_files(days)
        tenth = files[: round(days / 10)]
        month = self._file(self.calls, 31)
        months = []
        parts = []
        wholes = []
        for _ in range(self.rounds):
            months.append(CURRENT.manage(self._new_home(CURRENT), "import_usage", month))
            parts.append(CURRENT.manage(self._new_home(CURRENT), "import_usage", *tenth))
            wholes.append(CURRENT.manage(self._new_home(CURRENT), "import_usage", *files))
        one = median("The month in one file", months)
        part = median(f"The first {len(tenth)} of {days} daily files", parts)
        whole = median(f"{self.calls * 10:,} calls in {days} daily files", wholes)
        print(f"That is {whole.seconds / one.seconds:.1f} times the month in one file,", end=" ")
        print(f"and {whole.seconds / part.seconds:.1f} times the first {len(tenth)} files")
        home = self._home(CURRENT)
        self._one_more_day(home, next_day)
        median("The first month's 50 bills", [CURRENT.manage(home, *ISSUE)])
        print(CURRENT.python("-m", "benchmarks.open_line", home=home).output, end="")

    def _one_more_day(self, full_home: Path, file: Path) -> None:
        database = full_home / "accesstariff.sqlite3"
        before = shutil.copyfile(database, self.scratch / "before.sqlite3")
        into_empty = []
        into_full = []
        for _ in range(self.rounds):
            into_empty.append(CURRENT.manage(self._new_home(CURRENT, "fresh"), "import_usage", file))
            into_full.append(CURRENT.manage(full_home, "import_usage", file))
            shutil.copyfile(before, database)
        median("One more day, with nothing stored", into_empty)
        median("One more day, with all of that stored", into_full)

    def _file(self, calls: int, days: int, *, as_sip: bool = False) -> Path:
        path = self.files / f"{calls}-calls-{days}-days{'-sip' if as_sip else ''}.csv"
        if not path.exists():
            calls_write(path.with_suffix(".part"), calls, START, days, as_sip=as_sip)
            path.with_suffix(".part").rename(path)
        return path

    def _daily_files(self, days: int) -> list[Path]:
        """One for each of `days`, and one more. Each is the first with a new date."""
        first = self._file(math.ceil(self.calls * 10 / days), 1)
        paths = {START + timedelta(day): first.with_stem(f"{first.stem}-{day}") for day in range(days + 1)}
        for day, path in paths.items():
            if not path.exists():
                _copy_redated(first, path, day)
        return list(paths.values())

    def _home(self, checkout: Checkout, name: str = "home") -> Path:
        return self.scratch / checkout.folder.name / name

    def _new_home(self, checkout: Checkout, name: str = "home") -> Path:
        empty = self._home(checkout, "empty")
        if not empty.exists():
            setup_write(self.scratch / "setup", START)
            checkout.set_up(empty, self.scratch / "setup")
        home = self._home(checkout, name)
        shutil.rmtree(home, ignore_errors=True)
        return shutil.copytree(empty, home)


def check_issued(billed: Timing, count: int) -> None:
    """`billed` is a run of `ISSUE`."""
    invoices = json.loads(billed.output)["invoices"]
    if sum(Path(invoice["pdf"]).is_file() for invoice in invoices) != count:
        sys.exit(f"There are not {count} bills with PDFs.")


def _one_after_the_other(first: Timing, second: Timing) -> Timing:
    return Timing(
        seconds=first.seconds + second.seconds,
        cpu_seconds=first.cpu_seconds + second.cpu_seconds,
        megabytes=max(first.megabytes, second.megabytes),
    )


def _copy_redated(source: Path, target: Path, day: date) -> None:
    """Works in pieces, because a child's peak memory is reported as at least this process's."""
    with source.open("rb") as calls, target.open("wb") as copy:
        while piece := calls.read(2**22) + calls.readline():
            copy.write(piece.replace(str(START).encode(), str(day).encode()))
