"""Disputes by the table and by the customer's own sheet."""

import json
from decimal import Decimal
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from accesstariff.core.tables.reading import read_grids
from accesstariff.core.values.errors import Refusal
from billing.receivables.models import Dispute, Entry, Kind
from billing.receivables.models.disputes import ClaimSheet
from billing.receivables.services.disputes import dispute_decide, dispute_open, dispute_withdraw
from tests.support import business
from tests.support.api import client_of
from tests.support.billing import load_tables
from tests.support.business import day
from tests.support.calls import saved
from tests.support.files import xlsx
from tests.support.forms import form_at, form_on, said
from tests.support.receivables import billed, load, run_through

HEADER = "invoice,claim,received,amount,reason"
THEIRS = [
    ["Juniper claims"],
    ["BAN", "Bill Month", "Dispute ID", "Amount", "Disputed Amt", "Dispute Code", "Comments"],
    ["A-100", "Feb-26", "0041", 1000, 100, "PIU", "@SUM(1)"],
    ["A-100", "2026-03", "0042", 500, 50.25, "RATE", "Wrong rate"],
    ["A-200", "2/10/2026", "0043", 300, 30, "PIU", ""],
    ["Total", "", "", 1800, 180.25],
]


@pytest.fixture
def bills(account):
    other = business.account("ctc", "A-200", "2026-01-10", owner=business.carrier("OTHER"), cic="0702")
    return [
        billed(account, "2026-02-10", 1000),
        billed(account, "2026-03-10", 500),
        billed(other, "2026-02-10", 300),
    ]


def claims():
    return list(Dispute.objects.order_by("pk").values_list("reference", "amount", "reason_code"))


def upload(rows=THEIRS):
    return SimpleUploadedFile("March.xlsx", xlsx(rows))


def mapping_form(client, rows=THEIRS):
    page = client.post(link("receivables_claimsheet_add"), {"upload": upload(rows)})
    return form_on(page).filled(day="2026-03-20")


def answers(client):
    content = client.get(link("receivables_claimsheet_answers", ClaimSheet.objects.first().pk)).content
    return read_grids(saved(content, "answers.xlsx"))[0].lines


def test_a_claim_is_known_by_its_invoice_and_number(bills):
    text = f"{HEADER}\n{bills[0].reference},C-1,2026-03-20,100,PIU\n{bills[1].reference},C-1,2026-03-20,50,\n"
    assert load("disputes", text) == "2 added, 0 changed, 0 already there"
    assert load("disputes", text.replace("C-1", "c-1")) == "0 added, 0 changed, 2 already there"
    assert load("disputes", text.replace(",100,", ",1000,")) == "0 added, 1 changed, 1 already there"
    assert claims() == [("C-1", 1000, "PIU"), ("C-1", 50, "")]

    first, second = Dispute.objects.order_by("pk")
    dispute_decide(dispute=first, day=day("2026-03-25"), granted=Decimal(0), decision="No")
    with pytest.raises(Refusal, match=r"row 2, column amount: .* was decided on 2026-03-25"):
        load("disputes", text)
    dispute_withdraw(dispute=second, reason="Not theirs")
    assert load("disputes", text.replace(",100,", ",1000,")) == "0 added, 0 changed, 2 already there"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("NONE,C-2,2026-03-20,5,", "invoice: There is no invoice “NONE”"),
        ("{},C-2,2026-03-20,901,", r"amount: .* only \$900.00 of charges left"),
        ("{},C-2,2026-03-20,-5,", "amount: A claim must be above zero"),
        ("{},C-2,2026-02-09,5,", "received: 2026-02-09 is before the date"),
        ("{},C-2,2199-02-09,5,", "received: "),
        ("{},,2026-03-20,5,", "claim: A value is needed"),
        ("{},C-1,2026-03-20,5,", "claim: Row 2 has the same invoice and claim"),
        ("{},C-2,2026-03-20,5,LPC", r"amount: .* only \$0.00 of late charges"),
    ],
)
def test_a_bad_row_is_named_and_nothing_loads(account, row, cause):
    number = billed(account, "2026-02-10", 1000).reference
    with pytest.raises(Refusal, match=f"row 3, column {cause}"):
        load("disputes", f"{HEADER}\n{number},C-1,2026-03-20,100,\n{row.format(number)}\n")
    assert not claims()


def test_a_claim_that_staff_entered_is_not_entered_twice(account):
    bill = billed(account, "2026-02-10", 1000)
    enter = partial(dispute_open, bill=bill, day=day("2026-03-20"), grounds="Miles", reference="C-1")
    enter(amount=Decimal(100))
    with pytest.raises(Refusal, match="already recorded"):
        enter(amount=Decimal(100))
    enter(amount=Decimal(20))
    assert load("disputes", f"{HEADER}\n{bill.reference},C-1,2026-03-20,100,\n").endswith("1 already there")
    with pytest.raises(Refusal, match=r"2 disputes on .* have this number"):
        load("disputes", f"{HEADER}\n{bill.reference},C-1,2026-03-20,120,\n")


def test_a_rate_and_a_circuit_choose_the_lines(no_pdfs, db):
    account = business.account("united", owner=business.carrier(state="WA"))
    services = "".join(f"A-100,{circuit},ef-ds1,1,2026-01-01\n" for circuit in ("T1/1", "T1/10"))
    load_tables(services=f"account,circuit,rate,quantity,start\n{services}")
    number = run_through(account, "2026-02-01")[-1].number
    rows = f"{number},C-1,2026-02-20,5,EF-DS1,t1/1\n{number},C-2,2026-02-20,5,,T9\n"
    assert "has no line for “T9”" in load("disputes", f"invoice,claim,received,amount,rate,circuit\n{rows}")
    named, unmatched = Dispute.objects.order_by("pk")
    assert named.lines.exists()
    assert not named.lines.filter(heading__contains="T1/10").exists()
    assert not unmatched.lines.exists()


def test_a_sheet_is_loaded_decided_and_sent_back(bills, admin_client):
    page = mapping_form(admin_client).send(admin_client)
    assert said(page) == "Claims: 3 added, 0 changed, 0 already there."
    assert claims() == [("0041", 100, "PIU"), ("0042", Decimal("50.25"), "RATE"), ("0043", 30, "PIU")]
    assert [each.bill for each in Dispute.objects.order_by("pk")] == bills
    sheet = ClaimSheet.objects.get()
    assert sheet.notes == []
    assert "$180.25" in admin_client.get(link("receivables_claimsheet_changelist")).text

    first = Dispute.objects.get(reference="0041")
    form = form_at(
        admin_client, f"{link('receivables_dispute_decide_many')}?sheet={sheet.pk}&reason_code=PIU"
    )
    form = form.filled(
        outcome="deny", decision="As reported", day="2026-03-25", **{f"granted-{first.pk}": "$40"}
    )
    assert said(form.send(admin_client)) == "Decided 2 disputes, and granted $40.00."
    assert "did not act again" in said(form.send(admin_client))
    assert [entry.amount for entry in Entry.objects.filter(kind=Kind.CREDIT)] == [40]

    lines = answers(admin_client)
    assert lines[0][0] == "Juniper claims"
    assert lines[1][:8] == [*THEIRS[1], "Our answer"]
    assert lines[2][2:] == [
        *("0041", "1000", "100", "PIU", "@SUM(1)"),
        *("Granted in part", "40", "60", "0", "2026-03-25", "As reported"),
    ]
    assert [line[7:10] for line in lines[3:]] == [["Open", "", ""], ["Denied", "0", "30"], ["", "", ""]]

    # It comes again a month later, with our answers still on it.
    again = mapping_form(admin_client, lines).filled(day="2026-04-20").send(admin_client)
    assert said(again) == "Claims: 0 added, 0 changed, 3 already there."
    assert answers(admin_client) == lines


def test_rows_that_cannot_be_taken_stop_the_sheet_or_are_answered(bills, admin_client):
    rows = [*THEIRS[:3], THEIRS[2], ["A-100", "May 2026", "0044", 1, 1], THEIRS[-1]]
    refused = mapping_form(admin_client, rows).send(admin_client)
    assert "row 5, column Bill Month: There is no invoice of May 2026" in refused.text
    assert not claims()
    page = form_on(refused).filled(may_reject="on").send(admin_client)
    assert "The total is $180.25, but the claims add up to $201.00" in page.text
    assert [line[7] for line in answers(admin_client)[2:5]] == ["Open", "Not accepted", "Not accepted"]


def test_many_are_decided_together_or_not_at_all(bills, admin_client):
    mapping_form(admin_client).send(admin_client)
    address = link("receivables_dispute_decide_many")
    form = form_at(admin_client, address).filled(outcome="grant", decision="Agreed", day="2026-03-25")
    assert "0041: 2026-03-19 is before" in form.filled(day="2026-03-19").send(admin_client).text
    load("disputes", f"{HEADER}\n{bills[2].reference},0043,2026-03-20,299,PIU\n")
    assert "The claim is now $299.00" in form.send(admin_client).text
    dispute_decide(dispute=bills[2].disputes.get(), day=day("2026-03-25"), granted=Decimal(0), decision="No")
    stale = form.send(admin_client)
    assert "Someone has decided" in stale.text
    assert Dispute.objects.undecided().count() == 2
    assert "granted $150.25" in said(form_on(stale).send(admin_client))


def test_a_limited_user_reaches_no_other_carriers_claims(bills, admin_client, client):
    mapping_form(admin_client).send(admin_client)
    rights = ("view_dispute", "add_dispute", "decide_dispute")
    clerk = business.staff("own", *rights, carriers=[business.carrier()])
    client.force_login(clerk)
    assert client.get(ClaimSheet.objects.get().get_absolute_url()).status_code == 404
    assert "0043" not in client.get(link("receivables_dispute_decide_many")).text
    assert "no invoice of 2/10/2026" in mapping_form(client).send(client).text
    theirs = {"dispute": bills[2].disputes.get().pk, "granted": "1.00", "decision": "Yes"}
    sent = client_of(clerk).post(
        "/api/v1/disputes/decide-many/", {"day": "2026-03-25", "decisions": [theirs]}
    )
    assert sent.status_code == 400
    assert mapping_form(client).filled(may_reject="on").send(client).status_code == 200


def test_the_api_does_the_same(bills, admin_user):
    api = client_of(admin_user)

    def post(**more):
        return api.post(
            "/api/v1/claim-sheets/load/", {"file": upload(), "day": "2026-03-20", **more}, "multipart"
        )

    assert "These headings are new" in post().text
    columns = {"claim": "Dispute ID", "amount": "Disputed Amt", "account": "BAN", "bill_date": "Bill Month"}
    sheet = post(columns=json.dumps(columns)).json()
    assert post().json() == sheet
    decisions = [
        {"dispute": row["dispute"], "granted": "30.00", "decision": "Agreed"} for row in sheet["rows"]
    ]
    body = {"day": "2026-03-25", "decisions": decisions}
    assert api.post("/api/v1/disputes/decide-many/", body | {"decisions": decisions * 2}).status_code == 409
    assert api.post("/api/v1/disputes/decide-many/", body).json() == {"decided": 3, "granted": "90.00"}
    answered = read_grids(saved(api.get(f"/api/v1/claim-sheets/{sheet['id']}/answers/").content))[0]
    assert answered.lines[4][7:9] == ["Granted", "30"]
