"""A rate table that was downloaded before a colleague's change."""

import csv
import io
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from accesstariff.core.output.spreadsheets import Worksheet, workbook
from accesstariff.core.values.errors import Refusal
from carriers.filings.selectors.rate_table import filing_rates
from tests.support.filings import accepted, draft, letters, paste, person, write
from tests.support.sheets import editor_data

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

LS2, TRANSPORT = "switching-ls2", "transport-premium"


@pytest.fixture
def filing(client):
    client.force_login(person("analyst"))
    return draft()


def downloaded(client, filing, **edits):
    """The rows by code. Each edit gives a column's new cells, by code."""
    text = b"".join(client.get(link("filings_filing_rate_table", filing.pk)).streaming_content).decode()
    rows = {row["rate"]: row for row in csv.DictReader(io.StringIO(text))}
    for column, cells in edits.items():
        for code, row in rows.items():
            row[column] = cells.get(code, row.get(column, ""))
    return rows


def as_csv(rows):
    buffer = io.StringIO()
    csv.writer(buffer).writerows([next(iter(rows.values())), *(row.values() for row in rows.values())])
    return buffer.getvalue()


def shown(client, filing, content, name="rates.csv"):
    upload = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return client.post(link("filings_filing_rates", filing.pk), {"upload": upload})


def confirmed(client, page, choice=None):
    choices = {field.name: choice for _, field in page.context["changes"] if field and choice}
    seen = {"seen": page.context["form"]["seen"].value()}
    return client.post(page.request["PATH_INFO"], page.context["sent"] | seen | choices)


def changes(page):
    return [(each.old and each.old.shown, each.new.shown) for each, _ in page.context["changes"]]


def amounts(filing, *codes):
    rates = {rate.code: rate for rate in filing_rates(filing)}
    return [str(rates[code].amount) for code in codes]


@pytest.mark.parametrize("is_accepted", [False, True])
def test_a_colleagues_change_to_another_row_is_kept(client, filing, is_accepted):
    table = as_csv(downloaded(client, filing, amount={LS2: "0.011"}))
    theirs = draft(number="26-0", effective="2026-02-10") if is_accepted else filing
    paste(theirs, f"rate,amount\n{TRANSPORT},0.012")
    if is_accepted:
        accepted(theirs)
    page = shown(client, filing, table)
    assert changes(page) == [("$0.01867", "$0.011")]
    assert "is now $0.012" in page.text
    assert amounts(filing, LS2) == ["0.01867"]
    confirmed(client, page)
    assert amounts(filing, LS2, TRANSPORT) == ["0.011", "0.012"]


def test_a_colleagues_change_to_another_cell_of_the_row_is_kept(client, filing):
    table = as_csv(downloaded(client, filing, name={LS2: "Switching"}))
    paste(filing, f"rate,amount\n{LS2},0.012")
    [rate] = paste(filing, table)[0].revision.rates.filter(code=LS2)
    assert (rate.name, str(rate.amount)) == ("Switching", "0.012")


@pytest.mark.parametrize(("choice", "amount"), [("no", "0.012"), ("yes", "0.011")])
def test_a_change_to_the_same_cell_must_be_settled(client, filing, choice, amount):
    table = as_csv(downloaded(client, filing, amount={LS2: "0.011", TRANSPORT: "0.013"}))
    paste(filing, f"rate,amount\n{LS2},0.012")
    with pytest.raises(Refusal, match="switching-ls2 has changed since the table was downloaded"):
        paste(filing, table)
    unsettled = confirmed(client, shown(client, filing, table))
    assert "This field is required" in unsettled.text
    confirmed(client, unsettled, choice)
    assert amounts(filing, LS2, TRANSPORT) == [amount, "0.013"]


def test_a_table_without_marks_asks_before_it_undoes_a_change(client, filing):
    paste(filing, f"rate,amount\n{LS2},0.012")
    page = shown(client, filing, f"rate,amount\n{LS2},0.01867\n{TRANSPORT},0.013")
    assert "This undoes a change in the filing" in page.text
    confirmed(client, page, "no")
    assert amounts(filing, LS2, TRANSPORT) == ["0.012", "0.013"]


def test_a_confirmation_holds_only_for_what_was_shown(client, filing):
    page = shown(client, filing, f"rate,amount\n{LS2},0.011")
    paste(filing, f"rate,amount\n{LS2},0.012")
    again = confirmed(client, page)
    assert "Look again" in again.text
    assert (changes(again), amounts(filing, LS2)) == ([("$0.012", "$0.011")], ["0.012"])


def test_a_rate_that_was_removed_meanwhile_does_not_come_back(client, filing):
    table = as_csv(downloaded(client, filing, amount={LS2: "0.011"}))
    write(filing, "152", rates=[])
    paste(filing, table)
    assert letters(filing) == {"152": "(D)", "269": "(R)"}


@pytest.mark.parametrize("code", ["ctc", "irec"])
def test_a_spreadsheet_that_drops_trailing_zeros_changes_nothing(client, filing, code):
    filing = draft(code, "26-2")
    rows = downloaded(client, filing).values()
    cells = [
        [
            Decimal(cell).normalize() if column == "amount" and cell[0].isdigit() else cell
            for column, cell in row.items()
        ]
        for row in rows
    ]
    content = workbook(Worksheet("Rates", list(next(iter(rows))), cells))
    assert "The table changes no rate" in shown(client, filing, content, "rates.xlsx").text


def test_a_figure_that_a_spreadsheet_put_in_scientific_notation_is_left_alone(client, filing):
    table = as_csv(downloaded(client, filing, amount={LS2: "1.867E-02", TRANSPORT: "0.013"}))
    assert [new for _, new in changes(shown(client, filing, table))] == ["$0.013"]


def test_columns_added_for_a_new_rate_leave_the_other_rows_alone(client, filing):
    rows = downloaded(client, filing, sheet={}, kind={}, unit={}, applies={})
    new = {"rate": "report", "name": "Report", "amount": "25.00", "sheet": "42", "kind": "nonrecurring"}
    rows["report"] = rows[LS2] | new  # copied, with its mark
    assert changes(shown(client, filing, as_csv(rows))) == [(None, "$25.00")]


def test_a_new_usoc_is_a_change(filing):
    paste(filing, f"rate,amount,usoc\n{LS2},0.01867,LS2XX")
    assert letters(filing) == {"269": "(T)"}


def test_the_sheet_editor_merges_a_downloaded_table_too(client, filing):
    table = as_csv(downloaded(client, filing, amount={LS2: "0.011"}))
    paste(filing, f"rate,amount\n{TRANSPORT},0.012")
    address = link("filings_filing_edit", filing.pk, number="269")
    client.post(address, editor_data(client.get(address).context["form"], **{"table-pasted": table}))
    assert amounts(filing, LS2, TRANSPORT) == ["0.011", "0.012"]
