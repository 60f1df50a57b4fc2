"""Imports that are killed, run out of disk, or run at once."""

import errno
import gzip
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.db import connection, connections

from accesstariff.core.backups import FILES
from accesstariff.core.backups.saving import backup_write
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile
from billing.usage.readers import files
from billing.usage.rules.totals import Counts
from billing.usage.services import usage_import
from tests.support import ROOT, business
from tests.support.calls import billed_seconds, calls_text, saved

pytestmark = pytest.mark.django_db(transaction=True)

CALLS = [{"call_id": at} for at in range(5000)]

# Runs an import in a process of its own, against the test's database, after PREPARE.
IMPORT = """
import os, resource, signal, sys, django
from pathlib import Path
from unittest.mock import patch
from django.conf import settings
settings.DATABASES["default"]["NAME"], settings.HOME = sys.argv[1], Path(sys.argv[2])
django.setup()
from django.core.management import ManagementUtility
def die(*arguments): os.kill(os.getpid(), signal.SIGKILL)
{prepare}
ManagementUtility(["accesstariff", "import_usage", sys.argv[3]]).execute()
"""


@pytest.fixture
def account():
    business.office()
    return business.account()


def import_apart(home, path, prepare):
    arguments = [IMPORT.format(prepare=prepare), str(connection.settings_dict["NAME"]), home, path]
    return subprocess.run([sys.executable, "-c", *arguments], cwd=ROOT, capture_output=True, text=True)


def stored_folders(home):
    return {str(path.relative_to(home / "calls")) for path in (home / "calls").glob("*/*")}


@pytest.mark.parametrize(
    ("moment", "is_committed"),
    [
        ("billing.usage.store.screening.Screening.run", False),
        ("django.db.models.query.QuerySet.bulk_create", False),
        ("billing.usage.store.folders.Workspace.tidy", True),
    ],
)
def test_a_killed_import_leaves_all_or_nothing_and_the_next_clears_up(account, home, moment, is_committed):
    path = saved(calls_text(*CALLS))
    killed = import_apart(home, path, f"patch({moment!r}, lambda *arguments, **options: die()).start()")
    assert killed.returncode == -9, killed.stderr
    assert billed_seconds(account) == (300_000 if is_committed else 0)
    assert usage_import(path=path).counts == (Counts(duplicates=5000) if is_committed else Counts(5000))
    assert billed_seconds(account) == 300_000
    assert stored_folders(home) == set(Batch.objects.values_list("folder", flat=True))


def test_a_backup_does_not_follow_a_killed_import_to_the_users_file(account, home, tmp_path):
    kept = usage_import(path=saved(calls_text({}))).files[0].folder
    prepare = "patch('billing.usage.readers.files.records_query', die).start()"
    assert import_apart(home, saved(calls_text(*CALLS)), prepare).returncode == -9
    assert any(path.is_symlink() for path in home.rglob("*"))
    backup_write(path=tmp_path / "backup.zip")
    names = [name for name in ZipFile(tmp_path / "backup.zip").namelist() if "/calls/" in name]
    assert {str(Path(name).parent) for name in names} == {f"{FILES}calls/{kept}"}


def test_no_room_for_the_records_is_a_refusal(account, home):
    path = saved(gzip.compress(calls_text(*CALLS).encode()))
    # The limit begins once the file is copied and unpacked, so that it is DuckDB's write that fails.
    prepare = """
from billing.usage.readers import files
query = files.records_query
def limited(*arguments):
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
    return query(*arguments)
files.records_query = limited
"""
    refused = import_apart(home, path, prepare)
    assert (refused.returncode, "The disk is full" in refused.stderr) == (1, True), refused.stderr
    assert (CallFile.objects.count(), stored_folders(home)) == (0, set())


def test_a_disk_that_fills_at_the_last_moment_changes_nothing(account, home, monkeypatch):
    def full(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refusal, match="The disk is full"):
        usage_import(path=saved(calls_text({})))
    assert (CallFile.objects.count(), stored_folders(home)) == (0, set())


def test_four_overlapping_imports_at_once_accept_each_call_once(account):
    def run(path):
        try:
            return usage_import(path=path).counts
        finally:
            connections.close_all()

    paths = [saved(calls_text(*CALLS[at * 1000 : at * 1000 + 2000])) for at in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(run, paths), Counts()) == Counts(accepted=5000, duplicates=3000)
    assert billed_seconds(account) == 300_000


def test_a_file_that_grows_after_it_is_copied_is_kept_as_it_was_read(account, monkeypatch):
    path, query = saved(calls_text(*CALLS[:10])), files.records_query
    grown = calls_text(*CALLS[:11])

    def growing(*arguments):
        if path.read_text() != grown:
            path.write_text(grown)
        return query(*arguments)

    monkeypatch.setattr(files, "records_query", growing)
    result = usage_import(path=path)
    assert (result.counts, result.files[0].original.read_text()) == (Counts(11), grown)
    assert CallFile.objects.get().size == len(grown)


def test_a_file_that_is_taken_away_while_it_is_read_is_a_refusal(account, home, monkeypatch):
    path, query = saved(calls_text({})), files.records_query
    monkeypatch.setattr(files, "records_query", lambda *arguments: path.unlink(True) or query(*arguments))
    with pytest.raises(Refusal, match=r"calls\.csv: No such file"):
        usage_import(path=path)
    assert (CallFile.objects.count(), stored_folders(home)) == (0, set())


def test_a_system_without_links_imports_all_the_same(account, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError

    monkeypatch.setattr(Path, "symlink_to", refuse)
    monkeypatch.setattr(Path, "hardlink_to", refuse)
    result = usage_import(path=(path := saved(calls_text({}))))
    assert (result.counts, result.files[0].original.read_text()) == (Counts(1), path.read_text())
