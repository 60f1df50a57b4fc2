"""Money is booked once, and an invoice is mailed once."""

from decimal import Decimal as D

import pytest

from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.tables.loading import tables_load
from accesstariff.core.values.errors import Refusal
from billing.receivables.models import Delivery
from billing.receivables.rules.questions import Question
from billing.receivables.selectors.ledger import balance
from billing.receivables.services import delivery
from billing.receivables.services.ledger import Part, check_record, entry_reverse, payment_record
from billing.receivables.services.payments import check_return, payment_correct
from tests.support import business
from tests.support.business import day
from tests.support.calls import saved
from tests.support.receivables import billed, load

WHOLE = {"": 100}
SPLIT = {"B-1": 60, "B-2": 40}


def key(account, shares=WHOLE, number="77", on="2026-03-01", **more):
    parts = [Part(account, D(amount), reference) for reference, amount in shares.items()]
    return check_record(day=day(on), amount=D(sum(shares.values())), parts=parts, check_number=number, **more)


def table(*rows, on="2026-03-01"):
    lines = (f"A-100,{on},{row}{',' * (4 - row.count(','))}" for row in rows)
    return "\n".join(["account,received,amount,check,reference,payment_id,confirmed", *lines])


@pytest.mark.parametrize(
    ("shares", "number", "rows"),
    [
        (WHOLE, "77", ["100,77"]),
        (WHOLE, "77", ["100,000077,B-1"]),
        (WHOLE, "77", ["100,77,,bank-1"]),
        (WHOLE, "77", ["100"]),
        (WHOLE, "", ["100,77"]),
        (WHOLE, "77", ["60,77,B-1", "40,77,B-2"]),
        ({"B-1": 100}, "77", ["100,,77"]),
        (SPLIT, "77", ["100,77"]),
        (SPLIT, "77", ["100"]),
        (SPLIT, "", ["100"]),
        (SPLIT, "77", ["60,77,B-1", "30,77,B-2", "10,77"]),
    ],
)
def test_a_keyed_check_is_recognized_in_a_table(account, shares, number, rows):
    key(account, shares, number)
    assert load("payments", table(*rows)) == f"0 added, 0 changed, {len(rows)} already there"
    assert balance(account) == -100


@pytest.mark.parametrize("shares", [WHOLE, SPLIT])
@pytest.mark.parametrize("rows", [["100,0077"], ["100"], ["60,77,B-1", "40,77,B-2"]])
def test_a_loaded_check_is_recognized_on_the_screen(account, shares, rows):
    load("payments", table(*rows))
    with pytest.raises(Refusal, match="already in the ledger"):
        key(account, shares)


def test_a_check_keyed_over_two_accounts_is_recognized_in_one_row(account):
    other = business.account(number="A-200", cic="0702")
    parts = [Part(account, D(60)), Part(other, D(40))]
    check_record(day=day("2026-03-01"), amount=D(100), parts=parts, check_number="77")
    assert load("payments", table("100,77")) == "0 added, 0 changed, 1 already there"


@pytest.mark.parametrize(
    "rows", [["250", "250"], ["250,1001", "250,1002"], ["250,ACH", "250,ACH"], ["250,77,B-1", "250,77,B-2"]]
)
def test_two_equal_payments_in_a_file_are_both_booked_once(account, rows):
    assert load("payments", table(*rows)) == "2 added, 0 changed, 0 already there"
    assert load("payments", table(*rows)) == "0 added, 0 changed, 2 already there"
    assert balance(account) == -500


def test_a_copy_of_a_file_adds_only_what_the_first_lacks(account):
    files = [saved(table("250"), "payments.csv"), saved(table("250", "250"), "payments (1).csv")]
    assert str(tables_load([files[0], *files])["payments"]) == "2 added, 0 changed, 2 already there"


@pytest.mark.parametrize(
    ("row", "on"),
    [
        ("100,77,,", "2026-03-02"),
        ("100,77,,bank-1", "2026-03-02"),
        ("110,77,,", "2026-03-01"),
        ("100,,,bank-1", "2026-03-01"),
    ],
)
def test_a_row_that_may_be_the_keyed_check_is_held_until_it_is_confirmed(account, row, on):
    key(account)
    with pytest.raises(
        Refusal, match=r"row 2, column \w+: Check 77 of 2026-03-01, \$100.00 on A-100, is already"
    ):
        load("payments", table(row, on=on))
    assert load("payments", table(f"{row},yes", on=on)).startswith("1 added")
    assert load("payments", table(f"{row},yes", on=on)).startswith("0 added")


def test_one_check_listed_twice_in_a_file_asks_first(account):
    with pytest.raises(Refusal, match="row 3, column check"):
        load("payments", table("100,77", "100,77"))


def test_a_returned_check_may_be_presented_again_and_a_word_is_no_number(account):
    [returned] = key(account)
    check_return(payment=returned, day=day("2026-03-03"), reason="No funds")
    assert load("payments", table("100,77,B-1")).startswith("0 added")
    assert load("payments", table("100,77", "5,ACH", on="2026-03-09")).startswith("2 added")
    assert load("payments", table("5,ACH", on="2026-04-09")).startswith("1 added")


@pytest.mark.parametrize("payment_id", ["", "bank-1"])
def test_a_corrected_payment_is_not_loaded_again_as_it_was_or_as_it_is(account, payment_id):
    load("payments", table(f"100,77,,{payment_id}"))
    payment_correct(payment=account.entries.get(), day=day("2026-03-02"), amount=D(10), reason="Mistyped")
    load("payments", table(f"100,77,,{payment_id}"))
    load("payments", table(f"10,77,,{payment_id}", on="2026-03-02"))
    assert balance(account) == -10


def test_a_payment_reversed_as_a_mistake_makes_way_for_the_right_row(account):
    [wrong] = key(account)
    entry_reverse(entry=wrong, day=wrong.entry_date, reason="Wrong bill", is_returned=False)
    assert load("payments", table("100,77,B-1")).startswith("1 added")


def test_a_program_may_send_a_check_part_by_part_but_not_one_that_was_keyed(account):
    def send(number, amount, reference):
        payment_record(
            account=account, day=day("2026-03-01"), amount=D(amount), reference=reference, check_number=number
        )

    key(account)
    for amount, reference in [(50, "B-1"), (50, "B-2"), (7, "")]:
        send("78", amount, reference)
    for again in [("77", 60, "B-1"), ("78", 50, "B-2"), ("78", 107, "")]:
        with pytest.raises(Question):
            send(*again)
    assert balance(account) == -207


@pytest.fixture
def invoice(account):
    return billed(account, "2026-02-10", "10.00").invoice


@pytest.fixture
def send_run(admin_client, jobs):
    def send():
        with jobs():
            admin_client.post(link("receivables_delivery_send_run", "2026-02-10"))
        return Job.objects.order_by("pk").last().message

    return send


def test_two_people_who_saw_the_same_page_send_one_copy(invoice, admin_client, mailoutbox):
    address = link("receivables_delivery_send", invoice.pk)
    admin_client.post(address)
    assert "It has already gone out." in admin_client.post(address, follow=True).text
    assert len(mailoutbox) == 1
    seen = {"again_after": Delivery.objects.get().pk}
    for _ in range(2):
        admin_client.post(address, seen)
    assert len(mailoutbox) == 2


def test_a_job_passes_over_an_invoice_that_is_on_its_way(invoice, send_run, monkeypatch):
    mails = []

    def slow_server(**mail):
        mails.append(mail)
        if len(mails) == 1:
            assert send_run().startswith("0 invoices sent.")

    monkeypatch.setattr(delivery, "mail_send", slow_server)
    assert delivery.invoice_send(invoice=invoice).error == ""
    assert len(mails) == 1


def test_mail_that_may_have_left_before_a_crash_waits_for_a_person(
    invoice, send_run, monkeypatch, mailoutbox
):
    def crash(**_):
        raise SystemExit

    with monkeypatch.context() as dying:
        dying.setattr(delivery, "mail_send", crash)
        with pytest.raises(SystemExit):
            delivery.invoice_send(invoice=invoice)
    assert "The mail may have gone out." in send_run()
    assert not mailoutbox
    delivery.invoice_send(invoice=invoice, again_after=Delivery.objects.get().pk)
    assert len(mailoutbox) == 1
