"""Sheet numbers and revision levels."""

import pytest

from carriers.tariffs.models import Sheet, SheetRevision, Tariff
from carriers.tariffs.rules.numbering import revision_name, sheet_number, sheet_sort_key


@pytest.mark.parametrize(
    "numbers",
    [
        "Title, Preface, 1, 3, 3.1, 4, 10",
        "364, 364.1, 364.1.1, 364.2, 364.9, 364.10, 365",
        "18, 18.1, 18.1.1, 18.2, 19",
        "44, 44A, 44B, 45",
        "1-13, Index 2-1, Index 2-2, 2-1, 2-9, 2-13, 2-13.1, 2-14, 10-1",
    ],
)
def test_sheets_sort_as_tariffs_order_them(numbers):
    ordered = numbers.split(", ")
    assert sorted(set(ordered), key=sheet_sort_key) == ordered
    assert list(map(sheet_number, ordered)) == ordered


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        (" title ", "Title"),
        ("44a", "44A"),
        ("Sheet No. 3.1", "3.1"),
        ("page 2 – 13.1", "2-13.1"),
        ("CS-1", "CS-1"),
    ],
)
def test_a_number_is_stored_one_way(typed, number):
    assert sheet_number(typed) == number


@pytest.mark.parametrize("typed", ["3..1", "3.", "-", "3/1", "<b>"])
def test_what_is_no_sheet_number_is_refused(typed):
    with pytest.raises(ValueError, match="is not a sheet number"):
        sheet_number(typed)


def test_revisions_take_english_ordinals():
    names = [revision_name(level).split(" ")[0] for level in (None, 0, 1, 2, 3, 4, 11, 12, 13, 21, 112)]
    assert names == ["", *"Original 1st 2nd 3rd 4th 11th 12th 13th 21st 112th".split()]


@pytest.mark.parametrize(
    ("word", "number", "name", "cancels"),
    [
        ("Sheet", "97", "1st Revised Sheet 97", "Cancels Original Sheet 97"),
        ("Page", "3.1", "1st Revised Page 3.1", "Cancels Original Page 3.1"),
        ("Page", "Title", "1st Revised Title Page", "Cancels Original Title Page"),
        ("Sheet", "Index 6-2", "1st Revised Index Sheet 6-2", "Cancels Original Index Sheet 6-2"),
    ],
)
def test_a_revision_is_named_with_its_tariffs_word(word, number, name, cancels):
    revision = SheetRevision(sheet=Sheet(tariff=Tariff(sheet_word=word), number=number), level=1)
    assert (str(revision), revision.cancels) == (name, cancels)
