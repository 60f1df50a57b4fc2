"""A tariff as of a date: contents, redlines, search, the PDF, and rates side by side."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Issuer, Rate, Sheet, SheetRevision, Tariff, Term
from carriers.tariffs.services import past_revision_record, revision_correct
from tests.support.downloads import pdf_lines, sheet_rows


@pytest.fixture
def weiser(db):
    return Tariff.objects.create(code="weiser", name="Idaho No. 1", company="Weiser Telephone")


def record(tariff, number, level, effective, text="", rates=(), terms=(), **fields):
    return past_revision_record(
        tariff=tariff,
        number=number,
        level=level,
        effective_date=date.fromisoformat(effective),
        title="Switched access",
        text=text,
        rates=rates,
        terms=terms,
        reason="Filed",
        source="Invented",
        **fields,
    )


def switching(amount, **fields):
    return Rate(
        code="ls",
        name="Local switching",
        kind="usage",
        unit="minute",
        amount=Decimal(amount),
        **{"applies": "minutes"} | fields,
    )


@pytest.fixture
def revisions(weiser):
    def limitation(years):
        return [Term(kind="limitation", values={"years": years})]

    return [
        record(
            weiser,
            "7",
            0,
            "2020-01-01",
            "Deposits <b>earn</b>\ninterest.",
            [switching("0.0200")],
            limitation(2),
        ),
        record(weiser, "7", 1, "2022-01-01", "Deposits are refunded.", [switching("0.0180")], limitation(2)),
        record(weiser, "7", 2, "2024-01-01", "Deposits are waived.", [switching("0.0150")], limitation(3)),
    ]


def titles(client, tariff, **query):
    entries = client.get(link("tariffs_tariff_change", tariff.pk, **query)).context["entries"]
    return [str(entry.revision) for entry in entries]


def hits(client, words, **query):
    return [
        str(hit.revision)
        for hit in client.get(link("tariffs_tariff_search", q=words, **query)).context["hits"]
    ]


def compared(client, **query):
    rows = client.get(link("tariffs_rate_compare", **query)).context["rows"]
    return [(each.label, *(rate and rate.shown for rate in rates), change) for each, rates, change in rows]


def test_the_contents_are_those_of_the_date_asked_for(admin_client, weiser, revisions):
    record(weiser, "6.1", 0, "2023-01-01")
    assert titles(admin_client, weiser, on="2021-12-31") == ["Original Sheet 7"]
    assert titles(admin_client, weiser, on="2023-01-01") == ["Original Sheet 6.1", "1st Revised Sheet 7"]


def test_a_sheet_lists_every_revision_with_its_standing(admin_client, weiser, revisions):
    record(weiser, "7", 3, "2199-01-01")
    revision_correct(revision=revisions[2], title="Switching", reason="Misread", source="Invented")
    history = admin_client.get(revisions[0].get_absolute_url()).context["history"]
    assert [(each.level, standing) for each, standing in history] == [
        (3, "Not yet in force"),
        (2, "In force"),
        (2, "Corrected"),
        (1, "Cancelled"),
        (0, "Cancelled"),
    ]


def test_a_redline_between_any_two_revisions_covers_text_rates_and_terms(admin_client, revisions):
    address = link("tariffs_sheetrevision_redline", revisions[2].pk)
    assert "Deposits are <del>refunded.</del> <ins>waived.</ins>" in admin_client.get(address).text
    page = admin_client.get(address, {"old": revisions[0].pk}).text
    assert "<del>&lt;b&gt;earn&lt;/b&gt;\ninterest.</del>" in page
    assert "<del>$0.0200</del> <ins>$0.0150</ins>" in page
    assert "<del>2</del> <ins>3</ins>" in page
    assert admin_client.get(address, {"format": "pdf"}).content.startswith(b"%PDF")


def test_search_finds_words_in_force_on_the_date(admin_client, revisions):
    assert hits(admin_client, "deposit WAIVED") == ["2nd Revised Sheet 7"]
    assert hits(admin_client, "refunded") == []
    assert hits(admin_client, "refunded", on="2023-06-01") == ["1st Revised Sheet 7"]
    assert hits(admin_client, '"are waived" 0.0150 limitation') == ["2nd Revised Sheet 7"]
    assert hits(admin_client, '"waived are"') == hits(admin_client, '( ".*') == []
    page = admin_client.get(link("tariffs_tariff_search", q="earn", on="2020-01-01")).text
    assert "&lt;b&gt;<mark>earn</mark>&lt;/b&gt;" in page


def test_a_draft_is_nowhere_to_be_read(admin_client, weiser, revisions):
    sheets = revisions[0].sheet, Sheet.objects.create(tariff=weiser, number="8")
    for sheet in sheets:
        draft = SheetRevision.objects.create(
            sheet=sheet, level=3, text="Secret", effective_date=date(2025, 1, 1)
        )
        switching("0.0001", revision=draft).save()
        for name in ("change", "pdf", "redline", "correct"):
            assert admin_client.get(link(f"tariffs_sheetrevision_{name}", draft.pk)).status_code == 404
        redline = admin_client.get(link("tariffs_sheetrevision_redline", revisions[2].pk, new=draft.pk))
        assert "Secret" not in redline.text
    assert titles(admin_client, weiser) == ["2nd Revised Sheet 7"]
    assert hits(admin_client, "secret") == []
    assert compared(admin_client, q="ls", since="2024-01-01") == [("weiser: ls", "$0.0150", "$0.0150", None)]
    assert "0.0001" not in admin_client.get(link("tariffs_rate_changelist")).text


def test_the_whole_tariff_is_a_pdf_as_of_a_date(admin_client, weiser, revisions):
    record(weiser, "Title", 0, "2020-01-01")
    pdf = admin_client.get(link("tariffs_tariff_pdf", weiser.pk, on="2022-01-01")).content
    headers = [lines[2] for lines in pdf_lines(pdf)]
    assert headers == ["Original Title Sheet", "1st Revised Sheet 7"]
    assert (
        "Choose a date"
        in admin_client.get(link("tariffs_tariff_pdf", weiser.pk, on="2019-01-01"), follow=True).text
    )


def test_rates_compare_across_dates_issuing_carriers_and_tariffs(admin_client, revisions):
    shared = Tariff.objects.create(code="rural", name="Rural No. 2")
    east, west = (
        Issuer.objects.create(tariff=shared, code=name.lower(), name=name) for name in ("East", "West")
    )
    record(shared, "1", 0, "2020-01-01", rates=[switching("0.03", issuer=east)])
    record(shared, "1", 1, "2023-01-01", is_withdrawn=True)
    record(shared, "2", 0, "2021-01-01", rates=[switching("0.04", issuer=west, is_uncertain=True)])
    query = {"q": "local switching", "since": "2020-06-01", "on": "2024-06-01"}

    assert compared(admin_client, **query) == [
        ("rural: ls (East)", "$0.03", None, None),
        ("rural: ls (West)", None, "$0.04", None),
        ("weiser: ls", "$0.0200", "$0.0150", Decimal("-25.0")),
    ]
    bars, steps = admin_client.get(link("tariffs_rate_compare", **query)).context["charts"]
    assert bars.rows == [
        ("rural: ls (East)", [Decimal("0.03"), None]),
        ("weiser: ls", [Decimal("0.02"), Decimal("0.015")]),
    ]
    assert steps.labels == ["2020-06-01", "2022-01-01", "2024-01-01", "2024-06-01"]
    assert list(map(str, steps.series["weiser: ls"])) == ["0.0200", "0.0180", "0.0150", "0.0150"]
    rows = sheet_rows(admin_client.get(link("tariffs_rate_compare", format="xlsx", **query)).content)
    assert [row[5:] for row in rows[2:]] == [["", "$0.04 (uncertain)", ""], [0.02, 0.015, -25]]
    assert [row[0] for row in compared(admin_client, q="east, west")] == [
        "rural: ls (East)",
        "rural: ls (West)",
    ]


def test_a_withdrawn_sheet_can_have_no_rates(weiser):
    with pytest.raises(Refusal, match="is withdrawn"):
        record(weiser, "7", 1, "2022-01-01", rates=[switching("0.02")], is_withdrawn=True)
    assert not weiser.sheets.exists()
