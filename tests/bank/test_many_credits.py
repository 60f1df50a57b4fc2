"""Among many credits of one amount, each costs the same, and none of their twins is missed."""

from datetime import date, timedelta
from decimal import Decimal
from hashlib import sha256
from random import Random

import pytest
from django.db import connection, transaction

from billing.bank.models import Credit
from billing.bank.rules.sameness import KEYED, Report, likeness
from billing.bank.rules.shelves import Shelf
from billing.bank.rules.statements import Movement
from billing.bank.selectors.twins import twins
from billing.bank.services.credits import credit_assign
from billing.receivables.rules.questions import Question
from billing.receivables.selectors.ledger import payments
from billing.receivables.services.ledger import Part, entries_reverse, payment_record
from tests.support.bank import bai2, imported, nacha
from tests.support.costs import assert_grows_linearly, work_done
from tests.support.receivables import load, pay

DAY = date(2026, 3, 5)
OLD = [f"OLD-{n}" for n in range(12)]


def made_up(dice, day):
    pick = dice.choice
    numbers = ["", "", "1234567", "001234567", "7654321", "12"]
    kind = pick(["bai2", "nacha", "lockbox", KEYED])
    of_a_bank = {
        "reference": pick(numbers),
        "bank_account": pick(["", "1", "2"]),
        "method": pick(["", "ach", "check"]),
        "payer": pick(["", "Elm", "Juniper", "JUNIPER LD"]),
    }
    return Report(
        format=kind,
        day=day,
        invoices=frozenset(pick(["", "", "A", "B", "AB"])),
        customers=frozenset(pick([[], [], [1], [2], [1, 2]])),
        check_number=pick(numbers),
        text=pick(["", "from juniper", "elm 1234567", "7654321"]),
        **({} if kind == KEYED else of_a_bank),
    )


def test_a_shelf_finds_what_comparing_with_each_report_does():
    dice = Random(1)
    reports = [made_up(dice, DAY) for _ in range(100)]
    shelf = Shelf(reports.__getitem__)
    for key in range(100):
        shelf.add(key)
    for _ in range(150):
        own = made_up(dice, DAY + timedelta(dice.choice([0, 0, 1, 2, 5, 6, 45])))
        alike = {key: like for key, other in enumerate(reports) if (like := likeness(own, other))}
        assert shelf.alike(own) == alike
        assert max(shelf.alike(own, most=10).values(), default=0) == max(alike.values(), default=0)


def lockbox(size, first, invoice="WEISER-000001"):
    rows = (f"2026-03-05,5,{first + n},{invoice}" for n in range(size))
    return imported("\n".join(["received,amount,check,invoice", *rows]), f"box{first}.csv")


def keyed(size, first):
    rows = (f"A-100,2026-03-05,5,{first + n},WEISER-000001" for n in range(size))
    load("payments", "\n".join(["account,received,amount,check,invoice", *rows]))


def statement(size, on="260305", text=""):
    details = [(142, "5", f"Z,{98765432_0000001 + n},,{text}") for n in range(size)]
    return imported(bai2(*details, on=on), f"{on}.bai")


def ach(size):
    return imported(nacha(*[(22, "5", f"RMR*IV*{number}**5.00\\") for number in OLD[:size]]), "a.ach")


def alike_in_every_word(size, more=0):
    return imported(bai2(*[(142, "5", "Z,,,WHO")] * (size + more)), f"{more}.bai")


# What came first, what comes then, and how many payments each row of them leaves.
CASES = {
    "other checks": (lambda n: lockbox(n, 1000), lambda n: lockbox(n, 2000), 2),
    "keyed already": (lambda n: keyed(n, 1000), lambda n: lockbox(n, 1000), 1),
    "keyed after the bank": (lambda n: lockbox(n, 1000), lambda n: keyed(n, 2000), 2),
    "advice for a statement": (statement, ach, 1),
    "the same words": (alike_in_every_word, lambda n: alike_in_every_word(n, more=1), 0),
    "two invoices each": (lambda n: None, lambda n: lockbox(n, 1000, "WEISER-000001 WEISER-000002"), 1),
}


@pytest.mark.skipif(connection.vendor != "sqlite", reason="counts SQLite's steps")
@pytest.mark.parametrize("case", CASES)
def test_twice_the_credits_take_twice_the_work(account, case):
    first, second, paid = CASES[case]
    bills = (f"A-100,invoice,2026-01-10,10,{number}" for number in ["WEISER-000002", *OLD])
    load("opening_items", "\n".join(["account,kind,date,amount,reference", *bills]))

    def work_for(size):
        with transaction.atomic():
            first(size)
            work = work_done(lambda: second(size))
            assert payments().count() == size * paid
            transaction.set_rollback(True)
        return work

    assert_grows_linearly(work_for, step=4)


@pytest.mark.parametrize("is_statement_first", [True, False])
@pytest.mark.parametrize("texts", [("", "WEISER-000001"), ("", "WEISER-000002"), ("WEISER-000001", "")])
def test_two_equal_transfers_and_their_statement_are_two_payments(account, second, texts, is_statement_first):
    files = [
        bai2(*[(142, "5", f"Z,,,JUNIPER LONG DIS {text}") for text in texts]),
        nacha((22, "5", "RMR*IV*WEISER-000001\\"), (22, "5", "RMR*IV*WEISER-000002\\")),
    ]
    imported(files[not is_statement_first], "first.txt")
    assert imported(files[is_statement_first], "second.txt") == (0, 0, 2)
    assert sorted(payments().values_list("reference", flat=True)) == ["WEISER-000001", "WEISER-000002"]


def test_a_returned_payment_does_not_hide_the_one_that_stands(account):
    returned = pay(account, "2026-03-05", "100", reference="WEISER-000001")
    entries_reverse(entries=[returned], day=DAY, reason="No funds", is_returned=True)
    payment_record(account=account, day=DAY, amount=Decimal(100), reference="WEISER-000001", confirmed=True)
    assert imported(nacha((22, "100", "RMR*IV*WEISER-000001**100.00\\"))) == (0, 0, 1)


@pytest.mark.parametrize(("keyed", "banked"), [("# 1234", "1234"), ("#001234", "1234"), ("1234", "1234.0")])
def test_a_check_with_another_amount_waits_however_its_number_is_spelled(account, keyed, banked):
    payment_record(account=account, day=DAY, amount=Decimal(950), check_number=keyed)
    assert imported(f"received,amount,check,invoice\n2026-03-06,905,{banked},WEISER-000001", "box.csv") == (
        0,
        1,
        0,
    )


def test_a_fingerprint_is_the_one_that_earlier_releases_stored():
    credit = Movement(1, DAY, Decimal("5.00"), text="INV WEISER-000001 AMT 5.0")
    assert credit.fingerprint == sha256(b"2026-03-05|5.00|||||INVWEISER000001AMT50").hexdigest()


@pytest.mark.parametrize(("payer", "is_twin"), [("Juniper Long Distance", True), ("JLD Inc", False)])
def test_a_check_that_two_files_give_under_two_names_is_not_assigned_twice_unasked(account, payer, is_twin):
    for name in ("JUNIPER LONG DIST", payer):
        imported(f"received,amount,check,payer\n2026-03-05,500,779,{name}", "box.csv")
    first, again = Credit.objects.order_by("pk")
    assert [twin.credit for twin in twins(again)] == [first] * is_twin
    parts = [Part(account, Decimal(500), "")]
    credit_assign(credit=first, parts=parts, confirmed=True)
    with pytest.raises(Question, match="Check 779 of this customer has already paid"):
        credit_assign(credit=again, parts=parts)
