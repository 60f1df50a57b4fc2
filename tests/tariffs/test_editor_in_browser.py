"""The sheet editor's buttons, in a real browser."""

from datetime import date
from decimal import Decimal

from carriers.tariffs.rules.terms.billing import LimitationTerms
from carriers.tariffs.selectors import rate_book
from tests.support import business
from tests.support.browser import log_in, screenshot
from tests.support.sheets import revision


def test_an_analyst_adds_a_rate_and_terms_that_a_transcription_left_out(page, admin_user):
    sheet = revision("sprint", "28")
    log_in(page, "admin")
    page.goto(sheet.get_absolute_url())
    page.get_by_role("link", name="Correct or confirm").click()

    page.get_by_role("button", name="Add a rate").click()
    rate = page.locator("#rates-forms > div").last
    rate.get_by_label("Name").fill("Tandem facility")
    rate.get_by_label("Amount").fill("0.0000300")
    rate.get_by_label("Code").fill("facility")
    rate.get_by_label("Kind").select_option("usage")
    rate.get_by_role("button", name="Choose").click()
    page.get_by_label("Charged on each access minute").check()
    page.get_by_label("Times airline miles").check()
    page.get_by_label("Over", exact=True).fill("8")
    page.get_by_label("and up to miles").fill("25")
    screenshot(page, "tariff-applies-picker")
    page.get_by_role("button", name="Done").click()

    page.get_by_label("Kind of terms").select_option("limitation")
    page.get_by_role("button", name="Add these terms").click()
    page.get_by_label("Years within which").fill("3")
    page.get_by_label("Reason", exact=True).fill("Left out")
    page.get_by_label("Source", exact=True).fill("The stamped copy")
    screenshot(page, "tariff-editor")
    page.get_by_role("button", name="Save the correction").click()

    page.get_by_text("times airline miles; over 8 and up to 25 miles").wait_for()
    screenshot(page, "tariff-sheet")
    book, day = rate_book(business.tariff("sprint")), date(2026, 1, 1)
    assert book.price("facility", day).amount == Decimal("0.0000300")
    assert book.rate("facility", day).applies.band == range(9, 26)
    assert book.terms(LimitationTerms, day).years == 3


def test_an_analyst_shapes_the_text_places_a_rate_and_takes_suggested_wording(page, admin_user):
    sheet = revision("sprint", "28")
    log_in(page, "admin")
    page.goto(sheet.get_absolute_url())
    page.get_by_role("link", name="Correct or confirm").click()
    text = page.get_by_label("Text", exact=True)

    text.fill("Late payment")
    page.get_by_role("button", name="Heading").click()
    text.press("End")
    text.press_sequentially("\n\n(a) The daily factor is ")
    page.get_by_role("button", name="Place at the cursor").click()
    page.get_by_role("button", name="Indent").click()
    late = page.locator("#terms-forms > div").filter(has_text="Late charge")
    late.get_by_role("button", name="Suggest wording").click()
    late.get_by_text("A first draft is in the text").wait_for()
    page.get_by_label("Reason", exact=True).fill("Typed the text")
    page.get_by_label("Source", exact=True).fill("The stamped copy")
    screenshot(page, "tariff-prose-editor")
    page.get_by_role("button", name="Save the correction").click()

    page.get_by_text("The daily factor is 0.000329").wait_for()
    screenshot(page, "tariff-prose")
    heading, placed, suggested = revision("sprint", "28").text.split("\n\n")
    assert (heading, placed) == ("## Late payment", "  (a) The daily factor is {{late-factor}}")
    assert "The rate is {{late-factor}}." in suggested
    assert suggested.endswith("{{terms: late-charge}}")
