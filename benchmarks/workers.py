"""The daily bill run on a throwaway PostgreSQL and Redis: its jobs, shared among workers."""

import json
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import psycopg

from benchmarks.generate import BILL_DATE, small_accounts_write
from benchmarks.processes import Checkout, Timing, side_by_side, wait_for
from tests.support.servers import Redis, postgres_programs, postgres_server

CELERY = ("-m", "celery", "-A", "accesstariff")
WORKER = ("worker", "--concurrency", "1", "--without-mingle", "--without-gossip")
START_RUN = f"""
from accesstariff.core.jobs import job_start
from billing.runs.tasks import bill_accounts
job_start(bill_accounts, "Bill run", day="{BILL_DATE}", automatic=True)
"""
PINGS = 30


def measure_workers(
    checkouts: Sequence[Checkout], scratch: Path, count: int, rounds: int, worker_counts: Sequence[int]
) -> None:
    if not (postgres_programs() and shutil.which("redis-server")):
        sys.exit("This needs PostgreSQL and Redis to be installed.")
    tables, calls = small_accounts_write(scratch / "input", count)
    timings: dict[int, dict[Checkout, list[Timing]]] = {each: defaultdict(list) for each in worker_counts}
    with postgres_server() as server:
        offices = [_Office(each, server, scratch, f"unbilled_{at}") for at, each in enumerate(checkouts)]
        for office in offices:
            office.set_up(tables, calls)
        for _ in range(rounds):  # in turn, because the machine's speed drifts
            for workers in worker_counts:
                for office in offices:
                    timings[workers][office.checkout].append(office.time_run(workers, count))
    print("On PostgreSQL with fsync off. CPU and memory are the workers', and not the servers'.")
    for workers, by_checkout in timings.items():
        side_by_side(f"Daily run of {count:,} accounts, {workers} worker(s)", by_checkout)


class _Office:
    """A home and a database with calls that are not yet billed. Each run bills a copy of both."""

    def __init__(self, checkout: Checkout, server: str, scratch: Path, name: str) -> None:
        self.checkout = checkout
        self.server = server
        self.scratch = scratch
        self.name = name

    def set_up(self, tables: Path, calls: Path) -> None:
        home = self.scratch / self.name
        servers = {"DATABASE_URL": f"{self.server}/{self.name}"}
        self._execute("postgres", f"CREATE DATABASE {self.name}")
        self.checkout.set_up(home, tables, servers)
        self.checkout.manage(home, "import_usage", calls, servers=servers)
        self._execute(self.name, "ANALYZE")

    def time_run(self, workers: int, count: int) -> Timing:
        home = shutil.copytree(self.scratch / self.name, self.scratch / "home")
        self._execute("postgres", f"CREATE DATABASE billed TEMPLATE {self.name}")
        redis = Redis(self.scratch)
        redis.start()
        servers = {"DATABASE_URL": f"{self.server}/billed", "REDIS_URL": redis.url}
        processes = [self._start_worker(number, home, servers) for number in range(workers)]
        try:
            self._wait_until_ready(workers, home, servers)
            self.checkout.manage(home, "shell", "-c", START_RUN, servers=servers)
            seconds = self._wait_for_jobs(processes)
        finally:
            used = [_stop(process) for process in processes if process.returncode is None]
            redis.kill()
        if len(list(home.glob("invoices/*/*.pdf"))) != count:
            sys.exit(f"There are not {count} bills with PDFs.")
        self._execute("postgres", "DROP DATABASE billed WITH (FORCE)")
        shutil.rmtree(home)
        return Timing(seconds, sum(cpu for cpu, _ in used), max(megabytes for _, megabytes in used))

    def _start_worker(self, number: int, home: Path, servers: Mapping[str, str]) -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            [sys.executable, *CELERY, *WORKER, "--hostname", f"worker{number}"],
            cwd=self.checkout.folder,
            env=self.checkout.environment(home, servers),
            stdout=subprocess.DEVNULL,
        )

    def _wait_until_ready(self, workers: int, home: Path, servers: Mapping[str, str]) -> None:
        for _ in range(PINGS):
            ping = subprocess.run(
                [sys.executable, *CELERY, "inspect", "ping", "--json"],
                cwd=self.checkout.folder,
                env=self.checkout.environment(home, servers),
                capture_output=True,
            )
            if ping.returncode == 0 and len(json.loads(ping.stdout)) == workers:
                return
        sys.exit("The workers did not start.")

    def _wait_for_jobs(self, workers: Sequence[subprocess.Popen[bytes]]) -> float:
        """The seconds from the start of the first job to the end of the last."""
        with psycopg.connect(f"{self.server}/billed", autocommit=True) as database:
            while database.execute("SELECT 1 FROM core_job WHERE finished_at IS NULL LIMIT 1").fetchone():
                if any(worker.poll() is not None for worker in workers):
                    sys.exit("A worker has stopped.")
                time.sleep(0.5)
            for (message,) in database.execute("SELECT message FROM core_job WHERE state = 'failed'"):
                sys.exit(f"A job failed: {message}")
            [(elapsed,)] = database.execute("SELECT max(finished_at) - min(created_at) FROM core_job")
        return elapsed.total_seconds()

    def _execute(self, database: str, statement: str) -> None:
        with psycopg.connect(f"{self.server}/{database}", autocommit=True) as connection:
            connection.execute(statement)


def _stop(worker: subprocess.Popen[bytes]) -> tuple[float, int]:
    """Its seconds of CPU and its peak memory in megabytes."""
    worker.terminate()
    _, cpu_seconds, megabytes = wait_for(worker)
    return cpu_seconds, megabytes
