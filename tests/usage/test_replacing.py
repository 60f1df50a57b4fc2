"""A file that reads differently the second time takes the place of its first reading, or stays out."""

import os
from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from playwright.sync_api import expect

from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from audits.checks.selectors.verification import verify
from billing.usage.models import CallFile, Profile, Rule
from billing.usage.rules.totals import Counts
from billing.usage.selectors import set_aside, suspended
from billing.usage.services import (
    Replacement,
    file_back_out,
    files_import,
    files_replace,
    lots_retry,
    lots_write_off,
    profile_start,
    replacement_preview,
    usage_import,
)
from billing.usage.services.inbox import inbox_path
from billing.usage.tasks import backlog, watch_inbox
from carriers.accounts.models import Account
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import bill
from tests.support.browser import log_in, screenshot
from tests.support.calls import billed_seconds, calls_text, saved
from tests.support.files import zipped

# The switch counts tenths of a second, which the profile first takes for seconds.
FIRST = {"seconds": "36000"}
SECOND = {"seconds": "6000", "start": "2026-01-15 10:00:00"}
THIRD = {"seconds": "600", "start": "2026-01-16 10:00:00"}
TEXT = calls_text(FIRST)
# Under `ctc` a minute costs 0.01867 twice and 0.01716, so 600 cost $32.70 and 60 cost $3.27.
CREDIT = Decimal("3.27") - Decimal("32.70")


@pytest.fixture
def account(db):
    business.office()
    return business.account()


@pytest.fixture
def profile(account):
    made = profile_start(name="Switch", sample=saved(TEXT))
    return correct(made, file_pattern="calls.*")


@pytest.fixture
def file(profile):
    return send(TEXT)


def send(content, name="calls.csv", **options):
    return usage_import(path=saved(content, name), **options).files[0]


def correct(profile, **fields):
    for name, value in (fields or {"length_unit": "tenths"}).items():
        setattr(profile, name, value)
    profile.save()
    return profile


def replace(*files, **options):
    return files_replace(Replacement(files=files, **options), reason="The switch counts tenths")


def findings():
    return verify(Account.objects.all(), today=date(2026, 3, 1)).findings


def statuses():
    return [file.status for file in CallFile.objects.order_by("pk")]


def drop(text):
    path = inbox_path() / "calls.csv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    os.utime(path, (0, 0))
    return path


@pytest.mark.parametrize(
    "change", [{"length_unit": "tenths"}, {"time_zone": "UTC"}, {"time_pattern": "%Y%j%H%M"}]
)
def test_the_same_bytes_read_differently_are_refused(account, profile, file, change):
    correct(profile, **change)
    with pytest.raises(Refusal, match=r"renamed\.csv: Its records were imported on .* as calls\.csv"):
        files_import(paths=[saved(calls_text(THIRD)), saved(TEXT, "renamed.csv")], profile=profile)
    assert (billed_seconds(account), statuses()) == (36000, ["imported"])


def test_a_change_that_leaves_the_calls_as_they_were_refuses_nothing(account, profile, file):
    Rule.objects.create(profile=profile, field="cic", values="0999", exclude="Tests")
    assert usage_import(path=saved(TEXT)).counts == Counts(duplicates=1)
    assert usage_import(path=saved(calls_text(FIRST, SECOND))).counts == Counts(1, 1)
    assert usage_import(path=saved(TEXT, "standard.csv")).counts == Counts(duplicates=1)


def test_one_import_does_not_take_the_same_bytes_in_two_layouts(account, profile):
    correct(profile)
    with pytest.raises(Refusal, match="which has another layout"):
        files_import(paths=[saved(TEXT), saved(TEXT, "standard.csv")])


def test_the_command_replaces_when_told_and_the_next_bill_is_as_previewed(account, profile, file):
    wrong = bill(account, "2026-02-01")
    correct(profile)
    words = ["import_usage", saved(TEXT)]
    with pytest.raises(CommandError, match=r"billed twice.* add --replace --reason"):
        business.command(*words)
    with pytest.raises(CommandError, match="--reason: Say why"):
        business.command(*words, "--replace")
    [effect] = business.command(*words, "--replace", "--dry-run")["corrections"]["bills"]
    assert (effect["invoice"], effect["charges"], statuses()) == (wrong.number, str(CREDIT), ["imported"])
    result = business.command(*words, "--replace", "--reason", "Tenths")
    assert (result["accepted"], result["replaced"]) == (1, ["calls.csv"])
    assert business.command(*words, "--replace", "--reason", "Tenths")["duplicates"] == 1
    assert [bill(account, day).adjustments for day in ("2026-03-01", "2026-04-01")] == [CREDIT, 0]
    assert findings() == []


def test_a_preview_shows_the_account_that_gains_the_calls_and_keeps_nothing(account, profile, file, home):
    other = business.account(number="B-200", cic="0702")
    for each in (account, other):
        bill(each, "2026-02-01")
    Rule.objects.create(profile=profile, cic="0702")
    kept = sorted((home / "calls").rglob("*"))
    effects = replacement_preview(Replacement(files=[file])).preview.effects
    assert {each.account: str(each.charges) for each in effects} == {"A-100": "-32.70", "B-200": "32.70"}
    assert (sorted((home / "calls").rglob("*")), billed_seconds(account)) == (kept, 36000)


@pytest.mark.parametrize("failure", ["reading", "committing", "figures"])
def test_a_replacement_that_fails_leaves_the_first_reading(account, profile, file, monkeypatch, failure):
    def fill_the_disk(*_):
        raise OSError("No space left on device")

    bill(account, "2026-02-01")
    correct(profile)
    if failure == "reading":
        correct(profile, columns=profile.columns | {"seconds": "Talk"})
    if failure == "committing":
        monkeypatch.setattr("billing.usage.store.committing.totals_insert", fill_the_disk)
    said = {"reading": "talk", "committing": "disk is full", "figures": "changed since you saw it"}[failure]
    with pytest.raises(Refusal, match=said):
        files_replace(Replacement(files=[CallFile.objects.get()]), reason="Tenths", previewed="Other figures")
    assert (billed_seconds(account), statuses(), findings()) == (36000, ["imported"], [])


@pytest.mark.parametrize("chosen", [0, 1, 3])
def test_files_that_repeat_each_other_are_read_again_together(account, profile, file, chosen):
    files = [file, send(TEXT), send(calls_text(SECOND, FIRST)), send(calls_text(THIRD, SECOND))]
    apart = send(calls_text(*[FIRST | {"seconds": "7"}] * 2))
    correct(profile)
    assert replace(files[chosen]).before.files == files
    assert (billed_seconds(account), findings()) == (3600 + 600 + 60 + 7, [])
    assert CallFile.objects.get(pk=apart.pk).status == "imported"
    with pytest.raises(Refusal, match="already replaced"):
        replace(file)


def test_a_conflict_with_the_first_reading_stays_a_conflict(account, profile):
    file = send(calls_text(FIRST | {"call_id": "1"}))
    send(calls_text({"call_id": "1", "seconds": "5"}))
    correct(profile, time_zone="UTC")
    replace(file)
    assert (billed_seconds(account), suspended().get().cause[:8]) == (36000, "Conflict")


def test_a_log_that_has_grown_is_not_added_to_its_earlier_reading(account, profile, file):
    send(calls_text())
    send(calls_text(THIRD))
    correct(profile)
    grown = saved(calls_text(FIRST, SECOND))
    with pytest.raises(Refusal, match="billed twice"):
        usage_import(path=grown)
    assert replace(paths=[grown]).before.files == [file]
    assert billed_seconds(account) == 3600 + 600 + 600


def test_each_member_of_an_archive_is_replaced(account, profile):
    archive = zipped({"a.csv": TEXT, "b.csv": calls_text(SECOND)})
    second = usage_import(path=saved(archive, "calls.zip")).files[1]
    correct(profile)
    replace(second)
    assert billed_seconds(account) == 36000 + 600
    replace(paths=[saved(archive, "calls.zip")])
    assert (billed_seconds(account), findings()) == (3600 + 600, [])


def test_a_call_that_came_in_another_layout_too_is_not_made_two(account, profile, file):
    send(calls_text(SECOND, FIRST), "standard.csv")
    correct(profile)
    with pytest.raises(Refusal, match=r"calls\.csv and standard\.csv have 1 call in common"):
        replace(file)
    assert billed_seconds(account) == 42000


def test_backing_out_and_sending_again_does_not_add_to_what_another_file_kept(account, profile, file):
    heir = send(calls_text(SECOND, FIRST))
    file_back_out(file=file, reason="To be sent again")
    assert usage_import(path=saved(TEXT)).counts == Counts(duplicates=1)
    file_back_out(file=CallFile.objects.first(), reason="To be sent again")
    correct(profile)
    with pytest.raises(Refusal, match="billed twice"):
        send(TEXT)
    assert replace(paths=[saved(TEXT)]).before.files == [heir]
    assert usage_import(path=saved(TEXT)).counts == Counts(duplicates=1)
    assert billed_seconds(account) == 3600 + 600


@pytest.mark.parametrize("again", [TEXT, calls_text(FIRST, {"seconds": "0"})])
def test_a_retry_does_not_add_what_a_copy_of_the_file_bills(account, profile, again):
    rule = Rule.objects.create(profile=profile, field="cic", values="0701", exclude="Too wide")
    send(TEXT)
    rule.delete()
    send(again)
    correct(profile)
    with pytest.raises(Refusal, match="billed twice"):
        lots_retry(lots=set_aside())
    assert billed_seconds(account) == 36000


def test_a_write_off_outlasts_a_new_reading(account, profile):
    file = send(calls_text(FIRST, {"cic": "0999"}))
    lots_write_off(lots=suspended(), reason="A test call")
    correct(profile)
    assert replace(file).after.counts == Counts(accepted=1, excluded=1)
    assert set_aside().get().reason == "A test call"


@pytest.mark.parametrize("again", [TEXT, calls_text(FIRST, SECOND)])
def test_verify_finds_a_file_that_the_last_release_took_twice(account, profile, file, monkeypatch, again):
    correct(profile)
    with monkeypatch.context() as released:
        released.setattr("billing.usage.services.imports.first_readings", lambda *_: [])
        later = send(again)
    [finding] = findings()
    assert "both bill the same 1 call" in finding.message
    assert not finding.is_explained
    replace(later)
    assert (billed_seconds(account), findings()) == (3600 if again == TEXT else 4200, [])


def test_the_api_refuses_previews_and_replaces(account, profile, file, admin_user, jobs):
    def upload(user=admin_user, query="", **more):
        sent = {"file": SimpleUploadedFile("calls.csv", TEXT.encode()), **more}
        with jobs():
            return client_of(user).post(f"/api/v1/call-files/upload/{query}", sent, format="multipart")

    def post(action, **sent):
        address = f"/api/v1/call-files/{CallFile.objects.first().pk}/{action}"
        with jobs():
            return client_of(admin_user).post(address, {"reason": "Wrong", **sent}).json()

    bill(account, "2026-02-01")
    correct(profile)
    refused = Job.objects.get(pk=upload().json()["id"])
    assert (refused.state, "billed twice" in refused.message) == ("failed", True)
    assert upload(replace=True).status_code == 400
    assert upload(business.staff("clerk", "add_callfile"), replace=True, reason="Tenths").status_code == 403
    for preview in (
        upload(query="?preview=true", replace=True, reason="Tenths").json(),
        post("replace/?preview=true"),
    ):
        assert preview["bills"][0]["charges"] == str(CREDIT)
    assert post("back-out/?preview=true")["bills"][0]["charges"] == "-32.70"
    assert statuses() == ["imported"]
    upload(replace=True, reason="Tenths")
    assert billed_seconds(account) == 3600
    post("replace/", profile=None)
    assert (billed_seconds(account), statuses()) == (36000, ["replaced", "replaced", "imported"])


@pytest.mark.parametrize("decision", ["replace", "keep"])
def test_the_watched_folder_leaves_it_to_staff(account, profile, file, admin_client, jobs, decision):
    correct(profile)
    path = drop(TEXT)
    with jobs():
        watch_inbox()
    [job] = backlog().refused
    assert job.link in admin_client.get("/", follow=True).text
    assert billed_seconds(account) == 36000
    for _ in range(2):
        with jobs():
            if decision == "keep":
                admin_client.post(link("usage_callfile_keep_first", job.pk))
            elif (page := admin_client.post(job.link, {"reason": "Tenths"})).status_code == 200:
                admin_client.post(job.link, {"reason": "Tenths", "previewed": page.context["seen"]})
    folder, seconds = {"replace": ("imported", 3600), "keep": ("set-aside", 36000)}[decision]
    assert ([each.name for each in path.parent.iterdir()], billed_seconds(account)) == ([folder], seconds)
    assert not Job.objects.filter(state="failed").exists()


def test_backing_out_billed_calls_shows_the_credit_first(account, file, admin_client, jobs):
    bill(account, "2026-02-01")
    address = link("usage_callfile_back_out", file.pk)
    with jobs():
        page = admin_client.post(address, {"reason": "Not ours"})
        assert (
            "figures have changed"
            in admin_client.post(address, {"reason": "Not ours", "previewed": "0"}).text
        )
    assert ([str(each.charges) for each in page.context["preview"].effects], statuses()) == (
        ["-32.70"],
        ["imported"],
    )
    with jobs():
        admin_client.post(address, {"reason": "Not ours", "previewed": page.context["seen"]})
    assert (statuses(), CallFile.objects.get().reason) == (["backed out"], "Not ours")


def test_a_limited_user_cannot_replace_another_carriers_file(account, profile, file):
    other = business.office("OTHRIDAADS0", business.carrier("OTHER"))
    send(calls_text({"office": other.clli}, FIRST), "standard.csv")
    user = business.staff("analyst", carriers=[account.carrier])
    with pytest.raises(Refusal, match="a carrier that you do not work for") as refusal:
        files_replace(Replacement(files=[file]), reason="Tenths", user=user)
    assert "standard.csv" not in str(refusal.value)


def test_only_a_change_to_the_reading_offers_to_read_again(profile, file, admin_client):
    def offers():
        pages = (
            admin_client.get(each.get_absolute_url()).text for each in (profile, CallFile.objects.first())
        )
        return ["profile last changed" in text or "profile has changed" in text for text in pages]

    correct(profile, name="Renamed")
    assert offers() == [False, False]
    Rule.objects.create(profile=profile, route="tandem")
    assert offers() == [True, True]
    replace(file)
    assert offers() == [False, False]


@pytest.mark.django_db(transaction=True)
def test_replacing_a_reading_in_the_browser(account, profile, file, page, admin_user):
    def click(name, role="link"):
        page.get_by_role(role, name=name, exact=True).first.click()

    def agree(name):
        page.get_by_label("Reason").fill("The switch counts tenths")
        screenshot(page, f"{name}-form")
        click("Preview", "button")
        expect(page.get_by_text("The effect on each bill")).to_be_visible()
        screenshot(page, f"{name}-preview")
        click("Replace the first reading", "button")
        click("See the result")

    send(calls_text(SECOND))
    bill(account, "2026-02-01")
    correct(Profile.objects.get())
    log_in(page, "admin")
    page.goto(link("usage_callfile_upload"))
    page.locator("input[type=file]").set_input_files(saved(TEXT))
    click("Import", "button")
    screenshot(page, "replace-refused")
    click("Put it right")
    agree("replace-upload")
    assert billed_seconds(account) == 3600 + 6000
    screenshot(page, "replace-file")
    click("Switch")
    expect(page.get_by_text("1 file was read before this profile last changed")).to_be_visible()
    screenshot(page, "replace-profile")
    click("Read it again")
    agree("replace-outdated")
    assert billed_seconds(account) == 3600 + 600
