"""A whole installation, driven from outside through real processes."""

import json
import os
import signal
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing, suppress
from pathlib import Path

import psycopg

from tests.support import ROOT

MANAGE = (sys.executable, str(ROOT / "manage.py"))


class Installation:
    manage = MANAGE

    def __init__(self, home, database_url="", **settings):
        self.home, self.database_url, self.processes = home, database_url, []
        ours = (
            "ACCESSTARIFF_",
            "DJANGO_",
            "DATABASE_URL",
            "REDIS_URL",
            "EMAIL_URL",
            "PYTHONDONTWRITEBYTECODE",
        )
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env |= {"ACCESSTARIFF_HOME": str(home), "DATABASE_URL": database_url, "PYTHONPATH": str(ROOT)}
        self.env |= settings

    def unpack(self, path):
        """Take a stored home for its own."""
        with tarfile.open(path) as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
            archive.extractall(self.home)

    def start(self, *words, program=None, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
        process = subprocess.Popen(
            [*(program or self.manage), *map(str, words)],
            env=self.env,
            cwd=self.home.parent,
            start_new_session=True,
            **pipes,
        )
        self.processes.append(process)
        return process

    def run(self, *words, **options):
        return output(self.start(*words, **options))

    def json(self, *words):
        return json.loads(self.run(*words, "--json"))

    def python(self, code):
        return self.run("shell", "-v0", "-c", code)

    def sql(self, query):
        if self.database_url:
            with psycopg.connect(self.database_url) as connection:
                return connection.execute(query).fetchall()
        with closing(sqlite3.connect(self.home / "accesstariff.sqlite3", timeout=60)) as connection:
            return connection.execute(query).fetchall()

    def close(self):
        for process in self.processes:
            kill(process)


def output(process):
    out, errors = process.communicate(timeout=600)
    assert process.returncode == 0, errors
    assert "Traceback" not in errors, errors
    return out


def kill(process):
    """End a process that a test started, with its children."""
    if process.poll() is None:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def assert_billed_as_expected(installation, *runs):
    """The bills are those of the worked quarter: each once, numbered without gaps, with its PDF."""
    expected = [bill for run in runs for bill in json.loads((run / "expected.json").read_text())["invoices"]]
    written = sorted(path.stem for path in installation.home.glob("invoices/*/*.pdf"))
    invoices = installation.json("invoices")["invoices"]
    assert sorted(({key: each[key] for key in expected[0]} for each in invoices), key=str) == sorted(
        expected, key=str
    )
    accounts = {"GORGE": 2, "SAWTOOTH": 2, "WEISER": 1}
    numbers = [f"{code}-{n:06}" for code, count in accounts.items() for n in range(1, count * len(runs) + 1)]
    assert sorted(invoice["number"] for invoice in invoices) == written == numbers
    assert all(Path(invoice["pdf"]).read_bytes().rstrip().endswith(b"%%EOF") for invoice in invoices)
    installation.run("verify")
