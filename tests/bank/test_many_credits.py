"""Among many credits of one amount, each costs the same, and none of their twins is missed."""

from datetime import date, timedelta
from random import Random

import pytest
from django.db import connection, transaction

from billing.bank.rules.sameness import KEYED, Report, likeness
from billing.bank.rules.shelves import Shelf
from billing.receivables.selectors.ledger import payments
from tests.support.bank import bai2, imported, nacha
from tests.support.costs import assert_grows_linearly, work_done
from tests.support.receivables import load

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
