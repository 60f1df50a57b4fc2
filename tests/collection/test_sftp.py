import os
import signal
from datetime import timedelta

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from billing.bank.models import Credit
from billing.collection.models import Look, RemoteFile, Source
from billing.collection.readers import sftp
from billing.collection.selectors.sources import sources_due
from billing.collection.services import fetching
from billing.collection.services.secrets import secret_set
from billing.collection.tasks import import_start, watch_sources
from billing.collection.worklist import items
from billing.usage.models import CallFile
from tests.support import business
from tests.support.api import client_of
from tests.support.bank import bai2
from tests.support.calls import calls_text
from tests.support.forms import form_at
from tests.support.openssh import PASSWORD, openssh_server
from tests.support.servers import free_port

STATEMENT = bai2((142, "75", "Z,R1,,/"))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with openssh_server(tmp_path_factory.mktemp("sshd")) as running:
        yield running


@pytest.fixture
def remote(tmp_path):
    (tmp_path / "remote").mkdir()
    return tmp_path / "remote"


@pytest.fixture
def make(db, server, remote):
    def make(password=PASSWORD, private_key="", **fields):
        usual = {
            "host": "127.0.0.1",
            "port": server.port,
            "host_key": server.text("host.pub"),
            "kind": "bank",
        }
        source = Source(**usual | {"name": "Bank", "username": "switch", "folder": str(remote)} | fields)
        source.full_clean()
        source.save()
        return secret_set(source=source, password=password, private_key=private_key)

    return make


@pytest.fixture
def look(jobs):
    """A look, some minutes after the last."""

    def look(source, minutes=2):
        let_pass(minutes)
        with jobs():
            found = fetching.source_fetch(source=source, start_import=import_start)
        return found.fetched, found.waiting, found.failed

    return look


def let_pass(minutes):
    RemoteFile.objects.update(seen_at=F("seen_at") - timedelta(minutes=minutes))
    Look.objects.update(looked_at=F("looked_at") - timedelta(minutes=minutes))


def home_page():
    return [(item.title, item.detail) for item in items(None, timezone.localdate())]


def kept(home):
    return [path for path in (home / "uploads").rglob("*") if path.is_file()]


def test_the_schedule_fetches_and_imports_each_file_once(make, server, remote, jobs, home):
    business.account()
    business.office()
    (remote / "CALLS.CSV").write_text(calls_text({}))
    (remote / "day.bai").write_text(STATEMENT)
    for passed_over in (".hidden.csv", "next.csv.part", "notes.txt"):
        (remote / passed_over).write_text("x")
    (remote / "folder.csv").mkdir()
    make(name="Switch", kind="calls", pattern="*.csv*", private_key=server.text("client"))
    make(pattern="*.bai")
    for minutes, looks in [(0, 2), (0, 2), (2, 4), (2, 4), (60, 6)]:
        let_pass(minutes)
        with jobs():
            watch_sources()
        assert Job.objects.filter(title__startswith="Fetch", state="done").count() == looks
    assert (CallFile.objects.get().name, Credit.objects.get().amount) == ("CALLS.CSV", 75)
    assert (len(list(remote.iterdir())), kept(home), home_page()) == (6, [], [])


def test_a_file_that_is_still_written_waits_whatever_the_servers_clock_says(make, look, remote):
    source = make()
    path = remote / "day.bai"
    for part in (STATEMENT[:50], STATEMENT[:90], STATEMENT):
        path.write_text(part)
        os.utime(path, (1, 1))
        assert look(source) == (0, 1, 0)
    assert look(source, minutes=0) == (0, 1, 0)
    let_pass(2)
    assert not list(sources_due(timezone.now()))  # It keeps growing, so it gets no early look.
    assert look(source) == (1, 0, 0)
    assert Credit.objects.get().amount == 75


@pytest.mark.parametrize("becomes", [STATEMENT, STATEMENT[:10]], ids=["grows", "shrinks"])
def test_a_file_that_changes_while_it_is_fetched_is_not_imported(
    make, look, remote, monkeypatch, home, becomes
):
    source = make()
    (remote / "day.bai").write_text(STATEMENT[:90])
    look(source)
    download = sftp.Folder.download

    def change_first(*arguments):
        (remote / "day.bai").write_text(becomes)
        return download(*arguments)

    monkeypatch.setattr(sftp.Folder, "download", change_first)
    assert look(source) == (0, 1, 0)
    assert (Job.objects.count(), kept(home)) == (0, [])


def test_a_long_file_comes_whole(make, look, remote, monkeypatch, home):
    monkeypatch.setattr(sftp, "READ_AHEAD", 100_000)
    content = os.urandom(250_001)
    (remote / "long").write_bytes(content)
    source = make()
    assert [look(source), look(source)] == [(0, 1, 0), (1, 0, 0)]
    assert [path.read_bytes() for path in kept(home)] == [content]


def test_a_file_too_large_or_refused_is_shown_and_holds_up_no_other(make, look, remote, admin_client):
    source = make(start_date=business.day("2026-01-01"))
    with (remote / "huge").open("wb") as huge:
        huge.truncate(10_000_001)
    for name, text in [("bad", bai2(currency="CAD")), ("good", STATEMENT), ("old", STATEMENT), ("empty", "")]:
        (remote / name).write_text(text)
    os.utime(remote / "old", (1, 1))
    assert [look(source), look(source), look(source)] == [(0, 3, 0), (2, 0, 1), (0, 0, 1)]
    assert (Credit.objects.count(), home_page()) == (1, [("2 files from Bank not imported", "")])
    shown = admin_client.get(source.get_absolute_url()).text
    assert "larger than 10 MB" in shown
    assert "The currency is CAD" in shown
    form_at(admin_client, source.get_absolute_url(), "ignore").send(admin_client)
    assert home_page() == [("1 file from Bank not imported", "")]


def test_any_of_the_servers_keys_may_be_the_pinned_one(make, look, server):
    assert look(make(host_key=f"256 {server.fingerprint('other-host')} bank (ECDSA)")) == (0, 0, 0)


def test_no_login_is_sent_to_a_server_with_another_key(make, look, server):
    source = make(host_key=server.text("stranger.pub"), username="nobody-yet")
    with pytest.raises(Refusal, match="does not have the pinned host key") as refusal:
        look(source)
    assert server.fingerprint("host") in str(refusal.value)
    assert "nobody-yet" not in server.text("log")


def test_a_refusal_is_named_on_the_home_page_until_a_look_succeeds(make, look, server, remote, caplog):
    for fields, cause in [
        ({"password": "wrong-heron"}, "refused the login of switch"),
        ({"password": "", "private_key": server.text("stranger")}, "refused the login of switch"),
        ({"port": free_port()}, "Connection refused"),
        ({"folder": str(remote / "later")}, "later” cannot be read: No such file"),
    ]:
        Source.objects.all().delete()
        source = make(**fields)
        with pytest.raises(Refusal, match=cause):
            look(source)
        ((title, detail),) = home_page()
        assert (title, cause in detail) == ("Fetching from Bank failed", True)
        assert "heron" not in detail + caplog.text
    (remote / "later").mkdir()
    look(source)
    assert home_page() == []


@pytest.mark.parametrize(
    ("username", "cause"),
    [("mute", "did not answer in time"), ("stalls", "did not answer in time"), ("drops", "port")],
)
# paramiko's thread that reads ahead may meet the closed connection first.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_server_that_hangs_or_drops_leaves_nothing_half_fetched(
    make, look, remote, monkeypatch, home, username, cause
):
    (remote / "day.bai").write_text(STATEMENT + "\n" * 100_000)
    source = make()
    look(source)
    source.username = username
    secret_set(source=source, password=PASSWORD)
    with monkeypatch.context() as hurried:
        hurried.setattr(sftp, "TIMEOUT", 1.5)
        with pytest.raises(Refusal, match=cause):
            look(source)
    assert (Job.objects.count(), kept(home)) == (0, [])
    source.username = "switch"
    assert look(secret_set(source=source, password=PASSWORD)) == (1, 0, 0)


def test_a_server_that_never_greets_is_given_up(make, look, server, monkeypatch):
    monkeypatch.setattr(sftp, "TIMEOUT", 0.3)
    server.process.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(Refusal, match="did not answer in time"):
            look(make())
    finally:
        server.process.send_signal(signal.SIGCONT)


def test_the_secret_is_typed_once_and_shown_nowhere(db, server, remote, admin_client, admin_user, look):
    key = server.text("client")
    form = form_at(admin_client, link("collection_source_add")).filled(
        name="Bank", kind="bank", host="127.0.0.1", port=server.port, username="switch", password=PASSWORD
    )
    pages = [form.send(admin_client)]  # It has no host key yet.
    form = form.filled(host_key=server.text("host.pub"), folder=str(remote))
    pages.append(form.filled(private_key=SimpleUploadedFile("key", b"not a key")).send(admin_client))
    assert "The private key cannot be read" in pages[-1].text
    pages.append(form.filled(private_key=SimpleUploadedFile("key", key.encode())).send(admin_client))
    pages.append(form.filled(name="Sent again").send(admin_client))
    source = Source.objects.get()
    assert (source.host_key, look(source)) == (server.fingerprint("host"), (0, 0, 0))
    pages += [
        admin_client.get(link(f"collection_source_{name}", source.pk)) for name in ("change", "history")
    ]
    pages.append(client_of(admin_user).get("/api/v1/file-sources/"))
    stored = [list(model._base_manager.values_list()) for model in apps.get_models() if model._meta.managed]
    everything = " ".join([*(page.text for page in pages), repr(stored)])
    assert PASSWORD not in everything
    assert key.splitlines()[2] not in everything


def test_a_stored_secret_never_goes_to_a_changed_login(make, look, admin_client, admin_user):
    source = make()
    form = form_at(admin_client, source.get_absolute_url(), "change")
    assert "Give the password or key again" in form.filled(username="mute").send(admin_client).text
    form.filled(minutes=30).send(admin_client)
    assert look(Source.objects.get(minutes=30)) == (0, 0, 0)
    api = client_of(admin_user)
    api.patch(f"/api/v1/file-sources/{source.pk}/", {"username": "mute"})
    with pytest.raises(Refusal, match="no password or key for this server and login"):
        look(Source.objects.get())
    api.patch(f"/api/v1/file-sources/{source.pk}/", {"username": "switch"})
    assert api.post(f"/api/v1/file-sources/{source.pk}/secret/", {"password": PASSWORD}).status_code == 200
    first, again = (api.post(f"/api/v1/file-sources/{source.pk}/fetch/").data["id"] for _ in range(2))
    assert first == again
