"""Switches' own layouts."""

from datetime import datetime

import pytest
from django.core.exceptions import ValidationError

from accesstariff.core.values.errors import Refusal
from billing.usage.models import Profile, Rule
from billing.usage.rules.totals import CallFilter, Counts
from billing.usage.selectors import set_aside, suspended, usage_totals
from billing.usage.selectors.calls import calls_rows
from billing.usage.selectors.preview import sample_rows
from billing.usage.selectors.suspense import by_cause
from billing.usage.services import lots_retry, profile_start, usage_import
from tests.support import business, shared
from tests.support.calls import ALWAYS, calls_text, saved

TIMES = '"2026-01-14 10:00:00","2026-01-14 10:00:05","2026-01-14 10:01:05",65,60'


def calls(account):
    """Start, direction, calling, called, seconds and route."""
    rows = calls_rows(CallFilter(account.pk, ALWAYS.start, ALWAYS.end, (), ()))
    return [(str(row[0]), *row[2:6], row[8]) for row in rows]


def started(content, *rules, **options):
    profile = profile_start(name="Switch", sample=saved(content))
    Profile.objects.update(**options)
    for rule in rules:
        made = Rule(profile=profile, **rule)
        made.full_clean()
        made.save()
    return Profile.objects.get()


def asterisk(calling, called, channel, out, unique):
    return (
        f'"","{calling}","{called}","default","""Doe, J"" <{calling}>","{channel}-0000001a","{out}-0000001b",'
        f'"Dial","{out},30",{TIMES},"ANSWERED","DOCUMENTATION","{unique}",""\n'
    )


def test_asterisk_calls_take_their_carrier_from_the_trunk_and_their_office_from_the_number(account):
    content = (
        asterisk("2085550101", "12125550100", "SIP/101", "SIP/juniper", 1)
        + asterisk("2125550100", "2085550101", "SIP/Juniper", "SIP/101", 2)
        + asterisk("2085550101", "2085550102", "SIP/101", "SIP/102", 3)
        + asterisk("2125550100", "2085550101", "SIP/basalt", "SIP/101", 4)
        + asterisk("2125550100", "2087770101", "SIP/juniper", "SIP/101", 5)
    )
    with pytest.raises(Refusal, match="looks like Asterisk cdr_csv"):
        usage_import(path=saved(content))
    trunk = {"test": "begins", "values": "SIP/juniper", "cic": "0701", "route": "tandem"}
    home = {"test": "begins", "values": "(208) 555, 1-208-556"}
    profile = started(
        content,
        {"field": "trunk_out", "direction": "O"} | trunk,
        {"field": "trunk", "direction": "T"} | trunk,
        {"field": "own_number", "office": business.office()} | home,
        {"field": "calling", "and_field": "called", "and_test": "begins", "and_values": "208555"}
        | home
        | {"exclude": "Local"},
        file_pattern="master*.csv",
    )
    assert usage_import(path=saved(content, "Master.csv")).counts == Counts(2, 0, 2, 1)
    assert calls(account) == [
        ("2026-01-14 10:00:00", "originating", "2085550101", "2125550100", 60, "tandem"),
        ("2026-01-14 10:00:00", "terminating", "2125550100", "2085550101", 60, "tandem"),
    ]
    assert {cause.title for cause in by_cause(set_aside())} == {
        "Excluded by a rule: Local",
        "No rule of the profile gives the direction: SIP/101, SIP/basalt",
        "No rule of the profile gives the office: 208777",
    }
    Rule.objects.create(profile=profile, office=business.office())
    assert lots_retry(lots=suspended()) == Counts(accepted=1, suspended=1)


def test_the_cdr_custom_sample_is_read(db):
    business.office()
    account = business.account(start="2023-07-01")
    sample = shared("samples", "asterisk_cdr_custom_Master.csv").read_bytes()
    profile = started(
        sample, {"cic": "0701", "direction": "O", "route": "direct", "office": business.office()}
    )
    assert usage_import(path=saved(sample), profile=profile).counts == Counts(accepted=14)
    assert calls(account)[0] == ("2023-07-26 01:51:32", "originating", "", "6789", 13, "direct")


def test_a_freeswitch_call_is_billed_once_though_both_legs_are_logged(account):
    def leg(uuid, other):
        call = f'"Doe","2085550101","2125550100","juniper",{TIMES},"NORMAL_CLEARING"'
        return f'{call},"{uuid}","{other}","","PCMU","PCMU"\n'

    content = leg("a1", "b1") + leg("b1", "a1") + leg("b2", "") + leg("z2", "b2") + leg("a3", "unlogged")
    rule = {"field": "trunk", "values": "juniper", "cic": "0701", "direction": "O", "route": "direct"}
    profile = started(content, rule | {"office": business.office()}, time_zone="UTC")
    assert usage_import(path=saved(content), profile=profile).counts == Counts(accepted=3, excluded=2)
    assert calls(account)[0] == (
        "2026-01-14 03:00:00",
        "originating",
        "2085550101",
        "2125550100",
        60,
        "direct",
    )


def emi(length="0001305", **at):
    places = {1: "110101", 7: "260114", 13: "10", 15: "2085550101", 28: "10", 30: "2125550100", 40: "1"}
    places |= {46: "0701", 51: "0", 55: "140500", 61: length, 100: "2", 146: "D", 157: "0" * 10}
    line = [" "] * 210
    for position, text in (places | {int(name[1:]): text for name, text in at.items()}).items():
        line[position - 1 : position - 1 + len(text)] = text
    return "".join(line) + "\r\n"


def test_emi_category_11_and_its_editable_positions(account):
    content = "202101\r\n" + emi() + emi(p40="2", p51="1", p100="1") + emi("0000605") + emi(p1="010201")
    profile = started(content, {"office": business.office()})
    assert usage_import(path=saved(content), profile=profile).counts == Counts(2, 0, 1, 2)
    assert calls(account) == [
        ("2026-01-14 14:05:00", "originating", "2085550101", "2125550100", 90.5, "direct"),
        ("2026-01-14 14:05:00", "terminating", "2085550101", "2125550100", 90.5, "tandem"),
    ]
    assert [total.kind.lata for total in usage_totals(account, [ALWAYS])] == ["interlata", "intralata"]
    assert "MMMMSST" in suspended().get().cause
    profile.length_unit, profile.columns["called"] = "tenths", "15-24"
    assert sample_rows(profile)[1]["cells"][-3:] == ["2085550101", "2085550101", 130.5]


@pytest.mark.parametrize(
    ("day", "time", "length", "options"),
    [
        ("2/1/2026", "2:05 PM", "900", {"length_unit": "tenths"}),
        ("01/02/2026", "14:05", "1.5", {"length_unit": "minutes", "times": "day first"}),
        (
            "20260201",
            "160500",
            "90000",
            {"length_unit": "milliseconds", "times": "compact", "time_zone": "EST"},
        ),
        ("1769979900", "", "90", {"times": "unix"}),
    ],
)
def test_any_other_layout_by_its_header(account, day, time, length, options):
    content = "Report\nDate;Time;Duration;ANI;DNIS;Carrier;CLLI\n"
    content += f"{day};{time};{length};;2085550102;701;CMBRIDAADS0\n"
    profile = started(content, {"direction": "T", "route": "direct"}, **options)
    assert [row["result"] for row in sample_rows(profile)] == ["Accepted"]
    assert business.command("import_usage", saved(content), "--profile", "switch")["accepted"] == 1
    assert calls(account) == [
        (str(datetime(2026, 2, 1, 14, 5)), "terminating", "", "2085550102", 90, "direct")
    ]


@pytest.mark.parametrize(
    "rule",
    [
        {},
        {"exclude": "Everything"},
        {"field": "trunk", "test": "begins", "cic": "0701"},
        {"values": "7", "cic": "0701"},
        {"field": "own_number", "values": "208", "direction": "O"},
    ],
)
def test_a_rule_that_cannot_mean_anything_is_refused(rule):
    with pytest.raises(ValidationError):
        Rule(**rule).clean()


def test_a_carriers_profile_does_not_read_another_carriers_calls(account):
    started(calls_text({}), carrier=business.carrier("OTHER"), file_pattern="*")
    with pytest.raises(Refusal, match=r"row 2, column office: .* the profile “Switch” is not for"):
        usage_import(path=saved(calls_text({})))
