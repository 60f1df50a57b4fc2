import pytest

from billing.usage.readers import fields
from billing.usage.rules import kinds
from billing.usage.rules.kinds import Mark, call_kind
from billing.usage.rules.totals import CallKind
from carriers.tariffs.rules.applicability import GROUPS, WORDS, Applicability, parse_applicability
from carriers.tariffs.rules.dimensions import Dimension
from carriers.tariffs.rules.words import Basis, Condition, OrderRole, Times, Treatment, Word


def test_the_text_parses_into_typed_parts():
    text = "Meet-point, per-mile minutes terminating tandem own-tandem nearest miles-8-25 first overtime"
    assert parse_applicability(text) == Applicability(
        basis=Basis.MINUTES,
        dimension_words=frozenset({"terminating", "tandem"}),
        conditions=(Condition.OWN_TANDEM,),
        band=range(9, 26),
        times=(Times.MILES, Times.BILLING_PERCENT),
        treatments=(Treatment.NEAREST,),
        order_roles=(OrderRole.FIRST,),
        labor_times=("overtime",),
    )


@pytest.mark.parametrize("word", WORDS)
def test_no_word_of_the_editor_is_lost_in_parsing(word):
    assert str(parse_applicability(word)).lower() == WORDS[word].lower()


def test_a_word_has_one_meaning():
    offered = [word for words in GROUPS.values() for word in words]
    assert len(offered) == len(set(offered))
    assert {word.text for kind in Word.__subclasses__() for word in kind} <= set(offered)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("minutes hourly", "“hourly” is not one of: minutes, "),
        ("minutes queries", f"Give only one of: {', '.join(GROUPS['Basis'])}."),
        ("miles-25-8", "“miles-25-8” must go from fewer miles to more."),
        ("term-0", "“term-0” is not one of"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        parse_applicability(text)


def test_a_rate_that_names_no_word_of_a_dimension_applies_to_all_of_it():
    applies = parse_applicability("minutes fga fgb")
    assert applies.allows(Dimension.ROUTE, "tandem")
    assert applies.allows(Dimension.FEATURE_GROUP, "fgb")
    assert not applies.allows(Dimension.FEATURE_GROUP, "fgd")


@pytest.mark.parametrize("dimension", Dimension)
def test_call_records_can_have_every_word_of_a_dimension(dimension):
    assert {call_kind(marks).word(dimension) for marks in (0, *Mark)} == dimension.meanings.keys()


def test_calls_stored_before_a_dimension_was_added_have_its_usual_word():
    """Otherwise the keys of billed lines would change."""
    assert call_kind(0) == CallKind("originating")
    assert call_kind(0).unusual_words() == ["originating", "direct"]


def test_every_mark_that_a_file_can_give_has_a_column():
    assert kinds.WORDS.keys() <= fields.TITLES.keys() & fields.STANDARD.keys()
