"""Prices are United's (sheets 6-133 and 6-139) and CTC's (sheet 269). Federal ones are invented."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from audits.checks.models import ReceivedBill
from audits.received.selectors import deadlines, received_bill_check
from audits.received.services import received_bill_load
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import import_traffic, traffic
from tests.support.calls import saved
from tests.support.downloads import pdf_pages

HEADER = "rate,jurisdiction,quantity,price,amount"
OVERPRICED = f"{HEADER}\nlocal-switching-orig,intrastate,10000,0.015441,154.41\n"


def bill_of(text, under="united", **fields):
    bill = ReceivedBill(
        carrier=business.carrier(),
        sender="Gorge Telephone",
        tariff=business.tariff(under),
        number=f"G-{ReceivedBill.objects.count()}",
        bill_date=date(2026, 2, 10),
        start_date=date(2026, 1, 10),
        **{name: Decimal(value) if name != "is_intrastate_only" else value for name, value in fields.items()},
    )
    received_bill_load(bill=bill, path=saved(text, "lines.csv"))
    return ReceivedBill.objects.get(pk=bill.pk)


def faults(text, **fields):
    return [(f.kind, str(f.overcharge)) for f in received_bill_check(bill_of(text, **fields)).faults]


@pytest.fixture
def offices(db):
    """44² + 9² = 2,017; a tenth is 202, whose root rounds up to 15 miles."""
    gorge = business.carrier("GORGE")
    tandem = business.office("TANDEM", gorge, v=6500, h=8600)
    business.office("PROSSER", gorge, v=6544, h=8591, tandem=tandem)


def test_rates_and_arithmetic(db):
    right = f"{HEADER}\nlocal-switching-orig,intrastate,10000,$0.014441,144.41\n"
    result = received_bill_check(bill_of(right, piu=0, total="144.41"))
    assert (result.faults, result.unchecked) == ([], {})
    assert faults(f"{OVERPRICED}Total:,,10000,0.015441,154.41", total="154.41") == [("Rate", "10.00")]
    assert faults(right.replace("144.41", "141.44")) == [("Arithmetic", "-2.97")]
    assert faults(right, total=150) == [("Arithmetic", "5.59")]


def test_mileage_its_band_and_its_ends(offices):
    def line(text):
        return faults(f"office,rate,miles,ends,quantity,price,amount,far_office\nPROSSER,{text}\n")

    assert line("tst-8-25-mile,15,,100000,0.000022,33.00") == []
    assert line("tst-8-25-mile,21,,100000,0.000022,46.20") == [("Mileage", "13.20")]
    assert line("tst-25-50-mile,30,,100000,0.000023,69.00") == [("Mileage", "36.00")]
    assert line("tst-25-50-fixed,,2,100000,0.000263,52.60") == [("Mileage", "1.60")]
    assert line("tst-8-25-fixed,,3,100000,0.000255,76.50") == [("Mileage", "25.50")]
    assert line("tst-8-25-mile,15,,100000,0.000022,33.00,PROSSER") == [("Mileage", "33.00")]


def test_jurisdiction_follows_our_factors(db):
    split = (
        f"{HEADER}\nlocal-switching-orig,intrastate,8000,0.014441,115.53\n"
        "local-switching-orig,interstate,2000,0.002,4.00\n"
    )
    assert faults(split, piu=40) == [("Jurisdiction", "None")]
    business.federal_rates("united", {"local-switching-orig": "0.002"})
    assert faults(split, piu=20, terminating_piu=90) == []
    # 6,000 intrastate minutes are $86.65, and 4,000 interstate $8.00.
    assert faults(split, piu=40) == [("Jurisdiction", "24.88")]
    # A quarter of 8,000 is VoIP, at the federal rate: the same dollars.
    assert faults(split, piu=20, pvu=25) == [("Jurisdiction", "24.88")]


def test_an_intrastate_bill_is_split_from_its_whole_quantity(db):
    text = f"{HEADER},whole_quantity\nlocal-switching-orig,intrastate,8000,0.014441,115.53,"
    assert faults(f"{text}10000", piu=40, is_intrastate_only=True) == [("Jurisdiction", "28.88")]
    assert faults(f"{text}13334", piu=40, is_intrastate_only=True) == []
    result = received_bill_check(bill_of(text, piu=40, is_intrastate_only=True))
    assert not result.faults
    assert "whole quantity is not given" in next(iter(result.unchecked))


def test_several_faults_on_one_line_claim_each_dollar_once(offices):
    text = "office,rate,traffic,miles,quantity,whole_quantity,price,amount\n"
    text += "PROSSER,tst-8-25-mile,originating,20,100000,100000,0.00003,70.00"
    result = received_bill_check(bill_of(text, piu=50, is_intrastate_only=True))
    assert [fault.kind for fault in result.faults] == ["Arithmetic", "Rate", "Mileage", "Jurisdiction"]
    assert result.owed == Decimal("16.50")  # 50,000 × 15 × 0.000022


def test_off_peak_minutes_take_the_discount(db):
    text = "rate,off_peak,quantity,price,amount\nswitching-ls2,yes,1000,0.01867,18.67"
    assert faults(text, under="ctc") == [("Rate", "7.47")]


def test_what_cannot_be_priced_is_listed_and_never_claimed(db):
    text = (
        "rate,jurisdiction,office,miles,quantity,price,amount\nmystery-fee,,,,1,5,5.00\n"
        "local-switching-orig,interstate,,,100,0.5,50.00\ntst-8-25-mile,,FAR,20,1000,0.000022,0.44"
    )
    result = received_bill_check(bill_of(text))
    assert result.owed == result.billed
    for words, rows in (
        ("no rate mystery-fee", [2]),
        ("united-fcc has no rate", [3]),
        ("Add office FAR", [4]),
    ):
        assert [found for reason, found in result.unchecked_rows if words in reason] == [rows]


def test_a_bill_is_loaded_on_the_screen_and_gives_a_claim(admin_client, client):
    form = {
        "carrier": business.carrier().pk,
        "tariff": business.tariff("united").pk,
        **{
            "sender": "Gorge #Telephone",
            "number": "G-1",
            "bill_date": "2026-02-10",
            "start_date": "2026-01-10",
        },
    }

    def post(text, **changes):
        upload = SimpleUploadedFile("lines.csv", text.encode())
        return admin_client.post(
            link("checks_receivedbill_add"), form | changes | {"upload": upload}, follow=True
        )

    assert "lines.csv, row 2, column quantity" in post(OVERPRICED.replace("10000", "lots")).text
    assert "needs from 1 to" in post(HEADER).text
    assert "issuing carriers" in post(OVERPRICED, tariff=business.tariff("irec").pk).text
    assert not ReceivedBill.objects.exists()
    assert "is $0.014441" in post(OVERPRICED).text
    assert "already here" in post(OVERPRICED).text

    bill = ReceivedBill.objects.get()
    # United 2.4.1.B: due on the next bill day, and six months from then to claim.
    assert deadlines(bill) == [("Due", date(2026, 3, 10)), ("Claim by", date(2026, 9, 10))]
    claim = link("checks_receivedbill_claim", bill.pk)
    letter = pdf_pages(admin_client.get(claim).content)[0]
    assert all(words in letter for words in ("Gorge #Telephone", "$10.00", "$144.41", "6-139"))

    client.force_login(business.staff("a", "view_receivedbill"))
    assert client.get(link("checks_receivedbill_change", bill.pk)).status_code == 200
    client.force_login(business.staff("b", "view_receivedbill", carriers=[business.carrier("B")]))
    assert client.get(claim).status_code == client.get(bill.get_absolute_url()).status_code == 404
    deleted = admin_client.post(link("checks_receivedbill_delete", bill.pk), {"post": "yes"})
    assert (deleted.status_code, ReceivedBill.objects.count()) == (302, 0)


def test_there_is_no_claim_for_an_undercharge(admin_client):
    bill = bill_of(OVERPRICED.replace("0.015441,154.41", "0.013441,134.41"))
    assert (
        "nothing to claim" in admin_client.get(link("checks_receivedbill_claim", bill.pk), follow=True).text
    )


def test_equal_circuits_on_lines_of_their_own_are_pointed_out_and_not_claimed(admin_client):
    circuit = "ef-ds1,intrastate,0.7,125,87.50,1"
    text = "\n".join([f"{HEADER},whole_quantity", *[circuit] * 3])
    bill = bill_of(text, piu=30, is_intrastate_only=True, total="262.50")
    result = received_bill_check(bill)
    assert result.faults == []
    assert [(each.rows, each.extra) for each in result.repeats] == [([2, 3, 4], 175)]
    assert "Repeated lines" in admin_client.get(bill.get_absolute_url()).text
    assert (
        "nothing to claim" in admin_client.get(link("checks_receivedbill_claim", bill.pk), follow=True).text
    )
    # Each is still checked: half of $125 is $62.50.
    assert faults(text, piu=50, is_intrastate_only=True) == [("Jurisdiction", "25.00")] * 3

    named = "\n".join([f"{HEADER},whole_quantity,circuit", *(f"{circuit},T{n}" for n in range(3))])
    assert received_bill_check(bill_of(named, piu=30, is_intrastate_only=True)).repeats == []


def test_a_tax_is_a_line_and_a_subtotal_is_not(db):
    result = received_bill_check(bill_of(f"{OVERPRICED}Total usage,,,,154.41\nTax,,,,3.00"))
    assert (result.billed, result.overcharge) == (Decimal("157.41"), 10)


def test_two_lines_may_be_parts_of_one_whole(db):
    part = "local-switching-orig,intrastate,3000,0.014441,43.32,10000"
    assert faults(f"{HEADER},whole_quantity\n{part}\n{part}", piu=40, is_intrastate_only=True) == []


@pytest.mark.parametrize(
    ("months", "amount"), [("11/30", "458.33"), ("0.3667", "458.33"), ("0.3667", "458.38")]
)
def test_a_part_month_as_bills_print_it(db, months, amount):
    assert faults(f"{HEADER},months\nef-ds1,intrastate,10,125,{amount},{months}") == []
    assert faults(f"{HEADER},months\nef-ds1,intrastate,10,125,459.00,{months}")[0][0] == "Arithmetic"


def test_minutes_are_compared_with_our_calls(admin_client, admin_user):
    business.office()
    ours = business.account("ctc")
    import_traffic(
        traffic("2026-01-14", 1000), traffic("2026-01-15", 500, kind="terminating"), traffic("2026-02-10", 60)
    )
    bill = bill_of(
        f"{HEADER},traffic\nlocal-switching-term,,1100,0.001178,1.30,\nlocal-switching-orig,,505,0.014441,7.29,\n"
        "eo-shared-port,,1100,0.00059,0.65,terminating"
    )
    assert "choose the account" in received_bill_check(bill).calls_note
    bill.sender = ours.customer.name
    bill.save()
    result = received_bill_check(bill)
    assert [(each.direction, each.billed, each.ours, each.is_over) for each in result.minutes] == [
        ("originating", 505, 500, False),
        ("terminating", 1100, 1000, True),
    ]
    assert "none on 29 days" in result.calls_note
    assert "More minutes than ours" in admin_client.get(bill.get_absolute_url()).text
    assert (
        client_of(admin_user).get(f"/api/v1/received-bills/{bill.pk}/result/").json()["minutes"][1]["is_over"]
    )

    # The sender's own calls, if it is one of our carriers too, run the way that it bills them.
    bill.carrier = business.carrier("AFFILIATE")
    bill.calls_account = ours
    bill.end_date = date(2026, 2, 10)
    assert [each.ours for each in received_bill_check(bill).minutes] == [1060, 500]
    assert received_bill_check(bill, business.staff("b", carriers=[bill.carrier])).minutes == []
