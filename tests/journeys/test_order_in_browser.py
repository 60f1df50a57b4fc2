from playwright.sync_api import expect

from tests.support import business
from tests.support.browser import log_in, screenshot
from tests.support.downloads import pdf_text


def downloaded(page, link):
    with page.expect_download() as download:
        page.get_by_role("link", name=link, exact=True).click()
    return pdf_text(download.value.path())


def step(page, name, day):
    page.get_by_role("link", name=name, exact=True).click()
    page.get_by_label("Date", exact=True).fill(day)
    page.get_by_role("button", name=name).click()


def add_item(page, name, **offices):
    page.get_by_role("link", name="Add an item").click()
    page.get_by_label("Item").select_option(label=name)
    for end, office in offices.items():
        page.get_by_label(f"{end} office").select_option(label=office)
    screenshot(page, "order-item")
    page.get_by_role("button", name="Save").click()


def issue_bill(page, day):
    page.get_by_role("link", name="Run bills").click()
    page.get_by_label("Bill through").fill(day)
    page.get_by_role("button", name="Make drafts").click()
    page.get_by_role("link", name="See the result").click()
    page.get_by_role("link", name="U-100").click()
    page.get_by_role("button", name="Issue this bill").click()
    screenshot(page, f"order-bill-{day}")
    return downloaded(page, "Download PDF")


def test_from_an_order_to_its_bill_then_an_outage_and_an_early_disconnection(page, admin_user):
    """The first bill is case 7 of `united`."""
    account = business.account("united", "U-100", "2026-03-10", piu=None)
    business.office("SNSDWAAADS0", v=7000, h=7800)
    business.office("PRSRWAAADS0", v=7025, h=7805)
    log_in(page, "admin")

    page.goto(account.get_absolute_url())
    page.locator(".toolbar").get_by_role("link", name="Services").click()
    page.get_by_role("link", name="Service record").click()
    page.get_by_role("link", name="New order").click()
    screenshot(page, "order-kind")
    page.get_by_role("button", name="Continue").click()
    for label, value in {
        "Customer's order number": "JLD-1001",
        "Received": "2026-03-05",
        "Service date": "2026-03-23",
        "Circuit": "tg-1",
        "Lines or trunks": "24",
        "Premises": "12 Depot Road",
        "PIU": "35",
    }.items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Feature group").select_option("D")
    page.get_by_label("End office or tandem").select_option(label="PRSRWAAADS0")
    screenshot(page, "order-form")
    page.get_by_role("button", name="Receive").click()
    add_item(page, "Entrance facility, DS1")
    add_item(page, "End office dedicated trunk port, DS1")
    add_item(page, "Direct-trunked transport DS1", From="SNSDWAAADS0", To="PRSRWAAADS0")
    expect(page.get_by_text("1 × 9 mi × $2.86")).to_be_visible()
    expect(page.get_by_role("row", name="Each month $415.58")).to_be_visible()
    screenshot(page, "order-quote")

    step(page, "Confirm", "2026-03-06")
    assert "Total, once $1,706.31" in downloaded(page, "Confirmation PDF")
    screenshot(page, "order-confirmed")
    step(page, "Complete", "2026-03-23")
    assert "Amount due $1,541.31" in issue_bill(page, "2026-04-10")

    record = f"/admin/orders/service/record/?account={account.pk}"
    page.goto(record)
    screenshot(page, "service-record")
    assert "24 Feature Group D trunks" in downloaded(page, "PDF")
    page.get_by_role("link", name="Report an outage").click()
    page.get_by_label("Reported").fill("2026-04-14T09:00")
    page.get_by_label("Restored").fill("2026-04-15T21:15")
    screenshot(page, "outage-form")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("$7.76", exact=True)).to_be_visible()
    screenshot(page, "outage")

    page.goto(record)
    page.get_by_role("link", name="Disconnect").click()
    page.get_by_label("Customer's order number").fill("JLD-1002")
    page.get_by_label("Received").fill("2026-04-16")
    page.get_by_label("Service date").fill("2026-04-24")
    page.get_by_role("button", name="Receive").click()
    expect(page.get_by_role("row", name="Once $221.16")).to_be_visible()  # 116.40 x (3 - 33/30)
    screenshot(page, "order-disconnect")
    step(page, "Confirm", "2026-04-16")
    step(page, "Complete", "2026-04-24")

    issue_bill(page, "2026-05-10")
    lines = account.invoices.get(bill_date="2026-05-10").lines.exclude(section="late_charges")
    # At a share of 0.65: half a month back on each service, the port's minimum period,
    # 72/1440 of 299.18 for the dedicated parts, and 2/30 of the port.
    owed = ["-40.63", "-48.24", "-8.37", "-37.83", "143.75", "-9.72", "-5.04"]
    assert sorted(str(line.amount) for line in lines) == sorted(owed)
    page.get_by_role("link", name="rest of the minimum period").click()
    expect(page.get_by_text("1 × $116.40 × 57/30 month = $221.16")).to_be_visible()
    screenshot(page, "minimum-period-line")
