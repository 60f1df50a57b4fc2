import io
import shutil

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from xlsxwriter import Workbook

from accesstariff.core.links import link
from accesstariff.core.output.spreadsheets import Worksheet, workbook
from carriers.accounts.models import Account
from carriers.directory.models import Carrier, Customer
from tests.support import ROOT, business
from tests.support.business import command

SETUP = ROOT / "tests/quarter/setup"


@pytest.fixture
def setup(db, tmp_path):
    command("add_tariff", "sprint", "united", "ctc")
    return shutil.copytree(SETUP, tmp_path / "setup")


def row_counts():
    return {model: model._default_manager.count() for model in apps.get_models()}


def replace(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("carriers", "Voice,ID", "Voice,XX", "row 2, column state: “XX” is not a state"),
        ("offices", "America/Boise", "Boise", "row 2, column time_zone: “Boise” is not a time zone"),
        ("offices", "8591,SNSDWAAA01T", "8591,NOWHERE", "row 7, column tandem: There is no office “NOWHERE”"),
        ("accounts", ",bill_day", ",day", "row 1, column bill_day: This column is missing"),
        ("accounts", "sprint,1,", "sprint,32,", "row 2, column bill_day: Ensure this value is less"),
        ("accounts", "1,2026-01-01", "1,2026-01-02", "row 2, column start: The start must be a bill date"),
        ("accounts", "0702 0703,sprint", "0701,sprint", "row 3, column cic: CIC 0701 belongs to S-100"),
        ("accounts", "S-200", "S-100", "row 3, column account: accounts.csv, row 2 has the same"),
        ("rates", "0.0028027", "free", "row 2, column amount: “free” is not a number"),
        ("rates", "0.0028027", "-1", "row 2, column amount: Ensure this value is greater"),
        ("rates", "sprint-fcc", "sprint", "row 2, column tariff: The rates of sprint change by a filing"),
        ("rates", "direct-orig", "direct-org", "row 2, column rate: No tariff that refers to sprint-fcc"),
        ("services", "ef-ds1", "usf", "row 2, column rate: “usf” is not a monthly rate"),
        ("services", "2026-02-15", "2024-02-15", "row 4, column end: The last day is before the start"),
        ("factors", "all,15", "all,150", "row 2, column percent: “150” is not a percentage"),
        ("factors", "2026-01-12", "2026-02-30", "row 2, column received: “2026-02-30” is not a day"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cause_and_changes_nothing(setup, table, old, new, message):
    replace(setup / f"{table}.csv", old, new)
    before = row_counts()
    with pytest.raises(CommandError) as refusal:
        command("load", setup)
    assert f"{table}.csv, {message}" in str(refusal.value)
    assert row_counts() == before


def test_a_repeat_and_a_dry_run_change_nothing_and_a_changed_row_has_history(setup):
    command("load", setup)
    before = row_counts()
    assert command("load", setup)["tables"]["accounts"] == {"added": 0, "changed": 0, "skipped": 5}
    replace(setup / "accounts.csv", "2026-01-01,15", "2026-01-01,16")
    assert command("load", setup, "--dry-run")["tables"]["accounts"]["changed"] == 1
    assert row_counts() == before

    command("load", setup)
    latest, first = Account.objects.get(number="S-100").history.all()
    assert (first.piu, latest.piu, latest.history_change_reason) == (
        15,
        16,
        "Loaded from accounts.csv, row 2",
    )


def test_a_workbook_loads_by_sheet_name_on_the_screen(admin_client):
    book = workbook(
        Worksheet("Carriers", ["Carrier", "Name", "State", "PVU"], [["gorge", "Gorge", "wa", 13]])
    )
    admin_client.post(link("core_job_load"), {"uploads": SimpleUploadedFile("setup.xlsx", book)})
    assert list(Carrier.objects.values_list("code", "state", "pvu")) == [("GORGE", "WA", 13)]


def test_a_limited_user_cannot_load_over_another_carriers_rows(setup, client):
    command("load", setup)
    gorge = Carrier.objects.get(code="GORGE")
    client.force_login(
        business.staff("clerk", "load_tables", "add_account", "change_account", carriers=[gorge])
    )
    rows = b"account,carrier,customer,cic,tariff,bill_day,start\nS-100,GORGE,Thief,0999,united,1,2026-01-01\n"
    page = client.post(link("core_job_load"), {"uploads": SimpleUploadedFile("accounts.csv", rows)})
    assert "a carrier that you do not work for" in page.text
    assert Account.objects.get(number="S-100").carrier.code == "SAWTOOTH"


@pytest.mark.parametrize(
    "name", ["customers20260210", "CUSTOMERS2", "2026-02-10 customers", "CustomersMarch"]
)
def test_a_name_may_run_into_a_date(db, tmp_path, name):
    (tmp_path / f"{name}.csv").write_text("customer,address\nElm,1 Main St\n")
    assert command("load", tmp_path / f"{name}.csv")["tables"]["customers"]["added"] == 1


def test_a_hidden_sheet_is_not_loaded_and_the_page_says_so(admin_client):
    buffer = io.BytesIO()
    with Workbook(buffer) as book:
        for name, customer in (("March", "Elm"), ("Template", "Sample")):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["customer", "address"])
            sheet.write_row(1, 0, [customer, "1 Main St"])
        sheet.hide()
    upload = SimpleUploadedFile("customers.xlsx", buffer.getvalue())
    page = admin_client.post(link("core_job_load"), {"uploads": upload}, follow=True)
    assert "The hidden sheet “Template” was passed over" in page.text
    assert [customer.name for customer in Customer.objects.all()] == ["Elm"]
