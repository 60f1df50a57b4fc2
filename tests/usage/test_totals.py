"""How accepted calls are placed, divided and added up, and found again."""

import shutil
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
import yaml

from accesstariff.core.values.periods import Period
from billing.usage.models import AreaCode, DailyTotal
from billing.usage.rules.kinds import MARK_BITS, WORDS, Mark
from billing.usage.rules.totals import CallFilter, CallKind, Seconds
from billing.usage.selectors import latest_batch, usage_totals
from billing.usage.selectors.calls import CALL_COLUMNS, calls_rows, calls_window
from billing.usage.services import totals_refresh
from billing.usage.store.bases import TotalsBasisCache
from carriers.accounts.models import AccountChange, AccountCic
from tests.support import ROOT, business, shared
from tests.support.calls import ALWAYS, billed_seconds, imported

OFF_PEAK = yaml.safe_load((ROOT / "tests/cases/off-peak/hours.yaml").read_text())


def places(account):
    return [row[CALL_COLUMNS.index("Place")] for row in calls_rows(everything(account))]


def everything(account):
    return CallFilter(account.pk, ALWAYS.start, ALWAYS.end, (), ())


@pytest.mark.parametrize("code", ["ctc", "irec", "sprint"])
def test_off_peak_cases(db, code):
    business.office(owner=business.carrier(issuer="cambridge"))
    account = business.account(code, start="2025-01-01")
    cases = [case for case in OFF_PEAK if case["tariff"] == code]
    imported(*({"call_id": c["note"], "start": c["start"], "seconds": c["minutes"] * 60} for c in cases))
    found = {row[10]: ((row[5] - row[6]) / 60, row[6] / 60) for row in calls_rows(everything(account))}
    assert found == {case["note"]: (case["peak"], case["off_peak"]) for case in cases}
    [total] = usage_totals(account, [ALWAYS])
    assert total.off_peak.all == sum(case["off_peak"] * 60 for case in cases)


def test_every_mark_has_a_bit_that_can_be_stored():
    assert max(Mark) < 2**MARK_BITS


def test_marks_yet_to_be_named_are_stored_totalled_and_found_again(account, monkeypatch):
    spare = [2**bit for bit in range(10, MARK_BITS)]
    marks = [*spare, sum(spare)]
    monkeypatch.setitem(WORDS, "transit", {mark: f"mark{mark}" for mark in marks})

    imported(*({"call_id": f"call{mark}", "transit": f"mark{mark}", "direction": "T"} for mark in marks))

    stored = DailyTotal.objects.order_by("marks").values_list("account", "marks", "calls")
    assert list(stored) == [(account.pk, mark | Mark.TERMINATING, 1) for mark in marks]
    assert len(list(calls_rows(everything(account)))) == len(marks) == 6


def test_places(account):
    cases = [
        ({"calling": "+12085550101", "called": "19865550102"}, "intrastate"),
        ({"called": "2125550100"}, "interstate"),
        ({"calling": "2125550100", "called": "2125550101"}, "interstate"),
        ({"called": "4165550100"}, "interstate"),
        ({"called": "011442071234567"}, "interstate"),
        ({"called": "+442071234567"}, "interstate"),
        ({"called": "8005550100"}, "unknown"),
        ({"calling": ""}, "unknown"),
        ({"calling": "0000000000"}, "unknown"),
        ({"calling": "5550100", "called": "2125550100"}, "unknown"),
        ({"calling": "2125550100", "calling_lrn": "2085550000"}, "intrastate"),
        ({"called": "2125550100", "called_lrn": "2085550000"}, "intrastate"),
        ({"calling": "", "charge_number": "2085550199"}, "intrastate"),
        ({"calling": "restricted", "jip": "212555"}, "interstate"),
        ({"jip": "212555"}, "intrastate"),
    ]
    imported(*({"call_id": at} | call for at, (call, _) in enumerate(cases)))
    assert places(account) == [place for _, place in cases]


def test_kinds_and_queries(account):
    toll_free = {"called": "8885550100"}
    imported(
        toll_free | {"seconds": "0"},
        toll_free | {"query": "Vertical"},
        toll_free | {"transit": "yes"},
        toll_free | {"direction": "T", "query": "vertical"},
        {"feature_group": "FGB", "premium": "no", "lata": "IntraLATA", "route": "tandem"},
    )
    assert {t.kind: (t.calls, t.queries, t.vertical_queries) for t in usage_totals(account, [ALWAYS])} == {
        CallKind("toll-free"): (2, 2, 1),
        CallKind("toll-free", is_transit=True): (1, 1, 0),
        CallKind("terminating"): (1, 0, 0),
        CallKind("originating", "tandem", "fgb", "non-premium", "intralata"): (1, 0, 0),
    }
    calls = replace(everything(account), kinds=(CallKind("toll-free"),))
    assert all(
        len([*calls_rows(replace(calls, **{only: True}))]) == 1 for only in ("only_basic", "only_vertical")
    )


def test_seconds_stay_exact(account):
    imported(*({"call_id": at, "seconds": "0.1"} for at in range(600)), {"seconds": "1.001"})
    assert billed_seconds(account) == Fraction("61.001")


def test_a_call_belongs_to_the_day_and_the_account_of_its_start_at_the_office(account):
    account.cics.update(end_date=date(2026, 1, 31))
    successor = business.account(number="B-200", start="2026-02-01")
    imported({"start": "2026-02-01T06:59:59Z", "seconds": "100"}, {"start": "2026-02-01T02:00:00-05:00"})
    assert (billed_seconds(account), billed_seconds(successor)) == (100, 60)
    assert AccountCic.objects.filter(cic="0701").count() == 2


def test_the_calls_behind_a_line_are_those_of_its_band_span_and_batch(account):
    imported({"start": "2026-01-14 22:59:00", "seconds": "90.5"}, {"start": "2026-02-01 00:00:00"}, {})
    billed = latest_batch()
    imported({"start": "2026-01-02 10:00:00"})
    january = replace(everything(account), end=date(2026, 2, 1), band="peak")
    assert [row[-1] for row in calls_rows(january)] == [2, 4, 2]
    assert len([*calls_rows(replace(january, through_batch=billed))]) == 2
    [row] = calls_rows(replace(january, band="off-peak"))
    assert row[1:] == (
        *("CMBRIDAADS0", "originating", "2085550101", "2085550102", Decimal("90.5"), Decimal("30.5")),
        *("intrastate", "direct", "0701", "", "calls.csv", 2),
    )
    assert calls_window(january, offset=2, limit=5) == ([row], 3)


@pytest.mark.parametrize(
    "totals", [{}, {"peak_calls": None, "off_peak_calls": None}, {"basis": 0, "peak_calls": 9}]
)
def test_each_window_on_a_lines_calls_is_that_part_of_them_all(account, totals):
    starts = ["12 10:00", "12 22:59", "13 23:30", "14 09:00", "14 10:00", "14 23:10", "16 12:00"]
    calls = [{"start": f"2026-01-{start}:00", "seconds": "90"} for start in starts]
    imported(*calls[::2])
    imported(*calls[1::2], calls[0])
    DailyTotal.objects.update(**totals)
    for band, wanted in [("", range(7)), ("peak", (0, 1, 3, 4, 6)), ("off-peak", (1, 2, 5))]:
        expected = [calls[at]["start"] for at in wanted]
        for offset in (0, 1, 3, 7):
            rows, count = calls_window(replace(everything(account), band=band), offset, limit=3)
            assert ([str(row[0]) for row in rows], count) == (expected[offset : offset + 3], len(expected))


def test_a_window_reads_only_the_files_of_its_own_days(account):
    imported({"start": "2026-01-12 10:00:00"})
    later = imported({"start": "2026-01-13 10:00:00"}).files[0]
    shutil.rmtree(later.original.parent)
    rows, count = calls_window(replace(everything(account), band="peak"), offset=0, limit=1)
    assert ([str(row[0]) for row in rows], count) == (["2026-01-12 10:00:00"], 2)


def test_a_call_of_several_days_is_divided_at_every_boundary(account):
    imported({"start": "2026-01-12 12:00:00", "seconds": 3 * 86400})
    [total] = usage_totals(account, [ALWAYS])
    assert (total.peak.all, total.off_peak.all) == (3 * 15 * 3600, 3 * 9 * 3600)  # off-peak is 11 pm to 8 am


def test_a_run_under_way_takes_in_the_calls_of_a_new_office(account):
    imported({})
    totals_refresh(account=account, bases=(bases := TotalsBasisCache()))
    business.office("NEWMIDAADS0")
    imported({"office": "NEWMIDAADS0"})
    totals_refresh(account=account, bases=bases)
    assert billed_seconds(account) == 120


def test_totals_follow_corrected_area_codes_states_and_terms(account):
    imported({"called": "2125550100", "start": "2026-01-17 10:00:00"})

    def refreshed():
        totals_refresh(account=account)
        [total] = usage_totals(account, [Period(date(2026, 1, 1), date(2026, 2, 1))])
        return total.peak, total.off_peak

    rows = list(DailyTotal.objects.values_list("pk"))
    assert refreshed() == (Seconds(), Seconds(interstate=60))
    assert list(DailyTotal.objects.values_list("pk")) == rows
    AreaCode.objects.create(code=212, place="ID")
    assert refreshed() == (Seconds(), Seconds(intrastate=60))
    account.carrier.offices.update(state="WA")
    assert refreshed() == (Seconds(), Seconds(interstate=60))
    change = {"account": account, "tariff": business.tariff("sprint"), "bill_day": 1}
    AccountChange.objects.create(effective_date=date(2026, 1, 10), **change)  # from the next period
    assert refreshed() == (Seconds(), Seconds(interstate=60))
    AccountChange.objects.create(effective_date=date(2026, 1, 1), **change)
    assert refreshed() == (Seconds(interstate=60), Seconds())


@pytest.mark.parametrize("day", ["2018-10-04", "2025-11-26"])
def test_nanpa_reports_load_over_the_built_in_table(db, day):
    AreaCode.objects.create(code=208, place="WA")
    loaded = business.command("load", shared("samples", f"nanpa_npa_report_{day}.csv"))["tables"][
        "npa_report"
    ]
    assert loaded["changed"] == 1
    assert loaded["skipped"] > 380
    assert AreaCode.objects.get(code=208).place == "ID"
