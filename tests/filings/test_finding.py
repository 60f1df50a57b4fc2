"""Finding a figure, and seeing a tariff's open filings from its contents."""

import pytest

from accesstariff.core.links import link
from carriers.tariffs.selectors.searching import wanted_words
from tests.support import business
from tests.support.filings import draft, person, write

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]


@pytest.mark.parametrize(
    ("query", "found", "not_found"),
    [
        (".0388010", ["$0.0388010", "$.0388010", "0.038801 each"], ["10.0388010", "0.0388019", "0.388010"]),
        ("$0.038801", ["0.0388010", "$ .0388010"], ["1.038801"]),
        ("1200", ["$1,200.00", "1200"], ["11200"]),
        ("$25.00", ["$25 each", "25.00"], ["$250", "$25.50"]),
        ("2.10", ["2.10.3"], ["2.1", "2.1.3"]),
        ("0701", ["CIC 0701"], ["701", "7010"]),
    ],
)
def test_a_figure_is_found_however_it_is_printed(query, found, not_found):
    [pattern] = wanted_words(query)
    assert [text for text in (*found, *not_found) if pattern.search(text)] == found


def test_every_search_finds_a_rate_by_its_figure(admin_client):
    lists = [link(name, q=".0388010") for name in ("tariffs_tariff_search", "tariffs_rate_changelist")]
    for page in (*lists, "/admin/find/?words=.0388010"):
        assert "Page 97" in admin_client.get(page).text


def test_the_contents_show_open_filings_to_those_who_may_see_them(client):
    write(filing := draft(rates={"switching-ls2": "0.01"}), "269.1", title="More", text="New.")
    client.force_login(person("analyst"))
    page = client.get(filing.tariff.get_absolute_url()).text
    assert page.count("In Filing 26-1") == 1
    assert "269.1</a> (new)" in page
    other = business.staff("other", "view_tariff", "view_filing", carriers=[business.carrier("OTHER")])
    for user in (business.staff("reader", "view_tariff"), other):
        client.force_login(user)
        assert "26-1" not in client.get(filing.tariff.get_absolute_url()).text
