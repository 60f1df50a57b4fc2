import pytest

from accesstariff.core.tables.mapping import (
    Column,
    Layout,
    MappedTable,
    OutsideTable,
    mapping_known,
    mapping_proposed,
    mapping_save,
    table_find,
)
from accesstariff.core.tables.reading import text_grid
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal

pytestmark = pytest.mark.django_db

LAYOUT = Layout(
    "checks",
    (
        Column("invoice", "Invoice", is_required=True),
        Column("amount", "Amount", ("paid amount",), is_required=True),
        Column("payer", "Payer"),
    ),
)
THEIRS = "Report of March,,\nDoc,Net,Who\nA-1,5.00,Total\nDoc,Net,Who\nA-2,x,Elm\nTotal,5.00,\n"


def grid(text):
    return text_grid("theirs", "theirs.csv", text)


def remembered():
    mapped = MappedTable(LAYOUT, table_find(LAYOUT, [grid(THEIRS)]), {"invoice": "doc", "amount": "net"})
    mapping_save(mapped)
    return mapped


def test_columns_are_guessed_under_a_title():
    table = table_find(LAYOUT, [grid("March,,\nNote,Paid Amt,Invoice #\nx,5,A-1\n")])
    mapped, is_remembered = mapping_proposed(LAYOUT, table)
    assert not is_remembered
    assert [(row.number, row.cells) for row in mapped.rows] == [(3, {"invoice": "A-1", "amount": "5"})]


def test_totals_and_repeated_headers_are_not_rows_and_errors_use_their_heading():
    mapped = remembered()
    assert [row.number for row in mapped.rows] == [3, 5]
    assert [row.number for row in mapped.total_rows] == [6]
    with pytest.raises(Refusal, match="row 5, column Net: “x” is not a number"):
        mapped.rows[1].get("amount", cells.money)


def test_a_file_that_nobody_looks_at_is_never_guessed():
    assert mapping_known(LAYOUT, grid("Invoice,Paid amount\nA-1,5\n")) is None
    assert mapping_known(LAYOUT, grid("Invoice,Amount\nA-1,5\n")).rows[0].cells["amount"] == "5"
    remembered()
    assert mapping_known(LAYOUT, grid("WHO,NET,DOC\nElm,7,A-3\n")).rows[0].cells["amount"] == "7"


def test_a_new_column_keeps_the_choices_but_needs_a_look():
    remembered()
    wider = grid("Doc,Payer,Net\nA-1,Elm,5\n")
    mapped, is_remembered = mapping_proposed(LAYOUT, table_find(LAYOUT, [wider]))
    assert is_remembered
    assert mapped.columns == {"invoice": "doc", "amount": "net", "payer": "payer"}
    assert mapping_known(LAYOUT, wider) is None


def test_a_table_may_have_no_header_or_one_heading_twice():
    assert OutsideTable(grid("a,b\n1,2\n"), 1).keys == ["a", "b"]
    assert OutsideTable(grid("a,a,\n1,2,3\n"), 1).keys == ["a", "a/2", "column_3"]
    assert [number for number, _ in OutsideTable(grid("a,b\n1,2\n"), 0).body()] == [1, 2]
