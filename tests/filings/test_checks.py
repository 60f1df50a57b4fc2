from decimal import Decimal

import pytest

from accesstariff.core.db.records import unsaved_copy
from accesstariff.core.values.errors import Refusal
from carriers.filings.checks import tariff_findings
from carriers.filings.checks.references import sheets_named
from carriers.filings.models import FilingProfile, Procedure, RateCap
from carriers.filings.services import drafting, workflow
from carriers.filings.services.regulation import regulation_install
from carriers.orders.models import Service
from carriers.tariffs.models import Rate, SheetRevision
from carriers.tariffs.services import revision_correct
from tests.support import business
from tests.support.business import day
from tests.support.filings import accepted, draft, filed, findings, founded, person, write

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

CUT, RISE = {"local-switching-orig": "0.01"}, {"local-switching-orig": "0.02"}


def file_by(name, **settings):
    procedure = Procedure.objects.get(name__contains=name)
    FilingProfile.objects.filter(tariff__code="united").update(procedure=procedure, **settings)


@pytest.mark.parametrize(
    ("procedure", "rates", "earliest"),
    [
        ("480-80-121", CUT, "2026-01-12"),
        ("480-80-121", CUT | {"usf": "0.002"}, "2026-02-01"),
        ("61-307", CUT, "2026-02-01"),
        ("62-606", RISE, "2026-01-12"),
        ("FCC, streamlined", CUT, "2026-01-09"),
        ("FCC, streamlined", RISE, "2026-01-17"),
        ("outside price caps", RISE, "2026-02-16"),
        ("outside price caps", CUT, "2026-02-06"),
    ],
)
def test_notice_depends_on_the_commission_and_the_change(procedure, rates, earliest):
    file_by(procedure)
    filing = draft("united", issued="2026-01-02", effective="2026-01-02", rates=rates)
    [finding] = findings(filing, "Notice")
    assert finding.blocks
    assert f"effective on {earliest}" in finding.message
    drafting.filing_update(filing=filing, user=person("analyst"), effective_date=day(earliest))
    assert not findings(filing, "Notice")


def test_an_idaho_price_list_cuts_a_rate_on_filing():
    file_by("62-606")
    assert not findings(draft("united", effective="2026-01-02", rates=CUT), "Notice")


def test_a_period_holds_from_its_date():
    Procedure.objects.get(state="WA").periods.create(change="reduction", days=20, start_date="2026-01-03")
    assert not findings(draft("united", effective="2026-01-15", rates=CUT), "Notice")
    assert findings(draft("united", "26-2", "2026-01-03", "2026-01-15", CUT), "Notice")


def test_notice_counts_from_the_day_of_filing():
    filing = draft("united", effective="2026-01-12", rates=CUT)
    workflow.filing_submit(filing=filing, user=person("analyst"))
    workflow.filing_approve(filing=filing, user=person("manager"))
    with pytest.raises(Refusal, match="from 2026-01-03 the filing gives 9"):
        workflow.filing_file(filing=filing, user=person("analyst"), day=day("2026-01-03"))


def test_short_notice_can_be_asked_for():
    filing = draft("united", effective="2026-01-05", rates=RISE, short_notice="The order requires it.")
    assert filed(filing).status == "filed"


@pytest.mark.parametrize(("effective", "is_barred"), [("2026-01-12", True), ("2026-02-01", False)])
def test_washington_bars_an_increase_after_a_quick_reduction(effective, is_barred):
    accepted(draft("united", effective=effective, rates=CUT))
    assert bool(findings(draft("united", "26-2", "2026-06-01", "2026-07-01", RISE), "Notice")) == is_barred


def test_a_dominant_carrier_leaves_a_change_in_force_for_thirty_days():
    file_by("not streamlined, dominant")
    accepted(draft("united", rates=CUT))
    [finding] = findings(draft("united", "26-2", effective="2026-03-01", rates=RISE), "Notice")
    assert "in force for 14 days, and 47 CFR 61.59 asks 30" in finding.message


def caps(code, on):
    return [f.message for f in tariff_findings(business.tariff(code), day(on)) if f.topic == "Federal cap"]


@pytest.mark.parametrize(
    ("on", "ceiling"),
    [
        ("2021-06-30", None),
        ("2021-07-01", "$0.004248"),
        ("2022-07-01", "$0.002224"),
        ("2023-07-01", "$0.0002"),
    ],
)
def test_the_query_cap_steps_down(on, ceiling):
    found = [message for message in caps("sprint", on) if "query, basic is $0.00500" in message]
    assert [f"is {ceiling} from {on}" in message for message in found] == ([True] if ceiling else [])


def test_terminating_caps_depend_on_the_kind_of_carrier():
    assert not caps("united", "2020-06-30")
    assert any(
        m.startswith("Local switching, terminating, premium is $0.001178")
        for m in caps("united", "2020-07-01")
    )
    file_by("480-80-121", regulation="price-cap")
    assert any(m.startswith("Tandem switching is $0.003306") for m in caps("united", "2018-07-01"))


def test_a_rate_by_reference_is_held_to_the_cap_at_its_federal_figure():
    business.federal_rates("sprint", {"local-switching-direct-term": "0.0007"})
    assert any(
        "terminating, direct connect is $0.0007" in message for message in caps("sprint", "2026-01-01")
    )


def test_toll_free_switching_was_capped_at_the_interstate_rate():
    business.federal_rates("sprint", {"local-switching-direct-orig": "0.01"})
    assert any("is $0.01 from 2021-07-01" in message for message in caps("sprint", "2022-01-01"))


def test_an_interstate_rate_of_no_charge_is_a_cap_of_zero():
    business.federal_rates("sprint", {"local-switching-direct-orig": "0.01"})
    federal = SheetRevision.objects.get(sheet__tariff__code="sprint-fcc")
    free = unsaved_copy(federal.rates.get(), cell="no-charge", amount=None)
    revision_correct(revision=federal, rates=[free], reason="Misread", source="Invented")
    assert any("is zero from 2021-07-01" in message for message in caps("sprint", "2022-01-01"))


def test_transport_rates_share_one_toll_free_cap():
    each = {"kind": "usage", "amount": Decimal("0.0006"), "applies": "minutes tandem"}
    rates = [Rate(code="a", name="Tandem switching", **each), Rate(code="b", name="Transport", **each)]
    write(filing := founded({}), "2", title="Rates", rates=rates)
    [finding] = findings(filing, "Federal cap")
    assert "come to at least $0.0012 together" in finding.message


def test_a_filing_hears_only_of_the_caps_on_its_own_sheets():
    assert not findings(draft("sprint", rates={"installation": "50.00"}), "Federal cap")
    within = {"8yy-query-basic": "0.0002", "8yy-query-vertical": "0.0003"}
    [finding] = findings(draft("sprint", "26-2", rates=within), "Federal cap")
    assert "vertical feature is $0.0003" in finding.message


def test_an_upgrade_keeps_edited_rules():
    RateCap.objects.filter(element="query").delete()
    regulation_install()
    assert not RateCap.objects.filter(element="query").exists()


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("See Sheet 12. Then page No. 3.1, and Sheet 2-13.1.", ["12", "3.1", "2-13.1"]),
        ("On Sheets 6, 7 and 44A of this tariff", ["6", "7", "44A"]),
        ("Sheet 4, 30 days later", ["4"]),
        ("Page 12.5 of NECA Tariff No. 5, and 2nd Revised Sheet 9", []),
        ("Sheets 6 and 7 of the local tariff", []),
    ],
)
def test_references_in_text(text, numbers):
    assert sheets_named(text) == numbers


def test_withdrawing_a_sheet_finds_those_that_refer_to_it():
    first = founded({"2": "Deposits are on Sheet 3, and refunds on Sheet 9.", "3": "Deposits."})
    assert [str(f) for f in findings(first, "Reference")] == [
        "Sheet 2: It refers to Sheet 9, which is not in the tariff."
    ]
    accepted(first)
    drafting.sheet_withdraw(filing=(filing := draft("own")), number="3", user=person("analyst"))
    assert [str(f) for f in findings(filing, "Reference")] == [
        "Sheet 2: It refers to Sheet 3, which is withdrawn."
    ]


def test_a_reference_to_a_tariff_needs_its_figure():
    def open_references():
        return [
            f for f in tariff_findings(business.tariff("sprint"), day("2026-01-01")) if f.topic == "Reference"
        ]

    assert "Tariff F.C.C. No. 13 has no figure" in open_references()[0].message
    business.federal_rates(
        "sprint", {"local-switching-direct-term": "0", "local-switching-indirect-term": "0"}
    )
    assert not open_references()


def test_withdrawing_a_rate_in_use():
    service = Service.objects.create(
        account=business.account(), rate_code="ct-voice-2w-monthly", start_date="2026-01-01"
    )
    filing = draft()
    for number in ("44", "269", "270"):
        drafting.sheet_withdraw(filing=filing, number=number, user=person("analyst"))

    def said():
        return " ".join(finding.message for finding in findings(filing, "Rate in use"))

    assert "Local switching LS2, premium; FGC and FGD is withdrawn" in said()
    assert "no rate ct-voice-2w-monthly, and 1 service would" in said()
    service.end_date = day("2026-02-14")
    service.save()
    assert "ct-voice-2w-monthly" not in said()


def test_terms_keep_the_rate_that_they_name():
    write(filing := draft("sprint"), "28", rates=[])
    with pytest.raises(Refusal, match="terms use the rate late-factor"):
        filed(filing)


def test_terms_keep_each_rate_in_a_list():
    dropped = Rate.objects.get(code="off-peak-sunday")
    kept = dropped.revision.rates.exclude(pk=dropped.pk)
    write(filing := draft(), dropped.revision.sheet.number, rates=kept)
    assert [finding.message for finding in findings(filing, "Rate in use") if finding.blocks] == [
        "The “Off-peak discount” terms use the rate off-peak-sunday, which is not in the tariff."
    ]


@pytest.mark.parametrize("code", ["ctc", "sprint", "united"])
def test_a_starter_has_every_rate_that_its_terms_name(code):
    assert [each for each in tariff_findings(business.tariff(code), day("2026-01-01")) if each.blocks] == []


def test_a_rate_cannot_be_on_two_sheets():
    write(filing := (draft("sprint")), "98.1", title="Again", rates=Rate.objects.filter(code="installation"))
    with pytest.raises(Refusal, match=r"Rate installation: It is on Page 98 and Page 98\.1"):
        filed(filing)


def test_inserts_keep_to_one_style():
    write(filing := draft("sprint"), "44A", title="Rules", text="New.")
    assert "insert numbered 3.1" in findings(filing, "Numbering")[0].message


def test_gaps_in_a_transcribed_tariff_are_warned_of():
    said = " ".join(map(str, findings(draft("irec", rates={"custer-lt-orig": "0.02"}), "Record")))
    assert "Sheet 309: The revision that it cancels has a note: Out of date" in said
    assert "Sheet 309: Its filed text is not on record" in said
    assert "whose revision number is not on record" in said


def test_a_sheet_that_changes_nothing_is_pointed_out():
    write(filing := draft("united"), "6-139")
    assert [str(finding) for finding in findings(filing, "Sheets")] == ["Sheet 6-139: It changes nothing."]
