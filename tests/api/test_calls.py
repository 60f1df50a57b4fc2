"""Files of calls, their profiles and their sources."""

import os
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from accesstariff.core.models import Job
from billing.collection.models import RemoteFile, Source
from billing.usage.services import profile_start, totals_refresh, usage_import
from billing.usage.services.inbox import inbox_path
from billing.usage.tasks import backlog, watch_inbox
from tests.support import business
from tests.support.api import get, post
from tests.support.billing import bill
from tests.support.calls import billed_seconds, calls_text, imported, saved


@pytest.fixture
def run(api, jobs):
    """Start a job, and let it run."""

    def run(route, data=None):
        with jobs():
            return post(api, route, data)

    return run


def test_a_file_is_read_again_and_backed_out(account, run):
    (file,) = imported({"seconds": "60"}, {"seconds": "120", "cic": "0702"}).files
    account.cics.create(cic="0702")
    assert billed_seconds(account) == 60
    run(f"call-files/{file.pk}/read-again")
    assert billed_seconds(account) == 180
    run(f"call-files/{file.pk}/back-out", {"reason": "A test file"})
    assert billed_seconds(account) == 0


def test_the_first_reading_is_kept_and_a_profile_gets_a_new_sample(api, account, jobs):
    text = calls_text({"seconds": "36000"})
    profile = profile_start(name="Switch", sample=saved(text))
    profile.file_pattern = "calls.*"
    profile.save()
    usage_import(path=saved(text))
    profile.length_unit = "tenths"
    profile.save()
    dropped = inbox_path() / "calls.csv"
    dropped.parent.mkdir(parents=True, exist_ok=True)
    dropped.write_text(text)
    os.utime(dropped, (0, 0))
    with jobs():
        watch_inbox()
    (refused,) = backlog().refused

    assert post(api, "call-files/keep-first", {"job": refused.pk})["state"] == "done"
    assert ([each.name for each in inbox_path().iterdir()], billed_seconds(account)) == (["set-aside"], 36000)
    post(api, "call-files/keep-first", {"job": refused.pk}, status=409)

    sample = SimpleUploadedFile("new.csv", calls_text({"seconds": "4321"}).encode())
    post(api, f"import-profiles/{profile.pk}/resample", {"sample": sample}, format="multipart")
    profile.refresh_from_db()
    assert "4321" in profile.sample


def test_calls_that_were_held_over_move_to_their_owner(account, run, no_pdfs):
    imported({"seconds": "60"})
    bill(account, "2026-02-01")
    other = business.account(number="B-200", cic="0702")
    account.cics.update(account=other)
    import_module("billing.usage.migrations.0004_hold_over").hold_over_calls(apps, None)
    run("set-aside/move-held-over")
    for each in (account, other):
        totals_refresh(account=each)
    assert (billed_seconds(account), billed_seconds(other)) == (0, 60)


def test_a_file_that_was_not_fetched_is_ignored_or_tried_again(api, db):
    source = Source.objects.create(name="Switch", kind="calls", host="switch.example", is_active=False)
    file = RemoteFile.objects.create(
        source=source, name="a.csv", size=1, modified=0, seen_at=timezone.now(), state="failed"
    )
    assert post(api, f"source-files/{file.pk}/ignore")["is_ignored"] is True
    again = post(api, f"source-files/{file.pk}/fetch-again")
    assert (again["state"], again["is_ignored"]) == ("waiting", False)


def test_a_job_that_failed_is_tried_again(api, run, admin_user):
    task = "accesstariff.core.tasks.clear_sessions"
    job = Job.objects.create(task=task, arguments={"day": "2026-03-01"}, state="failed", user=admin_user)
    run(f"jobs/{job.pk}/retry")
    assert get(api, f"jobs/{job.pk}")["state"] == "done"
