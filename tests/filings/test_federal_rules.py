"""47 CFR 61.26, 61.54, 61.58, 61.59 and 51.909, and rates that mirror another tariff's."""

from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from carriers.filings.checks import tariff_findings
from carriers.filings.models import Filing, FilingProfile, Mirror, NoticePeriod, Procedure, RateCap
from carriers.filings.printing import DOCUMENTS, cover_letter
from carriers.filings.selectors.proofs import proofs
from carriers.filings.services import drafting, workflow
from carriers.filings.services.mirrors import mirror_set
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.services import past_revision_record
from tests.support import business
from tests.support.business import day
from tests.support.downloads import pdf_pages
from tests.support.filings import accepted, draft, filed, findings, founded, paste, person, revised, write

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("starters")]

CUT, RISE = {"local-switching-orig": "0.01"}, {"local-switching-orig": "0.02"}


def file_by(name, **settings):
    procedure = Procedure.objects.get(name__contains=name)
    FilingProfile.objects.filter(tariff__code="united").update(procedure=procedure, **settings)


def notice(days, rates, number="26-1", **details):
    return draft("united", number, "2026-01-01", f"2026-01-{1 + days:02}", rates, **details)


@pytest.mark.parametrize(
    ("rates", "days", "is_blocked"),
    [(CUT, 7, False), (CUT, 8, True), (CUT, 14, True), (CUT, 15, False), (RISE, 7, True), (RISE, 15, False)],
)
def test_streamlined_notice_is_exactly_seven_or_fifteen_days(rates, days, is_blocked):
    file_by("FCC, streamlined")
    filing = notice(days, rates)
    assert [finding.blocks for finding in findings(filing, "Notice")] == [True] * is_blocked
    assert ("meets the requirement" in cover_letter(filing).paragraphs[0]) != is_blocked


@pytest.mark.parametrize(
    ("regulation", "said"),
    [("", ["was not checked"]), ("price-cap", ["dominant"]), ("rate-of-return", ["asks 45 days", "outside"])],
)
def test_longer_notice_elects_not_to_streamline(regulation, said):
    file_by("FCC, streamlined", regulation=regulation)
    found = findings(notice(16, RISE), "Notice")
    assert all(words in finding.message for words, finding in zip(said, found, strict=True))
    assert found[0].blocks == (regulation == "rate-of-return")


def test_a_deferral_does_not_spoil_streamlined_notice():
    file_by("FCC, streamlined", regulation="rate-of-return")
    filing = filed(notice(7, CUT))
    for later in ("2026-01-11", "2026-01-25"):
        workflow.filing_defer(
            filing=filing, user=person("analyst"), day=day("2026-01-02"), effective_date=day(later)
        )
        assert findings(filing, "Notice") == []


def test_a_new_unit_is_a_change_of_rate_structure():
    file_by("outside price caps")
    filing = draft("united", effective="2026-02-06")
    paste(filing, "rate,amount,unit,applies\nlocal-switching-orig,0.01,call,calls originating")
    [finding] = findings(filing, "Notice")
    assert "61.58(e) asks 45 days" in finding.message


@pytest.mark.parametrize(
    ("procedure", "regulation", "is_correction", "binds"),
    [
        ("FCC, streamlined", "price-cap", False, True),
        ("non-dominant", "rate-of-return", False, True),
        ("FCC, streamlined", "competitive", False, False),
        ("non-dominant", "", False, False),
        ("not streamlined, dominant", "price-cap", True, False),
    ],
)
def test_thirty_days_bind_dominant_carriers_and_not_corrections(procedure, regulation, is_correction, binds):
    old = Rate.objects.get(code="local-switching-orig").revision
    grounds = {"title": old.title, "reason": "Filed", "source": "Copy", "effective_date": day("2026-01-05")}
    past_revision_record(tariff=old.sheet.tariff, number=old.sheet.number, level=90, **grounds)
    file_by(procedure, regulation=regulation)
    write(filing := notice(15, None, is_correction=is_correction), old.sheet.number, text="Changed.")
    assert any("61.59 asks 30" in finding.message for finding in findings(filing, "Notice")) == binds


def sentences(filing):
    return {
        each.entry.revision.sheet.number: each.sentences
        for each in proofs(filing.contents())
        if each.sentences
    }


def test_moved_matter_says_where_it_went_and_whence_it_came():
    rates = list(Rate.objects.filter(revision__sheet__number="98"))
    write(filing := draft("sprint"), "98", rates=[])
    write(filing, "98.1", title="Moved", rates=rates)
    went = "Certain rates previously found on this page can now be found on page 98.1."
    came = "Certain rates on this page formerly appeared on page 98."
    assert sentences(filing) == {"98": [went], "98.1": [came]}
    assert came in pdf_pages(DOCUMENTS["clean-sheets"](filing))[-1]


def test_reissued_matter_names_its_first_transmittal():
    accepted(founded({"2": "Bills are due in 30 days."}))
    paragraphs = ["Bills are due in 45 days.", "Deposits earn interest.", "Refunds go by check."]
    for count, effective in enumerate(["2026-02-15", "2026-02-25", "2026-03-05"], 1):
        write(
            filing := draft("own", f"26-{count}", effective=effective),
            "2",
            text="\n\n".join(paragraphs[:count]),
        )
        accepted(filing)
    first, second = sentences(filing)["2"]
    assert first.startswith("Reissued matter (Bills are due in 45")
    assert first.endswith("first published under Transmittal No. 26-1, effective February 15, 2026.")
    assert second.endswith("Transmittal No. 26-2, effective February 25, 2026.")


def said(code, on, topic):
    return [finding for finding in tariff_findings(business.tariff(code), day(on)) if finding.topic == topic]


def test_the_toll_free_step_of_2022_goes_halfway():
    business.federal_rates("sprint", {"local-switching-direct-orig": "0.01"})
    assert any(
        "is $0.005 from 2022-07-01" in each.message for each in said("sprint", "2022-07-01", "Federal cap")
    )
    # ctc's query was under the cap of 2021, at 0.0035, and so goes halfway from there to 0.0002.
    assert any(
        "is $0.001850 from 2022-07-01" in each.message for each in said("ctc", "2022-07-01", "Federal cap")
    )


def rules():
    procedures = Procedure.objects.values_list(
        "name", "regulation", "minimum_days", "spares_competitive", "citation"
    )
    periods = NoticePeriod.objects.values_list("procedure__name", "change", "days", "is_exact", "citation")
    caps = RateCap.objects.values_list("element", "regulation", "start_date", "limit", "amount", "citation")
    return {*procedures, *periods, *caps}


@pytest.fixture
def upgrade():
    """Puts the rules back as they were released, and gives the migration with what a new office has."""
    supplied = rules()
    Procedure.objects.update(regulation="", spares_competitive=False)
    Procedure.objects.filter(name__regex="FCC, streamlined|non-dominant").update(minimum_days=0, citation="")
    NoticePeriod.objects.update(is_exact=False)
    NoticePeriod.objects.filter(change="structure").delete()
    RateCap.objects.filter(element="query", limit="halfway").update(limit="amount", amount="0.002224")
    RateCap.objects.filter(limit__in=["halfway", "incumbent"]).delete()
    return import_module("carriers.filings.migrations.0003_amend_federal_rules").amend, supplied


def test_an_installed_office_gets_the_rules_of_a_new_one(upgrade):
    amend, supplied = upgrade
    assert rules() != supplied
    amend(apps, None)
    assert rules() == supplied


def test_an_installed_office_keeps_its_own_edits(upgrade):
    amend, _ = upgrade
    Procedure.objects.filter(name="FCC, streamlined").update(name="Ours", minimum_days=45, citation="Waiver")
    Procedure.objects.filter(name__contains="outside").delete()
    NoticePeriod.objects.filter(procedure__name="Ours", change="reduction").update(days=9)
    RateCap.objects.filter(amount="0.002224").update(amount="0.002")
    amend(apps, None)
    ours = Procedure.objects.get(name="Ours")
    assert (ours.minimum_days, ours.citation) == (45, "Waiver")
    assert list(ours.periods.filter(is_exact=True).values_list("days", flat=True)) == [15]
    assert not Procedure.objects.filter(name__contains="outside")
    assert RateCap.objects.get(element="query", start_date="2022-07-01").amount == Decimal("0.002")


def usage_tariff(code, effective="2020-01-01", level=0, **amounts):
    """Each rate is on originating minutes. One named transport is for each 100 on the tandem route."""
    tariff, _ = Tariff.objects.get_or_create(code=code, name=f"The {code} tariff", state="ID")
    of_transport = {"applies": "minutes originating tandem per-100", "unit": "100 minutes"}
    rates = [
        Rate(code=name, name=name, kind="usage", amount=Decimal(amount)) for name, amount in amounts.items()
    ]
    for rate in rates:
        vars(rate).update(of_transport if rate.code == "transport" else {"applies": "minutes originating"})
    grounds = {"title": "Rates", "reason": "Filed", "source": "Copy", "effective_date": day(effective)}
    past_revision_record(tariff=tariff, number="1", level=level, rates=rates, **grounds)
    return tariff


def test_a_competitive_carriers_minute_is_held_to_the_incumbents_composite():
    own = usage_tariff("own", switching="0.010", transport="0.20")
    profile = FilingProfile.objects.create(tariff=own, regulation="competitive")
    assert "is not named" in said("own", "2026-01-01", "Benchmark")[0].message
    profile.benchmark = usage_tariff("ilec", line="0.004", switching="0.008")
    profile.save()
    usage_tariff("ilec", "2026-07-01", 1, line="0.004", switching="0.007")
    assert said("own", "2026-06-30", "Benchmark") == []
    [finding] = said("own", "2026-07-01", "Benchmark")
    assert "originating minutes on the tandem route come to $0.012" in finding.message
    assert "charges $0.011" in finding.message
    assert "must be followed by 2026-07-16" in finding.message
    assert findings(draft("own", effective="2026-07-10", rates={"transport": "0.10"}), "Benchmark") == []


def test_a_benchmark_without_a_figure_is_not_taken_for_zero():
    incumbent = Tariff.objects.create(code="ilec", name="Empty")
    FilingProfile.objects.create(
        tariff=usage_tariff("own", switching="0.01"), regulation="competitive", benchmark=incumbent
    )
    [finding] = said("own", "2026-01-01", "Benchmark")
    assert "were not checked" in finding.message


def test_a_mirrored_rate_that_drifts_is_offered_the_filing_that_mends_it(admin_client):
    own, source = usage_tariff("own", transport="0.20", other="0.5"), usage_tariff("fcc", tandem="0.002")
    given = {"rate": Rate.objects.get(code="transport").pk, "source": source.pk}
    page = link("filings_filing_mirrors", own.pk)
    assert "has no rate with the code transport" in admin_client.post(page, given).text
    admin_client.post(page, given | {"source_code": "tandem"})
    assert said("own", "2026-01-01", "Mirrored rate") == []
    [warning] = findings(draft("fcc", rates={"tandem": "0.0015"}), "Mirrored rate")
    assert "It needs a filing too" in warning.message

    usage_tariff("fcc", "2026-07-01", 1, tandem="0.0015")
    [finding] = said("own", "2026-01-01", "Mirrored rate")
    assert "On 2026-07-01 it is $0.20, and its source is $0.15." in finding.message
    details = admin_client.get(finding.link).context["form"].initial | {"number": "26-7"}
    too_soon = details | {"issued_date": "2026-01-02", "effective_date": "2026-06-01"}
    assert "no mirrored rate differs" in admin_client.post(finding.link, too_soon).text
    admin_client.post(finding.link, too_soon | {"effective_date": "2026-07-01"})
    filing = Filing.objects.get(tariff=own)
    assert [str(rate.amount) for rate in revised(filing).revision.rates.all()] == ["0.15", "0.5"]
    assert said("own", "2026-01-01", "Mirrored rate")[0].action == "Filing 26-7 mends it"
    accepted(filing)
    assert said("own", "2026-01-01", "Mirrored rate") == []
    admin_client.post(link("filings_filing_end_mirror", own.pk, Mirror.objects.get().pk))
    assert not Mirror.objects.exists()


def test_a_source_without_a_figure_is_said_to_have_none():
    rate = Rate.objects.get(code="switching-ls2")
    mirror_set(rate=rate, source=business.tariff("ctc").federal, user=person("analyst"))
    assert "has no sure figure" in said("ctc", "2026-01-01", "Mirrored rate")[0].message
    with pytest.raises(Refusal, match="cannot mirror itself"):
        mirror_set(rate=rate, source=business.tariff("ctc"), user=person("analyst"))


def test_a_new_states_rules_are_entered_from_the_filing(admin_client):
    filing = founded({"2": "Bills."}, state="OR")
    [finding] = findings(filing, "Notice")
    given = {"name": "Oregon", "citation": "Rule 7", "other": 90, "reduction": 10}
    assert admin_client.post(finding.link, given).url == filing.get_absolute_url()
    assert "Rule 7 asks 90 days" in findings(filing, "Notice")[0].message
    assert admin_client.post(finding.link, given).url == Procedure.objects.get(state="OR").get_absolute_url()
    drafting.filing_update(filing=filing, user=person("analyst"), effective_date=day("2024-04-01"))
    assert findings(filing, "Notice") == []
