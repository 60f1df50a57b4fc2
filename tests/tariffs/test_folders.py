"""A tariff goes out as a folder and comes back equal. A bad folder is refused by file, row and cause."""

import zipfile
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import SheetRevision, Tariff
from carriers.tariffs.services import folder_install
from carriers.tariffs.starters import starter_codes
from tests.support import business
from tests.support.business import command
from tests.support.files import zipped
from tests.support.filings import accepted, draft
from tests.support.folders import SHEETS, TERMS, folder_of
from tests.support.forms import form_at

pytestmark = pytest.mark.django_db

RATE = "switching,usage,minute,0.0125,minutes"


def fields_of(record, *left_out):
    names = [field.name for field in record._meta.concrete_fields if not field.is_relation]
    own = {name: getattr(record, name) for name in names if name not in ("id", *left_out)}
    return own | {"issuer": str(getattr(record, "issuer", ""))}


def everything_in(tariff):
    """Every stored field, so that one which is added later and not exported fails here."""
    revisions = SheetRevision.objects.official().filter(sheet__tariff=tariff).select_related("sheet")
    return (
        fields_of(tariff, "code", "starter_digest"),
        list(tariff.issuers.values_list("code", "name")),
        {
            (each.sheet.number, each.level, each.effective_date): (
                fields_of(each, "accepted_at", "created_at", "is_check_sheet", "symbols"),
                [fields_of(rate) for rate in each.rates.all()],
                [fields_of(term) for term in each.terms.all()],
            )
            for each in revisions.prefetch_related("rates__issuer", "terms__issuer")
        },
        tariff.federal and everything_in(tariff.federal),
    )


def copied(code, tmp_path):
    command("export_tariff", code, tmp_path / "copy")
    assert command("add_tariff", tmp_path / "copy") == {"installed": ["copy"]}
    return Tariff.objects.get(code="copy")


@pytest.mark.parametrize("code", starter_codes())
def test_a_starter_goes_out_and_comes_back_equal(code, tmp_path):
    original = business.tariff(code)
    assert everything_in(copied(code, tmp_path)) == everything_in(original)


def test_filed_revisions_and_federal_prices_go_with_it_and_drafts_do_not(tmp_path):
    business.federal_rates("sprint", {"8yy-query-basic": "0.0002"})
    accepted(draft("sprint", rates={"installation": "99"}))
    draft("sprint", number="26-2", effective="2026-06-01", rates={"installation": "77"})
    assert everything_in(copied("sprint", tmp_path)) == everything_in(business.tariff("sprint"))


def test_a_folder_that_is_added_twice_is_installed_once():
    folder = folder_of("own", RATE)
    assert [command("add_tariff", folder)["installed"] for _ in range(2)] == [["own"], []]


def test_an_export_does_not_write_among_other_files(tmp_path):
    business.tariff("ctc")
    (tmp_path / "terms-old.yaml").write_text("[]")
    with pytest.raises(CommandError, match=r"The folder holds terms-old\.yaml"):
        command("export_tariff", "ctc", tmp_path)


@pytest.mark.parametrize(
    ("rates", "files", "refusal"),
    [
        (f"{RATE}\nport,monthly,port,a lot,", {}, "own/rates.csv, row 3, column amount"),
        (f"{RATE} zone-east tandm", {}, "own/rates.csv, row 2, column applies: “tandm” is not"),
        (f"{RATE}\n{RATE}", {}, "own/rates.csv, row 3, column rate: Rate switching"),
        (
            RATE,
            {"sheets": SHEETS.replace("2,Rates", "3,Rates")},
            "row 2, column sheet: The list of sheets has no",
        ),
        (RATE, {"sheets": f"{SHEETS}3,More,0,2020-02-30"}, "own/sheets.csv, row 4, column effective"),
        (RATE, {"all_terms": TERMS.replace("30", "thirty")}, r"own/terms.yaml, (line|row) 2.*values"),
        (RATE, {"all_terms": TERMS.replace("payment", "paying")}, r"own/terms.yaml, (line|row) 2.*“paying”"),
        (RATE, {"all_terms": "- {kind: payment"}, r"own/terms.yaml, line 1"),
        (RATE, {"all_terms": "[" * 5000}, r"own/terms.yaml"),
        (RATE, {"tariff": "tariff: {nam: Own}"}, "own/tariff.yaml.*nam"),
    ],
)
def test_a_bad_folder_is_refused_by_file_row_and_cause(rates, files, refusal):
    with pytest.raises(Refusal, match=refusal):
        folder_install(path=folder_of("own", rates, **files))
    assert not Tariff.objects.exists()


def test_one_bad_folder_among_several_installs_none():
    with pytest.raises(CommandError, match="would never bill"):
        command("add_tariff", folder_of("good", RATE), folder_of("bad", "switching,usage,minute,0.01,"))
    assert not Tariff.objects.exists()


def test_a_file_under_a_wrong_name_is_not_passed_over():
    folder = folder_of("own", RATE)
    (folder / "more rates.csv").write_text("rate,amount")
    with pytest.raises(Refusal, match=r"more rates\.csv: This file would not be read"):
        folder_install(path=folder)


def upload(client, members, name="copy.zip", **typed):
    form = form_at(client, link("tariffs_tariff_upload"))
    return form.filled(upload=SimpleUploadedFile(name, zipped(members)), **typed).send(client)


def test_the_browser_downloads_a_zip_and_adds_one(admin_client):
    original = business.tariff("keystone")
    archive = zipfile.ZipFile(BytesIO(admin_client.get(link("tariffs_tariff_folder", original.pk)).content))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert "There is already a tariff keystone" in upload(admin_client, members).text
    upload(admin_client, {name.removeprefix("keystone/"): content for name, content in members.items()})
    upload(admin_client, members, code="again")
    for code in ("copy", "again"):
        assert everything_in(Tariff.objects.get(code=code)) == everything_in(original)


@pytest.mark.parametrize(
    ("members", "refusal"),
    [({"notes.txt": "Hello"}, "holds no tariff.yaml"), ({"../tariff.yaml": "a: b"}, "no name for a file")],
)
def test_a_zip_that_holds_no_folder_is_refused(admin_client, members, refusal):
    assert refusal in upload(admin_client, members).text
