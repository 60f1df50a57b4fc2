import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from accesstariff.core.links import link
from carriers.documents.services.review import document_import
from carriers.tariffs.models import Rate
from tests.support import business
from tests.support import documents as made_up
from tests.support.browser import log_in, screenshot

REVIEWER = ["view_document", "add_document", "change_document"]


@pytest.fixture
def document(db):
    return document_import(name="tariff.pdf", content=made_up.as_pdf(), code="larkspur")[0]


def test_an_analyst_uploads_reviews_and_accepts_a_tariff(page, tmp_path):
    business.staff("analyst", *REVIEWER, "accept_document", "view_tariff")
    (tmp_path / "larkspur.pdf").write_bytes(made_up.as_pdf())
    log_in(page, "analyst")
    page.goto(link("documents_document_changelist"))
    page.locator(".toolbar").get_by_role("link", name="Import a tariff").click()
    page.get_by_label("File").set_input_files(tmp_path / "larkspur.pdf")
    page.get_by_label("Tariff code").fill("larkspur")
    page.get_by_role("button", name="Read the file").click()
    screenshot(page, "import-sheets")

    page.get_by_role("link", name="Against the check sheet (1)").click()
    page.get_by_role("link", name="Review the next sheet").click()
    expect(page.get_by_text("The check sheet lists 1st Revised")).to_be_visible()
    expect(page.get_by_alt_text("Page 5 of the PDF")).to_have_js_property("naturalHeight", 1400)
    page.get_by_role("button", name="Add 0.012500 as a rate").click()
    page.get_by_label("Charged", exact=True).select_option(index=1)
    screenshot(page, "import-review")
    page.get_by_role("button", name="Save as reviewed").click()
    page.get_by_role("link", name="3", exact=True).click()
    expect(page.locator("[name=rates-0-amount]")).to_have_value("0.012500")

    page.get_by_role("link", name="All of larkspur.pdf").click()
    page.get_by_role("link", name="All (5)").click()
    page.get_by_role("button", name="Mark them as reviewed").click()
    page.get_by_role("link", name="Accept…").click()
    page.get_by_label("Name").fill("Access Tariff No. 1")
    screenshot(page, "import-accept")
    assert not Rate.objects.exists()
    page.get_by_role("button", name="Put the sheets on record").click()

    expect(page.get_by_text("5 sheets of larkspur.pdf put on record")).to_be_visible()
    rate = Rate.objects.get()
    assert (rate.name, rate.shown, rate.section) == ("Local switching, per minute", "$0.012500", "2.1")
    assert (str(rate.revision), rate.revision.recorded_by.username) == ("2nd Revised Sheet 3", "analyst")


def test_a_figure_that_a_starter_already_has_is_not_offered_again(admin_client):
    business.tariff("sprint")
    content = b"1st Revised Page 97\nOriginating $0.0388010\nSomething new $0.0100"
    document, _ = document_import(name="tariff.txt", content=content, code="sprint")

    html = admin_client.get(document.sheets.get().get_absolute_url()).text

    assert "Add 0.0100 as a rate" in html
    assert "Add 0.0388010 as a rate" not in html


def test_a_scan_comes_back_on_the_form(admin_client):
    scan = SimpleUploadedFile("scan.pdf", made_up.as_pdf([[]]))

    response = admin_client.post(link("documents_document_upload"), {"upload": scan, "code": "new"})

    assert "scan.pdf: This is a scan with no text" in response.text


def test_marking_many_sheets_touches_only_those_shown_and_names_the_reviewer(client, document):
    client.force_login(user := business.staff("analyst", *REVIEWER))

    client.post(link("documents_document_mark", document.pk, show="plain"))

    assert [sheet.number for sheet in document.sheets.filter(state="to-review")] == ["3"]
    assert document.sheets.first().history.first().history_user == user
    assert "1 sheet to review" in client.get(link("index")).text


def test_a_sheet_is_split_and_left_out_from_its_page(admin_client, document):
    sheet = document.sheets.get(number="2.1")
    address = link("documents_document_split", document.pk, sheet.pk)

    new = admin_client.post(address, {"version": 0, "line": 1, "number": "Sheet 2.2"}).url
    admin_client.post(new, {"leave": ""})

    assert document.sheets.get(state="left-out").number == "2.2"


def test_a_reader_sees_all_and_changes_nothing(client, document):
    client.force_login(business.staff("reader", "view_document"))
    sheet = document.sheets.first()

    assert "Save as reviewed" not in client.get(sheet.get_absolute_url()).text
    assert client.get(link("documents_document_history", document.pk)).status_code == 200
    assert client.get(link("documents_document_picture", document.pk, 99)).status_code == 404
    assert client.post(sheet.get_absolute_url(), {"leave": ""}).status_code == 403
    for name in ("mark", "accept", "discard"):
        assert client.post(link(f"documents_document_{name}", document.pk)).status_code == 403


def test_a_limited_user_does_not_see_the_imports_of_others(client, document):
    client.force_login(business.staff("analyst", *REVIEWER, carriers=[business.carrier()]))

    assert client.get(document.sheets.first().get_absolute_url()).status_code == 404
    assert "tariff.pdf" not in client.get(link("index")).text


def test_a_documents_text_stays_text(admin_client):
    content = b'Original Sheet 1\n<script>alert(1)</script> "quoted" $5.00'
    document, _ = document_import(name="tariff.txt", content=content, code="new")

    for record in (document, document.sheets.get()):
        assert "<script>alert" not in admin_client.get(record.get_absolute_url()).text
