import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.links import link
from accesstariff.core.output import attachments as attaching
from accesstariff.core.output.attachments import attachment_add, attachments_of
from carriers.jurisdiction.models import FactorReport
from tests.support.business import account, carrier, staff


@pytest.fixture
def report(db):
    return FactorReport.objects.create(account=account(), percent=40, received_date="2026-01-05")


def upload(client, report, *contents):
    files = [SimpleUploadedFile("study.html", content) for content in contents]
    return client.post(link("jurisdiction_factorreport_files", report.pk), {"uploads": files})


def test_a_file_comes_back_as_a_download(report, admin_client):
    upload(admin_client, report, b"<p>Study")
    response = admin_client.get(attachments_of(report).get().get_absolute_url())
    assert response.getvalue() == b"<p>Study"
    assert response["Content-Disposition"] == 'attachment; filename="study.html"'


def test_a_file_is_dated_by_the_local_day(report, admin_client, settings):
    settings.TIME_ZONE = "America/Denver"
    upload(admin_client, report, b"Study")
    with guards_lifted():
        attachments_of(report).update(added_at="2026-01-06T03:00Z")
    assert "2026-01-05, admin" in admin_client.get(link("jurisdiction_factorreport_files", report.pk)).text


def test_a_file_is_as_private_as_its_record(report, client):
    address = attachment_add(record=report, name="study.txt", content=b"Study").get_absolute_url()
    for user, status in [
        (staff("reader", "view_factorreport"), 200),
        (staff("nobody"), 403),
        (staff("neighbor", "view_factorreport", carriers=[carrier("GORGE")]), 404),
    ]:
        client.force_login(user)
        assert client.get(address).status_code == status


def test_a_reader_cannot_add_files(report, client):
    client.force_login(staff("reader", "view_factorreport"))
    assert upload(client, report, b"Study").status_code == 403


def test_one_file_too_large_keeps_none(report, admin_client, monkeypatch):
    monkeypatch.setattr(attaching, "MAX_MEGABYTES", 1)
    assert "1 MB at most" in upload(admin_client, report, b"Study", b"x" * (2**20 + 1)).text
    assert not attachments_of(report)
