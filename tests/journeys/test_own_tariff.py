"""A new analyst enters a tariff with zones and tiers from an empty home, and types none of its words."""

from playwright.sync_api import expect

from accesstariff.core.links import link
from tests.support.browser import fill, log_in, save, screenshot

LIMITS = {"zone": "Only in the zones", "over": "A tier: over", "up_to": "and up to in a period"}


def add_rate(page, name, amount, way, *, only=None, **limits):
    page.get_by_role("button", name="Add a rate").click()
    rate = page.locator("#rates-forms > div").last
    rate.get_by_label("Name").fill(name)
    rate.get_by_label("Amount").fill(amount)
    rate.get_by_label("Charged").select_option(label=way)
    if only:
        rate.get_by_role("button", name="Choose").click()
        expect(page.get_by_label("Premium time")).to_be_hidden()
        page.locator(f"#applies-picker [value={only}]").check()
        for limit, text in limits.items():
            page.get_by_label(LIMITS[limit]).fill(text)
        screenshot(page, "own-tariff-picker")
        page.get_by_role("button", name="Done").click()
    return rate


def test_from_an_empty_home_to_a_tried_bill(page, admin_user):
    log_in(page, "admin")
    page.goto(link("tariffs_tariff_add"))
    fill(page, name="PA P.U.C. No. 3", code="keystone", company="Keystone Fiber", state="PA")
    save(page)
    expect(page.get_by_text("Not ready to bill")).to_be_visible()
    page.get_by_role("row", name="Due date").get_by_role("link", name="Fix").click()

    fill(page, number="1", title="Rates", effective_date="2025-07-01", reason="Filed", source="Our copy")
    page.locator("[name$=value_days]").fill("30")
    add_rate(page, "End office east", "$0.0058", "For each minute", only="originating", zone="East")
    add_rate(page, "End office west", "0.0222", "For each minute", only="originating", zone="West")
    add_rate(page, "Information", "0.09", "For each 100 minutes", only="originating")
    add_rate(page, "Terminating", "0.0022", "For each minute", only="terminating", up_to="7,000")
    last = add_rate(page, "Terminating above", "0.0009", "For each minute", only="terminating", over="8,000")
    page.get_by_role("button", name="Record").click()
    expect(page.get_by_text("leave a gap above 7,000")).to_be_visible()
    last.get_by_role("button", name="Choose").click()
    page.get_by_label(LIMITS["over"]).fill("7,000")
    page.get_by_role("button", name="Done").click()
    page.get_by_role("button", name="Record").click()

    page.goto(link("tariffs_tariff_changelist"))
    page.get_by_role("link", name="PA P.U.C. No. 3").first.click()
    expect(page.get_by_text("Not ready to bill")).to_be_hidden()
    page.get_by_role("link", name="Try a bill").click()
    fill(page, piu="30%", zone="west")
    page.get_by_label("Originating minutes").fill("30,000")
    page.get_by_label("Terminating minutes").fill("30,000")
    page.get_by_role("button", name="Price it").click()
    screenshot(page, "own-tariff-trial")
    # 21,000 minutes at 0.0222 and at 0.09 a hundred; 7,000 at 0.0022; 14,000 at 0.0009.
    expect(page.get_by_role("row", name="Total $513.10")).to_be_visible()
