import re

from playwright.sync_api import expect

from tests.support import QUARTER
from tests.support.browser import log_in, screenshot
from tests.support.business import command
from tests.support.downloads import pdf_pages


def test_from_a_file_of_calls_to_an_issued_pdf(page, admin_user):
    command("add_tariff", "sprint", "united", "ctc")
    command("load", QUARTER / "setup")
    log_in(page, "admin")

    page.get_by_role("link", name="Import calls").first.click()
    page.locator("input[type=file]").set_input_files(QUARTER / "2026-02-10/calls.csv")
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text(re.compile("2,?500 accepted")).first).to_be_visible()

    page.get_by_role("link", name="Run bills").click()
    page.get_by_label("Bill through").fill("2026-02-10")
    page.get_by_role("button", name="Make drafts").click()
    page.get_by_role("link", name="See the result").click()
    screenshot(page, "drafts")

    page.get_by_role("link", name="C-100").click()
    page.get_by_role("link", name="Carrier common line, originating").click()
    expect(page.get_by_text("476.00 × $0.01716 = 8.16816, so $8.17")).to_be_visible()
    expect(page.get_by_role("link", name="Original Sheet 274")).to_be_visible()
    expect(page.get_by_role("cell", name="CMBRIDAADS0").first).to_be_visible()
    screenshot(page, "explanation")

    page.get_by_role("link", name="Draft for C-100").click()
    page.get_by_role("button", name="Issue this bill").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click()
    text = pdf_pages(download.value.path())[0]
    assert download.value.suggested_filename == "WEISER-000001.pdf"
    assert "Amount due $379.84" in text

    page.get_by_role("link", name="Run bills").click()
    page.get_by_role("link", name="Issue all 4").click()
    page.get_by_role("button", name="Issue", exact=True).click()
    expect(page.get_by_text("4 invoices issued.")).to_be_visible()
