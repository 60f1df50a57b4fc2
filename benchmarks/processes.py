"""Timing whole processes, of this checkout or of another commit."""

import os
import subprocess
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from time import perf_counter

PACKAGES = ("accesstariff", "audits", "billing", "carriers")
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True, order=True)
class Timing:
    seconds: float
    cpu_seconds: float
    megabytes: int
    output: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s {self.cpu_seconds:7.2f} s of CPU {self.megabytes:6,} MB"


@dataclass(frozen=True)
class Checkout:
    """A copy of the source. All run under this Python, with the packages that it has installed."""

    name: str
    folder: Path

    def environment(self, home: Path | None, servers: Mapping[str, str] | None = None) -> dict[str, str]:
        """It uses SQLite, unless `servers` has a DATABASE_URL."""
        paths = filter(None, [str(self.folder), os.environ.get("PYTHONPATH")])
        return {
            **os.environ,
            "PYTHONPATH": os.pathsep.join(paths),
            "DJANGO_SETTINGS_MODULE": "accesstariff.settings",
            "ACCESSTARIFF_HOME": str(home),
            "DATABASE_URL": "",
            "REDIS_URL": "",
            **(servers or {}),
        }

    def python(
        self, *words: object, home: Path | None = None, servers: Mapping[str, str] | None = None
    ) -> Timing:
        """Run Python to its end. If it fails, so does the benchmark."""
        command = [sys.executable, *map(str, words)]
        environment = self.environment(home, servers)
        os.sync()  # so that no process pays for the writes of the one before
        with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
            began = perf_counter()
            process = subprocess.Popen(
                command, stdout=output, stderr=errors, env=environment, cwd=self.folder
            )
            status, cpu_seconds, megabytes = wait_for(process)
            seconds = perf_counter() - began
            output.seek(0)
            errors.seek(0)
            if status:
                sys.exit(f"{words[:3]} failed in {self.name}:\n{errors.read()}{output.read()}")
            return Timing(seconds, cpu_seconds, megabytes, output.read())

    def manage(self, home: Path, *words: object, servers: Mapping[str, str] | None = None) -> Timing:
        return self.python("manage.py", *words, home=home, servers=servers)

    def set_up(self, home: Path, tables: Path, servers: Mapping[str, str] | None = None) -> None:
        """Make a home with the `ctc` tariff and these tables."""
        self.python("-m", "compileall", "-q", *PACKAGES)  # or the first round would pay for it
        self.manage(home, "migrate", servers=servers)
        self.manage(home, "add_tariff", "ctc", servers=servers)
        self.manage(home, "load", tables, servers=servers)


CURRENT = Checkout("current", Path(__file__).resolve().parent.parent)


@contextmanager
def checked_out(commit: str) -> Iterator[Checkout]:
    """The source of a commit of this repository, in a temporary folder."""
    with TemporaryDirectory() as temporary:
        archive = Path(temporary, "source.tar")
        if subprocess.call(["git", "archive", "--output", archive, "--", commit], cwd=CURRENT.folder):
            sys.exit(f"Git cannot check out {commit}.")
        subprocess.run(["tar", "-xf", archive], cwd=temporary, check=True)
        yield Checkout(commit, Path(temporary))


def wait_for(process: subprocess.Popen[bytes]) -> tuple[int, float, int]:
    """Its exit status, its seconds of CPU and its peak memory in megabytes."""
    _, process.returncode, usage = os.wait4(process.pid, 0)
    return process.returncode, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * MAXRSS_BYTES // 10**6


def median(title: str, timings: Iterable[Timing]) -> Timing:
    """Print the middle timing and the range, and return the middle one."""
    ordered = sorted(timings)
    middle = ordered[len(ordered) // 2]
    print(f"{title:<52}{middle}   ({ordered[0].seconds:.2f} to {ordered[-1].seconds:.2f} s)", flush=True)
    return middle


def side_by_side(title: str, timings: Mapping[Checkout, list[Timing]]) -> Timing:
    """Print each checkout's median and how the current one compares. Returns the current one's."""
    if len(timings) == 1:
        return median(title, timings[CURRENT])
    medians = {checkout: median(f"{title}, {checkout.name}", own) for checkout, own in timings.items()}
    ours = medians.pop(CURRENT)
    for checkout, theirs in medians.items():
        speed = theirs.seconds / ours.seconds
        cpu = ours.cpu_seconds / theirs.cpu_seconds
        print(f"    {speed:.2f} times as fast as {checkout.name}, with {cpu:.0%} of its CPU time", flush=True)
    return ours
