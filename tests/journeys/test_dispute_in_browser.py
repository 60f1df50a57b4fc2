from playwright.sync_api import expect

from tests.support import business
from tests.support.browser import log_in, screenshot
from tests.support.receivables import billed


def test_a_short_payment_goes_through_dispute_and_decision_to_the_next_bill(page, admin_user):
    billed(business.account("ctc", start="2025-04-10"), "2025-05-10", "9000.00")
    log_in(page, "admin")

    page.get_by_role("link", name="Open").and_(page.locator("[href*='receivables/balance']")).first.click()
    page.get_by_role("link", name="A-100").click()
    page.get_by_role("link", name="Record a payment").click()
    page.get_by_label("Received").fill("2025-06-09")
    page.get_by_label("Amount").fill("6,500")
    page.get_by_role("button", name="In full").click()
    expect(page.locator("#check output")).to_have_text("-$2,500.00")
    page.get_by_label("Pay on WEISER-000001").fill("6500")
    screenshot(page, "payment")
    page.get_by_role("button", name="Record payment").click()

    page.get_by_role("link", name="Record a dispute").click()
    page.get_by_label("Claim received").fill("2025-06-09")
    page.get_by_label("Amount").fill("2500")
    page.get_by_label("Grounds").fill("The work was not ordered.")
    page.get_by_label("$9,000.00").check()
    screenshot(page, "claim")
    page.get_by_role("button", name="Record dispute").click()
    expect(page.get_by_text("Late charges run after 2025-06-20")).to_be_visible()

    page.get_by_role("link", name="Decide").click()
    page.get_by_label("Decided").fill("2025-07-01")
    page.get_by_label("Amount granted").fill("1500")
    page.get_by_label("Reasons").fill("Part of it was ordered.")
    page.get_by_role("button", name="Decide").click()
    expect(page.get_by_text("Granted in part")).to_be_visible()
    screenshot(page, "dispute")

    page.get_by_role("link", name="Run bills").click()
    page.get_by_label("Bill through").fill("2025-07-10")
    page.get_by_role("button", name="Make drafts").click()
    page.get_by_role("link", name="See the result").click()
    page.get_by_role("link", name="A-100").last.click()

    # The $1,000 denied is late for the 20 days after grace: 1,000 x ((1 + 0.18 / 365)^20 - 1) = 9.909.
    summary = page.get_by_role("table", name="Summary")
    for row in ("Credit WEISER-000001, 2025-07-01 -$1,500.00", "Late charges $9.91", "Amount due $1,009.91"):
        expect(summary.get_by_role("row", name=row)).to_be_visible()
    screenshot(page, "next-bill")
