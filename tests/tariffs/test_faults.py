"""A tariff cannot be wrong in silence: one set of checks, at every way in."""

from datetime import date
from decimal import Decimal

import pytest

from accesstariff.core.values.errors import Refusal
from carriers.tariffs.models import Rate, Tariff
from carriers.tariffs.rules.applicability import parse_applicability
from carriers.tariffs.rules.faults import StatedRate, rate_faults
from carriers.tariffs.services import concurred_rate_enter, past_revision_record, revision_correct
from tests.support.filings import draft, filed, write
from tests.support.folders import installed
from tests.support.sheets import revision


def faults(*rates):
    """Each rate is its code, unit and words."""
    stated = [
        StatedRate("Sheet 2", "", code, code.replace("-", " "), "usage", unit, parse_applicability(applies))
        for code, unit, applies in rates
    ]
    return [(fault.is_refused, fault.cause) for fault in rate_faults(stated)]


@pytest.mark.parametrize(
    ("unit", "applies"),
    [
        ("minute", "minutes"),
        ("per access MOU", "minutes"),
        ("100 minutes", "minutes per-100"),
        ("per hundred access minutes", "minutes per-100"),
        ("1,000 calls", "calls per-1000"),
        ("minute per mile", "minutes per-mile"),
        ("800 query", "queries"),
        ("call", "lnp-queries"),
        ("recording", "by-hand"),
    ],
)
def test_a_unit_that_agrees_with_its_basis_passes(unit, applies):
    assert faults(("rate", unit, applies)) == []


@pytest.mark.parametrize(
    ("unit", "applies", "cause"),
    [
        ("minute", "", "would never bill"),
        ("minute", "originating", "would never bill"),
        ("minute", "minutes by-hand", "cannot also be billed by hand"),
        ("100 minutes", "minutes", "Mark it as a price for 100"),
        ("minute", "minutes per-100", "billed for each 100"),
        ("call", "minutes", "charged on each access minute"),
        ("call attempt", "calls", "charged on each answered call"),
        ("minute per mile", "minutes", "not multiplied by miles"),
    ],
)
def test_a_rate_that_would_bill_other_than_it_prints_is_refused(unit, applies, cause):
    [(is_refused, said)] = faults(("rate", unit, applies))
    assert is_refused
    assert cause in said


@pytest.mark.parametrize(
    ("tiers", "cause"),
    [
        ("0-5000 over-6000", "leave a gap above 5,000"),
        ("0-5000 over-4000", "overlap above 4,000"),
        ("100-5000 over-5000", "leave a gap below 100"),
        ("0-5000", "leave a gap above 5,000"),
    ],
)
def test_tiers_with_a_gap_or_an_overlap_are_refused(tiers, cause):
    rates = [(f"rate-{at}", "minute", f"minutes tier-{tier}") for at, tier in enumerate(tiers.split())]
    [said] = [said for is_refused, said in faults(*rates) if is_refused]
    assert cause in said


@pytest.mark.parametrize(
    ("codes", "words", "is_pointed_out"),
    [
        (("switching-east", "switching-west"), ("", ""), True),
        (("switching-zone-1", "switching-zone-2"), ("originating", "zone-2"), True),
        (("switching-east", "switching-west"), ("zone-east", "zone-west"), False),
        (("switching-orig", "switching-term"), ("originating", "terminating"), False),
        (("switching", "transport"), ("", ""), False),
    ],
)
def test_alternatives_that_cover_the_same_minute_are_pointed_out(codes, words, is_pointed_out):
    found = faults(*((code, "minute", f"minutes {each}") for code, each in zip(codes, words, strict=True)))
    assert [is_refused for is_refused, _ in found] == [False] * is_pointed_out


def misprinted():
    what = {"code": "extra", "name": "Surcharge", "kind": "usage", "amount": Decimal("0.0198")}
    return Rate(**what, unit="100 minutes", applies="minutes")


def record(number, rate):
    return past_revision_record(
        tariff=revision("sprint", "100").sheet.tariff,
        number=number,
        level=0,
        title="Rates",
        effective_date=date(2026, 1, 1),
        rates=[rate],
        reason="Filed",
        source="Invented",
    )


def by_filing():
    filing = draft("sprint")
    write(filing, "98.1", title="Rates", rates=[misprinted()])
    filed(filing)


def by_correction():
    sheet = revision("sprint", "100")
    revision_correct(
        revision=sheet, rates=[*sheet.rates.all(), misprinted()], reason="Missed", source="A copy"
    )


def by_record():
    record("98.1", misprinted())


def by_folder():
    installed("own", "extra,usage,100 minutes,0.0198,minutes")


def by_concurrence():
    neca = Tariff.objects.create(code="neca", name="NECA No. 5", is_interstate=True, is_referenced=True)
    concurred_rate_enter(tariff=neca, rate=misprinted(), effective_date=date(2026, 1, 1), source="Page 17")


@pytest.mark.parametrize("way_in", [by_filing, by_correction, by_record, by_folder, by_concurrence])
def test_every_way_in_runs_the_checks(db, way_in):
    with pytest.raises(Refusal, match="The unit is “100 minutes”"):
        way_in()
    assert not Rate.objects.filter(code="extra").exclude(revision__accepted_at=None).exists()


def test_a_recorded_revision_cannot_put_a_code_on_a_second_sheet(db):
    again = Rate(code="installation", name="Installation", kind="nonrecurring", amount=Decimal(1462))
    with pytest.raises(Refusal, match=r"It is on Page 98 and Page 98\.1"):
        record("98.1", again)
