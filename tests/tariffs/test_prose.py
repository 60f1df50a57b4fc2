"""The shape of a sheet's text, its tags, and how it is tied to rates and terms."""

import re

import pytest

from carriers.tariffs.models import Term
from carriers.tariffs.rules.linking import Priced, linked, mentions
from carriers.tariffs.rules.prose import lines
from carriers.tariffs.rules.tags import filled, tag_faults
from carriers.tariffs.rules.terms import term_kinds
from carriers.tariffs.rules.wording import suggested_wording
from carriers.tariffs.starters import starter_codes
from tests.support import business


def shape(paragraph):
    return [(line.indent, line.label, line.cells, line.is_heading) for line in lines(paragraph)]


@pytest.mark.parametrize(
    ("paragraph", "expected"),
    [
        ("2.4.1 Payment of Rates", [(0, "2.4.1", ("Payment of Rates",), True)]),
        ("2.4.1 Bills are due.", [(0, "2.4.1", ("Bills are due.",), False)]),
        ("## Deposits", [(0, "", ("Deposits",), True)]),
        (
            "    (a)\tOne\n    more\n      (i) Two",
            [(2, "(a)", ("One\nmore",), False), (3, "(i)", ("Two",), False)],
        ),
        ("\uf0b7\tOne\no\tTwo", [(0, "•", ("One",), False), (0, "◦", ("Two",), False)]),
        ("\tMonthly\n  - DS1\t$5.00", [(0, "", ("", "Monthly"), False), (1, "-", ("DS1", "$5.00"), False)]),
        ("# This rate is frozen.", [(0, "", ("# This rate is frozen.",), False)]),
    ],
)
def test_the_shape_of_a_paragraph(paragraph, expected):
    assert shape(paragraph) == expected


@pytest.mark.parametrize(
    ("figure", "printed"),
    [
        ("1,200.50", "$1,200.50 or 1,200.50%"),
        ("ICB", "ICB or ICB"),
        ("9 (uncertain)", "$9 (uncertain) or 9% (uncertain)"),
    ],
)
def test_a_sign_is_printed_only_with_a_number(figure, printed):
    assert filled("${{port}} or {{ Port }}% {{terms: payment}}", {"port": figure}) == printed


def test_a_tag_that_names_nothing_on_the_sheet_is_a_fault():
    text = "{{port}} {{prot}} {{terms: payment}} {{table of rates: port, trunk}} {{tabel of rates}}"
    faults = " ".join(tag_faults(text, {"port": "1"}, []))
    assert re.findall(r"rate \w+|no such terms|is not a tag", faults) == [
        *("rate prot", "rate trunk", "no such terms", "is not a tag")
    ]


def test_equal_figures_go_to_their_rates_by_their_own_words_and_then_in_order():
    rates = [
        Priced(name, f"Discount, {name}", "", "40", is_percent=True)
        for name in ("weekday", "saturday", "sunday")
    ]
    rates += [Priced(name, "Port", "", "5.00") for name in ("first", "second")]
    text = linked("Weekday\t40%\nSunday\t40%\nSaturday\t40%\nPorts\t$5.00\t5.00", rates, {})
    assert text == (
        "Weekday\t{{weekday}}%\nSunday\t{{sunday}}%\nSaturday\t{{saturday}}%\nPorts\t${{first}}\t{{second}}"
    )


def test_a_section_number_or_a_count_is_not_taken_for_a_figure():
    text = "2.10 Moves\n\nAs in 2.10, and under 2.10.1, pay within 30 days of 12.10."
    assert linked(text, [Priced("move", "Move", "", "2.10"), Priced("fee", "Fee", "", "30")], {}) == text


def test_a_term_is_linked_to_the_prose_of_its_section():
    text = "2.4.1 Payment\n\n(A) The company may ask any new customer for a deposit.\n\n"
    text += "(B) Bills\n\n(1) Each bill is due thirty days after the date that it bears."
    assert linked(text, [], {"payment": "2.4.1(B)(1)", "outage": "2.5"}) == text + " {{terms: payment}}"


def test_a_common_figure_is_a_mention_of_a_rate_only_beside_its_name():
    text = "A deposit is $50.00.\n\nInstallation costs $50 for each trunk."
    assert mentions(text, Priced("", "Installation", "", "50.00"), by_name=True) == [
        "Installation costs $50 for each trunk."
    ]


def test_wording_is_suggested_from_the_titles_of_the_fields():
    terms = term_kinds()["non-payment"](days=30)
    assert suggested_wording(terms, str) == (
        "Notice of non-payment. The number of days of notice before orders are refused is 30. "
        "It goes by certified mail."
    )


@pytest.mark.django_db
@pytest.mark.parametrize("code", starter_codes())
def test_suggested_wording_has_every_number_of_any_terms_and_no_code(code):
    for term in Term.objects.filter(revision__sheet__tariff=business.tariff(code)):
        terms = term.typed()
        wording = suggested_wording(terms, lambda rate: "$1.00")
        assert not re.search(r"\b[Cc]odes? of\b|this many", wording)
        assert all(str(value) in wording for _, value in terms if type(value) is int)
