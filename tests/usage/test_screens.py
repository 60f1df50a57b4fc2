import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from accesstariff.core.links import link
from billing.usage.models import CallFile, Profile, SetAside
from billing.usage.selectors import suspended
from billing.usage.selectors.suspense import by_cause
from billing.usage.services import profile_start, usage_import
from tests.support import business
from tests.support.browser import log_in, screenshot
from tests.support.calls import billed_seconds, calls_text, imported, saved
from tests.support.files import zipped

SWITCH = """Began,Talk,From,To,Trunk group
1/14/2026 10:00 AM,60,208-555-0101,212-555-0100,4410
1/14/2026 10:05 AM,30,208-555-0101,208-555-0102,LOCAL
1/14/2026 10:09 AM,90,208-555-0101,212-555-0100,4499
"""
STAFF = ["view_callfile", "add_callfile", "back_out_callfile", "view_setaside", "change_setaside"]


@pytest.mark.django_db(transaction=True)
def test_mapping_a_layout_importing_and_clearing_suspense_in_the_browser(account, page, admin_user):
    def click(name, role="link"):
        page.get_by_role(role, name=name, exact=True).first.click()

    path = saved(SWITCH, "switch.csv")
    log_in(page, "admin")
    page.goto(link("usage_callfile_upload"))
    click("make an import profile")
    page.get_by_label("Name").fill("Cambridge switch")
    page.get_by_label("A file from the switch").set_input_files(path)
    click("Continue", "button")
    expect(page.get_by_text("Say where to find: start, length.")).to_be_visible()
    for field, column in {"start": "Began", "seconds": "Talk", "trunk": "Trunk group"}.items():
        page.locator(f"#id_column_{field}").select_option(column)
    office = str(business.office().pk)
    rules = [
        {"field": "trunk", "values": "4410", "cic": "0701"},
        {"field": "trunk", "values": "local", "exclude": "Local calls"},
        {"direction": "O", "route": "direct", "office": office},
    ]
    for at, rule in enumerate(rules):
        page.get_by_text("Add another Rule").click()
        for name, value in rule.items():
            box = page.locator(f"#id_rules-{at}-{name}")
            box.fill(value) if name in ("values", "cic", "exclude") else box.select_option(value)
    click("Save", "button")
    for result in ("Accepted", "Excluded: Local calls", "No rule of the profile gives the CIC: 4499"):
        expect(page.get_by_text(result, exact=True)).to_be_visible()
    screenshot(page, "usage-profile")

    click("Import calls with this profile")
    page.locator("input[type=file]").set_input_files(path)
    click("Import", "button")
    click("See the result")
    expect(page.get_by_text("3 records read")).to_be_visible()
    screenshot(page, "usage-file")
    page.goto(link("usage_callfile_upload"))
    screenshot(page, "usage-upload")
    click("Suspended records")
    screenshot(page, "usage-suspense")
    click("No rule of the profile gives the CIC: 4499")
    screenshot(page, "usage-records")
    click("Write off")
    page.get_by_label("Reason").fill("A test trunk")
    click("Write off", "button")
    expect(page.get_by_text("No records are in suspense.")).to_be_visible()
    assert billed_seconds(account) == 60


def test_retrying_reading_again_and_backing_out(account, client, jobs):
    client.force_login(business.staff("analyst", *STAFF))
    [file] = imported({}, {"office": "NEWMIDAADS0"}, {"seconds": "=1+1"}).files
    assert "2 call records in suspense" in client.get("/", follow=True).text
    unreadable = by_cause(suspended())[1]
    assert "'=1+1" in client.get(link("usage_setaside_records_csv", **unreadable.query)).getvalue().decode()
    assert client.get(link("usage_setaside_retry")).status_code == 405
    business.office("NEWMIDAADS0")
    for address in (
        link("usage_setaside_retry", **unreadable.query),
        link("usage_callfile_read_again", file.pk),
    ):
        assert billed_seconds(account) == 60
        with jobs():
            client.post(address, {"csrfmiddlewaretoken": ""})
    assert billed_seconds(account) == 120
    with jobs():
        client.post(link("usage_callfile_back_out", file.pk), {"reason": "Last year's file"})
    assert billed_seconds(account) == 0
    assert "Backed out on" in client.get(file.get_absolute_url()).text
    assert client.get(link("usage_callfile_original", file.pk)).getvalue() == file.original.read_bytes()


def test_screens_keep_to_the_users_carriers_and_permissions(account, client, jobs):
    other = business.office("OTHRIDAADS0", business.carrier("OTHER"))
    theirs = calls_text({"office": other.clli})
    own_file, their_file = usage_import(path=saved(zipped({"a.csv": calls_text({}), "b.csv": theirs}))).files
    profile = profile_start(name="Theirs", sample=saved(theirs), carrier=other.carrier)
    query = by_cause(suspended())[0].query
    client.force_login(business.staff("analyst", *STAFF, "view_profile", carriers=[account.carrier]))
    for name in ("change", "original", "read_again", "back_out"):
        assert client.get(link(f"usage_callfile_{name}", their_file.pk)).status_code == 404
    assert "also holds calls of" in client.get(link("usage_callfile_original", own_file.pk), follow=True).text
    for name in ("records", "records_csv", "write_off", "causes", "changelist"):
        assert other.clli not in client.get(link(f"usage_setaside_{name}", **query), follow=True).text
    upload = {"uploads": SimpleUploadedFile("calls.csv", theirs.encode())}
    assert "valid choice" in client.post(link("usage_callfile_upload"), upload | {"profile": profile.pk}).text
    assert (CallFile.objects.count(), SetAside.objects.get().outcome) == (2, "suspended")

    client.force_login(business.staff("reader", "view_callfile", "view_setaside", "view_profile"))
    assert client.get(Profile.objects.get().get_absolute_url()).status_code == 200
    for address in (link("usage_callfile_back_out", own_file.pk), link("usage_setaside_retry")):
        assert client.post(address, {"reason": "None"}).status_code == 403
