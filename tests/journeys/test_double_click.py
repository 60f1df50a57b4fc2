from playwright.sync_api import expect

from accesstariff.core.links import link
from billing.receivables.selectors.ledger import balance
from tests.support import business
from tests.support.browser import log_in, screenshot
from tests.support.receivables import billed


def test_neither_a_double_click_nor_back_gives_a_credit_twice(page, admin_user):
    account = business.account("ctc", start="2026-01-10")
    billed(account, "2026-02-10", "1000.00")
    log_in(page, "admin")
    page.goto(link("receivables_balance_credit", account.pk))
    page.get_by_label("Date").fill("2026-03-01")
    page.get_by_label("Amount").fill("40")
    page.get_by_label("Reason").fill("Agreed")
    button = page.locator(".page button.primary")

    # The first click reaches the server, and the second comes before its answer does.
    def lose_answer(route):
        route.fetch(max_redirects=0)
        route.fulfill(status=204)

    page.route("**/credit/", lose_answer, times=1)
    with page.expect_response("**/credit/"):
        button.click()
    button.click()
    expect(page.get_by_text("did not act again")).to_be_visible()
    screenshot(page, "sent-twice")
    assert balance(account) == 960

    page.go_back()
    expect(page.get_by_label("Amount")).to_have_value("40")
    button.click()
    expect(page.get_by_text("did not act again")).to_be_visible()

    page.go_back()
    page.get_by_label("Amount").fill("4")
    button.click()
    expect(page.get_by_text("What you sent just now is not saved")).to_be_visible()
    screenshot(page, "sent-with-other-values")
    assert balance(account) == 960
    page.get_by_role("button", name="Send it anew").dblclick()
    expect(page.get_by_role("link", name="Record a payment")).to_be_visible()
    assert balance(account) == 956
