"""Word-level differences."""

from hypothesis import given
from hypothesis import strategies as st

from carriers.tariffs.rules.redline import paired, paragraph_rows, paragraphs, rows_diff, word_diff

MARKS = {"kept": "{}", "added": "[+{}]", "removed": "[-{}]"}
TEXTS = st.text("abc \n", max_size=30)


def marked(runs):
    return "".join(MARKS[change].format(text) for text, change in runs)


def test_only_the_changed_words_are_marked():
    runs = word_diff("Bills are due in 30 days.", "Bills are now due in 31 days.")
    assert marked(runs) == "Bills are [+now] due in [-30] [+31] days."


def test_a_figure_changes_as_a_whole():
    assert marked(word_diff("$0.0125", "$0.01250")) == "[-$0.0125] [+$0.01250]"


def test_spacing_is_no_change():
    assert marked(word_diff("due  in\n30 days", "due in 30\ndays")) == "due in 30\ndays"


@given(TEXTS, TEXTS)
def test_both_texts_can_be_read_from_the_redline(old, new):
    runs = word_diff(old, new)
    assert "".join(text for text, change in runs if change != "added").split() == old.split()
    assert "".join(text for text, change in runs if change != "removed").split() == new.split()


def test_a_reworded_paragraph_is_paired_past_a_new_one():
    old = ["Scope.", "Bills are due in 30 days.", "Deposits earn interest.", "End."]
    new = ["Scope.", "Taxes are extra.", "Bills are due in 31 days.", "End."]
    assert list(paired(old, new)) == [(0, 0), (None, 1), (1, 2), (2, None), (3, 3)]


@given(st.lists(TEXTS, max_size=6), st.lists(TEXTS, max_size=6))
def test_every_paragraph_is_paired_once_and_in_order(old, new):
    pairs = list(paired(old, new))
    assert [i for i, _ in pairs if i is not None] == list(range(len(old)))
    assert [j for _, j in pairs if j is not None] == list(range(len(new)))


def test_a_paragraph_with_tabs_is_compared_cell_by_cell():
    prose, table = paragraphs("\tIndented\nprose.\n \n\nSheet\tRevision\n7\tOriginal\n")
    assert paragraph_rows(prose) == [["\tIndented\nprose."]]
    rows = rows_diff(paragraph_rows(table), paragraph_rows(table.replace("Original", "1st Revised")))
    assert [marked(cell) for cell in rows[1]] == ["7", "[-Original] [+1st Revised]"]
