"""Telephone numbers as SIP and the telephone network write them."""

import csv
import io

import pytest

from billing.usage.models import Profile, Rule
from billing.usage.rules.totals import Counts
from billing.usage.selectors.readings import unread_numbers
from billing.usage.services import Replacement, files_replace, profile_start, usage_import
from tests.support import business
from tests.support.calls import CALL, saved
from tests.support.readings import as_release_0_2_stored, read

NEW_YORK = [
    "<sip:12125550101@192.0.2.1:5060;user=phone>;tag=a1",
    '"TEST"<sip:12125550101@192.0.2.1;user=phone>',
    '"Test" <2125550101>',
    '"Lee <3035550101>" <SIP:+12125550101@carrier.example>',
    '"3035550101" <tel:+1-212-555-0101>, <sip:3035550101@carrier.example>',
    "Jo Lee <sips:2125550101:secret@carrier.example?subject=x>",
    "sip:%2B12125550101@carrier.example",
    "sip:+12125550101;npdi;verstat=TN-Validation-Passed@carrier.example;user=phone",
    "tel:+1-(212)-555.0101;ext=12",
    "tel:555-0101;phone-context=+1-212",
    "tel:2125550101;phone-context=carrier.example",
    "2125550101@192.0.2.1",
    "(212) 555-0101 x204",
    *("101070112125550101", "10107012125550101", "1070112125550101", "02125550101", "*6712125550101"),
    "12125550101#",
    "+2125550101",
]
LONDON = [
    "<sip:+442079460101@x.example>",
    "tel:020-7946-0101;phone-context=+44",
    "1010701011442079460101",
    "01442079460101",
]
WITHHELD = [
    *("+266696687", "+7378742833", "7378742833", "+86282452253", "+2562533", "+8656696", "0000000000"),
    *("9999999999", "+10000000000", "Restricted", "UNAVAILABLE", "Out of Area", "N/A", '"" <>'),
    '"Anonymous" <sip:anonymous@anonymous.invalid>',
    "sip:208.155.201.1",
]


def file_of(*calls):
    """Each call is a second after the one before, unless it says otherwise."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(CALL))
    writer.writeheader()
    writer.writerows(CALL | {"start": f"2026-01-14 10:00:{at:02}"} | call for at, call in enumerate(calls))
    return saved(text.getvalue())


def test_a_number_is_found_in_every_form(account):
    done = usage_import(path=file_of(*({"called": text} for text in NEW_YORK + LONDON)))
    assert read(account, "Called") == ["2125550101"] * len(NEW_YORK) + ["011442079460101"] * len(LONDON)
    assert done.warnings == []


def test_what_stands_for_a_withheld_number_is_none_and_not_foreign(account):
    done = usage_import(path=file_of(*({"calling": text, "direction": "T"} for text in WITHHELD)))
    assert read(account, "Calling", "Place") == [("", "unknown")] * len(WITHHELD)
    assert done.warnings == []


def test_an_address_gives_the_routing_number_and_the_carrier(account):
    calls = [
        {"called": "sip:+12125550101;npdi;rn=+1-208-555-0000@x.example"},
        {"called": "tel:+1-800-555-0101;cic=+1-0701", "cic": ""},
        {"called": "101070112125550101", "cic": ""},
        {"called": "101099912125550101"},
    ]
    usage_import(path=file_of(*calls))
    assert read(account, "Place", "CIC") == [
        (place, "0701") for place in ("intrastate", "unknown", "interstate", "interstate")
    ]


def test_a_prefix_is_pointed_out_until_a_profile_strips_it(account, admin_client):
    dialed = ["912125550101", "912125550102", "1234#12125550103", "9125550104", "911", "client1"]
    path = file_of(*({"called": text} for text in dialed))
    done = usage_import(path=path)
    [file] = done.files
    assert "in 4 calls, such as “912125550101” in row 2" in done.warnings[0]
    assert [each[:2] for each in unread_numbers(file)] == [
        ("Called number: NNNNNNNNNNNN", 2),
        ("Called number: NNNN#NNNNNNNNNNN", 1),
        ("Called number: aN", 1),
    ]
    assert "NNNN#NNNNNNNNNNN" in admin_client.get(file.get_absolute_url()).text

    profile_start(name="Switch", sample=path)
    Profile.objects.update(prefixes="9, XXXX#")
    files_replace(Replacement(files=[file], profile=Profile.objects.get()), reason="Prefixes")
    assert read(account, "Called") == ["2125550101", "2125550102", "2125550103", "9125550104", "911", ""]


def test_a_rule_can_still_look_for_an_access_code(account):
    business.account("ctc", "A-200", cic="0702", start="2025-01-01")
    path = file_of({"called": "101028812125550101", "cic": "0702"}, {"called": "2125550101", "cic": "0702"})
    profile = profile_start(name="Switch", sample=path)
    Rule.objects.create(profile=profile, field="called", test="begins", values="1010288", cic="0701")
    usage_import(path=path, profile=profile)
    assert read(account, "Row") == [2]


def test_calls_whose_numbers_release_0_2_missed_are_recognized(account):
    calls = [{"called": text} for text in NEW_YORK[:3]]
    usage_import(path=file_of(*calls))
    as_release_0_2_stored(called="0")

    again = usage_import(path=file_of(*calls))
    assert again.counts == Counts(duplicates=3)
    assert "read the first file again" in again.warnings[0]
    # That release took two calls of one second for one, if it could read the number of neither.
    twin = {"start": "2026-01-14 10:00:00", "called": '"Test" <3035550101>'}
    for expected in (Counts(accepted=1, duplicates=3), Counts(duplicates=4)):
        assert usage_import(path=file_of(*calls, twin)).counts == expected


@pytest.mark.parametrize("is_stripped_first", [False, True])
def test_a_call_is_one_call_with_its_prefix_and_without(account, is_stripped_first):
    call = {"called": "912125550101"}
    profile_start(name="Switch", sample=file_of(call))
    Profile.objects.update(prefixes="9")
    first, second = [None, Profile.objects.get()][:: -1 if is_stripped_first else 1]
    usage_import(path=file_of(call, {"called": "101"}), profile=first)
    overlapping = file_of(call, {"called": "102"}, call)
    assert usage_import(path=overlapping, profile=second).counts == Counts(accepted=2, duplicates=1)
