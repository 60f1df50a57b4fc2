"""`python -m benchmarks` times whole processes. docs/performance.md has the method."""

import argparse
import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter

from benchmarks import large_office
from benchmarks.generate import calls_write, setup_write

START = date(2026, 3, 1)
BILL_DATE = date(2026, 4, 1)


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    cpu_seconds: float
    megabytes: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.cpu_seconds:7.2f} s of CPU {self.megabytes:6,} MB"


def timed(*words: object, home: Path | None = None) -> Timing:
    environment = os.environ | {"ACCESSTARIFF_HOME": str(home), "DATABASE_URL": ""}
    os.sync()  # so that no process pays for the writes of the one before
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        began = perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, words)], stdout=output, stderr=errors, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - began
        output.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"{words[:3]} failed:\n{errors.read()}{output.read()}")
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) // 10**6
        return Timing(seconds, usage.ru_utime + usage.ru_stime, megabytes, output.read())


def ours(home: Path, *words: object) -> Timing:
    return timed("manage.py", *words, home=home)


def median(title: str, timings: Iterable[Timing]) -> Timing:
    ordered = sorted(timings)
    middle = ordered[len(ordered) // 2]
    print(f"{title:<44}{middle}   ({ordered[0].seconds:.2f} to {ordered[-1].seconds:.2f} s)", flush=True)
    return middle


def redated(source: Path, target: Path, day: date) -> None:
    """Works in pieces, because a child's peak memory is reported as at least this process's."""
    with source.open("rb") as calls, target.open("wb") as copy:
        while piece := calls.read(2**22) + calls.readline():
            copy.write(piece.replace(str(START).encode(), str(day).encode()))


class Bench:
    def __init__(self, folder: Path, calls: int, rounds: int) -> None:
        self.folder = folder
        self.calls = calls
        self.rounds = rounds

    def file(self, calls: int, days: int) -> Path:
        path = self.folder / f"{calls}-calls-{days}-days.csv"
        if not path.exists():
            calls_write(path.with_suffix(".part"), calls, START, days)
            path.with_suffix(".part").rename(path)
        return path

    def daily_files(self, days: int) -> list[Path]:
        """Ten times the month's calls over `days`, and one day more. Each is the first with a new date."""
        first = self.file(-(-self.calls * 10 // days), 1)
        paths = {START + timedelta(day): first.with_stem(f"{first.stem}-{day}") for day in range(days + 1)}
        for day, path in paths.items():
            if not path.exists():
                redated(first, path, day)
        return list(paths.values())

    def new_home(self, name: str = "home") -> Path:
        empty = self.folder / "empty"
        home = self.folder / name
        if not empty.exists():
            setup_write(self.folder / "setup", START)
            for command in (["migrate"], ["add_tariff", "ctc"], ["load", self.folder / "setup"]):
                ours(empty, *command)
        shutil.rmtree(home, ignore_errors=True)
        return shutil.copytree(empty, home)

    def month(self) -> None:
        calls = self.file(self.calls, 31)
        rounds = []
        for _ in range(self.rounds):
            home = self.new_home()
            rounds.append(
                (
                    ours(home, "import_usage", calls, "--json"),
                    ours(home, "bill", "--date", BILL_DATE, "--issue", "--json"),
                    timed("-m", "benchmarks.with_pandas", calls),
                    timed("-m", "benchmarks.bare_scan", calls),
                )
            )
        titles = [f"Import of {self.calls:,} calls", "50 bills, issued with PDFs", "pandas", "Bare scan"]
        imported, billed, pandas, scan = map(median, titles, zip(*rounds, strict=True))
        counts = json.loads(imported.output)
        invoices = json.loads(billed.output)["invoices"]
        if counts["read"] - counts["duplicates"] - counts["suspended"] > int(pandas.output.split()[0]):
            sys.exit(f"More calls were accepted than pandas finds: {counts}")
        if sum(Path(invoice["pdf"]).is_file() for invoice in invoices) != 50:
            sys.exit("There are not 50 bills with PDFs.")
        print(counts)
        lead = pandas.seconds / (imported.seconds + billed.seconds)
        print(f"Import and bills: {lead:.2f} times as fast as pandas")
        print(f"Import: {imported.seconds / scan.seconds:.2f} times the scan")
        print(timed("-m", "benchmarks.open_line", home=home).output, end="")
        median("The same file again", [ours(home, "import_usage", calls)])

    def daily(self, days: int) -> None:
        *files, next_day = self.daily_files(days)
        tenth = files[: round(days / 10)]
        month = self.file(self.calls, 31)
        months = []
        parts = []
        wholes = []
        for _ in range(self.rounds):  # in turn, because the machine's speed drifts
            months.append(ours(self.new_home(), "import_usage", month))
            parts.append(ours(self.new_home(), "import_usage", *tenth))
            wholes.append(ours(home := self.new_home(), "import_usage", *files))
        one = median("The month in one file", months)
        part = median(f"The first {len(tenth)} of {days} daily files", parts)
        whole = median(f"{self.calls * 10:,} calls in {days} daily files", wholes)
        print(f"That is {whole.seconds / one.seconds:.1f} times the month in one file,", end=" ")
        print(f"and {whole.seconds / part.seconds:.1f} times the first {len(tenth)} files")
        database = home / "accesstariff.sqlite3"
        shutil.copyfile(database, before := self.folder / "before.sqlite3")
        empty = []
        full = []
        for _ in range(self.rounds):
            empty.append(ours(self.new_home("fresh"), "import_usage", next_day))
            full.append(ours(home, "import_usage", next_day))
            shutil.copyfile(before, database)
        median("One more day, with nothing stored", empty)
        median("One more day, with all of that stored", full)
        median("The first month's 50 bills", [ours(home, "bill", "--date", BILL_DATE, "--issue")])
        print(timed("-m", "benchmarks.open_line", home=home).output, end="")


def main(arguments: Sequence[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--calls", type=int, default=10_000_000, help="in the month")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--days",
        type=int,
        nargs="*",
        default=[],
        help="also import ten times the calls, in this many daily files",
    )
    parser.add_argument("--folder", type=Path, help="keeps the generated calls for the next time")
    parser.add_argument(
        "--office", action="store_true", help="instead, time bill runs and pages for many accounts"
    )
    options = parser.parse_args(arguments)
    if options.office:
        return large_office.main([])
    with TemporaryDirectory() as temporary:
        bench = Bench(options.folder or Path(temporary), options.calls, options.rounds)
        bench.folder.mkdir(parents=True, exist_ok=True)
        try:
            bench.month()
            for days in options.days:
                bench.daily(days)
        finally:
            for home in ("empty", "home", "fresh"):
                shutil.rmtree(bench.folder / home, ignore_errors=True)
    return None


if __name__ == "__main__":
    main(sys.argv[1:])
