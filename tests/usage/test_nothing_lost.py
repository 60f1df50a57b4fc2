"""Duplicates, suspense, retries, write-offs and backing out."""

import os
from datetime import date

import pytest

from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from billing.usage.models import Batch, CallFile
from billing.usage.rules.totals import CallFilter, Counts
from billing.usage.selectors import files_of, latest_batch, suspended, with_counts
from billing.usage.selectors.calls import calls_rows
from billing.usage.selectors.suspense import by_cause
from billing.usage.services import file_back_out, files_import, lots_retry, lots_write_off, usage_import
from billing.usage.services.inbox import inbox_path
from billing.usage.tasks import watch_inbox
from tests.support import business
from tests.support.calls import ALWAYS, billed_seconds, calls_text, imported, saved
from tests.support.files import zipped

STRAY = {"office": "NEWMIDAADS0", "seconds": "120"}


def back_out(result):
    return file_back_out(file=result.files[0], reason="Sent in error")


def test_a_changed_repeat_of_a_call_is_a_conflict(account):
    assert imported({"call_id": "1", "seconds": "70"}, {"call_id": "1"}).counts == Counts(1, 0, 1)
    later = imported({"call_id": "1", "seconds": "5"}, {"call_id": "1"}, {"call_id": "2"}, {"seconds": "7"})
    assert later.counts == Counts(2, 1, 1)
    assert billed_seconds(account) == 127
    assert [(cause.title[:8], cause.records) for cause in by_cause(suspended())] == [("Conflict", 2)]


def test_files_of_one_import_are_screened_against_each_other(account):
    tomorrow = {"start": "2026-01-15 10:00:00"}
    files = [
        [{"call_id": "1", "seconds": "70"}, STRAY],
        [{"call_id": "1"}, tomorrow, STRAY],
        [{"call_id": "1", "seconds": "70"}, tomorrow, {"call_id": "2"}],
        [{"call_id": "2"}, tomorrow, STRAY],
        [{"call_id": "1", "seconds": "70"}, {"call_id": "3"}],
    ]
    result = files_import(paths=[saved(calls_text(*calls)) for calls in files])
    assert result.counts == Counts(accepted=4, duplicates=5, suspended=4)
    assert [file.batches.get().accepted for file in result.files] == [1, 1, 1, 0, 1]
    assert billed_seconds(account) == 250
    assert [(cause.title[:8], cause.records) for cause in by_cause(suspended())] == [
        ("No such ", 1),
        ("Conflict", 1),
    ]


@pytest.mark.parametrize("place", [0, 3])
def test_a_refusal_that_comes_late_in_reading_one_file_keeps_the_others_out(account, home, place):
    paths = [saved(calls_text({"call_id": at})) for at in range(3)]
    paths.insert(place, saved(calls_text({"start": "31/01/2026 10:00"}), "wrong.csv"))
    with pytest.raises(Refusal, match=r"wrong\.csv, row 2, column start"):
        files_import(paths=paths)
    assert (CallFile.objects.count(), list((home / "calls").iterdir())) == (0, [])


def test_more_suspects_than_fit_in_memory_are_compared_in_rounds(account, monkeypatch):
    monkeypatch.setattr("billing.usage.store.duplicates.SUSPECTS_AT_ONCE", 7)
    calls = [{"call_id": str(at)} for at in range(30)]
    assert imported(*calls[:20], *calls[:10]).counts == Counts(20, 10)
    assert imported(*calls, *calls[25:], {"call_id": "3", "seconds": "9"}).counts == Counts(10, 25, 1)
    assert billed_seconds(account) == 1800


def test_suspended_records_are_grouped_and_retried_once_their_cause_is_fixed(account):
    text = calls_text({}, STRAY, STRAY | {"seconds": "30"}, {"cic": "0999"})
    usage_import(path=saved(zipped({"a.csv": calls_text(), "b.csv": text})))
    assert [(cause.title, cause.records, cause.minutes) for cause in by_cause(suspended())] == [
        ("No such office: NEWMIDAADS0", 2, 2.5),
        ("No account has this CIC: 0999", 1, 1),
    ]
    batch = latest_batch()
    assert business.command("import_usage", "--retry") == Counts(suspended=3).as_json()
    assert latest_batch() == batch
    business.office("NEWMIDAADS0")
    assert business.command("import_usage", "--retry") == Counts(accepted=2, suspended=1).as_json()
    assert business.command("import_usage", "--retry") == Counts(suspended=1).as_json()
    assert billed_seconds(account) == 210
    file = with_counts(CallFile.objects.all()).first()
    assert (file.read, file.accepted, file.suspended) == (4, 3, 1)


def test_a_file_sent_again_after_a_fix_clears_its_suspense(account):
    imported({}, STRAY)
    business.office("NEWMIDAADS0")
    assert imported({}, STRAY).counts == Counts(accepted=1, duplicates=1)
    assert (billed_seconds(account), suspended().count()) == (180, 0)


def test_what_is_written_off_does_not_come_back(account):
    imported(STRAY)
    with pytest.raises(Refusal, match="Say why"):
        lots_write_off(lots=suspended(), reason=" ")
    assert lots_write_off(lots=suspended(), reason="Test calls") == 1
    imported(STRAY, {})
    business.office("NEWMIDAADS0")
    assert lots_retry(lots=suspended()) == Counts()
    assert billed_seconds(account) == 60


def test_backing_out_keeps_what_other_files_hold_once(account):
    wrong = imported({"seconds": "1"}, {"seconds": "10"}, {"call_id": "x", "seconds": "999"}, STRAY)
    second = imported({"seconds": "10"}, {"call_id": "x", "seconds": "100"}, STRAY)
    imported({"seconds": "10"})
    billed = CallFilter(account.pk, ALWAYS.start, ALWAYS.end, (), (), through_batch=latest_batch())
    assert back_out(wrong) == 2
    assert (billed_seconds(account), suspended().get().batch.file) == (110, second.files[0])
    assert len([*calls_rows(billed)]) == 3  # an issued bill still shows its calls
    assert back_out(second) == 1
    assert (billed_seconds(account), suspended().count()) == (10, 0)
    with pytest.raises(Refusal, match="already backed out"):
        back_out(wrong)
    assert imported({"seconds": "1"}).counts == Counts(accepted=1)


def test_the_next_bill_credits_a_file_that_was_backed_out(db):
    business.office()
    business.account()
    wrong = imported({"seconds": "36000"})
    [january] = business.command("bill", "--date", date(2026, 2, 1), "--issue")["invoices"]
    back_out(wrong)
    [february] = business.command("bill", "--date", date(2026, 3, 1), "--issue")["invoices"]
    # 600 peak minutes of transport and switching at 0.01867, and of common line at 0.01716
    assert (january["usage"], february["adjustments"]) == ("32.70", "-32.70")


def test_a_limited_user_neither_imports_nor_sees_another_carriers_calls(account):
    business.office("OTHRIDAADS0", business.carrier("OTHER"))
    user = business.staff("analyst", carriers=[account.carrier])
    with pytest.raises(Refusal, match="row 3, column office: This belongs to a carrier"):
        imported({}, {"office": "OTHRIDAADS0"}, user=user)
    assert not Batch.objects.exists()
    imported({}, {"office": "OTHRIDAADS0"}, STRAY)
    own = imported({"office": "NOWHERE"}, user=user)
    assert list(files_of(user)) == own.files
    assert [lot.subject for lot in suspended(user=user)] == ["NOWHERE"]


def test_the_schedule_imports_what_has_settled_in_the_watched_folder(account, jobs):
    inbox_path().mkdir(parents=True)
    files = {"calls.csv": calls_text({}), "junk.csv": "junk", "next.csv.part": "", "arriving.csv": "call_id,"}
    for name, text in files.items():
        (inbox_path() / name).write_text(text)
        if name != "arriving.csv":
            os.utime(inbox_path() / name, (0, 0))
    for _ in range(2):
        with jobs():
            watch_inbox()
    assert list(Job.objects.order_by("pk").values_list("state", flat=True)) == ["done", "failed"]
    assert billed_seconds(account) == 60
    assert {path.name for path in inbox_path().iterdir()} == {"imported", *files} - {"calls.csv"}
