"""Each decision about the bank's money can be taken back, and the journal follows."""

from decimal import Decimal as D

import pytest

from accesstariff.core.values.errors import Refusal
from billing.bank.models import BankFile, Credit, ReturnedItem
from billing.bank.selectors.deposits import daily_deposits
from billing.bank.services.credits import credit_assign, credit_disown, credit_reopen, return_decide
from billing.bank.services.deposits import deposit_tick
from billing.bank.services.files import file_back_out
from billing.receivables.selectors.ledger import balance, payments
from billing.receivables.services.ledger import Part, entry_reverse
from billing.receivables.services.payments import check_return, payment_correct
from tests.support import business
from tests.support.bank import bai2, imported, nacha, posted
from tests.support.business import day
from tests.support.receivables import pay, run_through

ACH = nacha((22, "1000", "WEISER-000001"))
NAMELESS = nacha((22, "1000", ""))
MARCH_5 = day("2026-03-05")


def credit():
    return Credit.objects.latest("pk")


def books():
    return posted("cash"), posted("unidentified")


def test_cash_identified_after_billing_takes_its_late_charges_back(account):
    imported(NAMELESS)
    charged = sum(invoice.late_charges for invoice in run_through(account, "2026-04-10"))
    assert charged > 0
    credit_assign(credit=credit(), parts=[Part(account, D(1000), "WEISER-000001")])
    assert run_through(account, "2026-05-10")[-1].late_charges == -charged
    assert (balance(account), books()) == (0, (1000, 0))


def test_a_wrong_assignment_is_undone_and_made_again(account, second):
    imported(NAMELESS)
    stale = credit()
    credit_assign(credit=credit(), parts=[Part(second, D(1000))])
    with pytest.raises(Refusal, match="marked “Applied”"):
        credit_assign(credit=stale, parts=[Part(account, D(1000))])
    credit_reopen(credit=credit(), reason="Wrong account")
    assert (balance(second), books()) == (400, (1000, -1000))
    credit_assign(credit=credit(), parts=[Part(account, D(600))])
    with pytest.raises(Refusal, match=r"\$400.00 is unassigned"):
        credit_assign(credit=credit(), parts=[Part(account, D(401))])
    assert (balance(account), books()) == (400, (1000, -400))
    assert imported(NAMELESS) == (0, 0, 1)


def test_not_ours_leaves_the_journal_and_can_come_back(account):
    imported(NAMELESS)
    credit_assign(credit=credit(), parts=[Part(account, D(600))])
    credit_disown(credit=credit(), reason="Rent for the tower")
    assert books() == (600, 0)
    credit_reopen(credit=credit(), reason="It was ours")
    assert (balance(account), books()) == (400, (1000, -400))


def test_a_credit_follows_its_payment_in_the_ledger(account, second):
    imported(ACH)
    moved = payment_correct(
        payment=payments().get(), account=second, reference="", amount=D(900), reason="Slip"
    )
    assert (credit().unassigned, books()) == (100, (1000, -100))
    entry_reverse(entry=moved, day=MARCH_5, reason="Slip", is_returned=False)
    assert (credit().status, books()) == ("unidentified", (1000, -1000))
    credit_assign(credit=credit(), parts=[Part(account, D(700))])
    check_return(payment=payments().get(), day=day("2026-04-02"), reason="No funds")
    assert (credit().status, books(), posted("cash", last="2026-03-31")) == ("returned", (0, 0), 1000)


def test_a_file_for_the_wrong_carrier_pays_nothing_and_is_backed_out(account, affiliate):
    assert imported(ACH, carrier=affiliate.carrier) == (0, 1, 0)
    assert "another carrier" in credit().note
    with pytest.raises(Refusal, match=r"imported for Custer Telephone.*back it out first"):
        imported(ACH, carrier=account.carrier)
    file_back_out(file=BankFile.objects.get(), reason="Wrong carrier")
    assert books() == (0, 0)
    assert imported(ACH, carrier=account.carrier) == (1, 0, 0)
    assert posted("cash", carrier=account.carrier) == 1000


def test_backing_out_leaves_what_was_keyed_and_what_other_files_report(account, second):
    pay(second, "2026-03-05", "400", "WEISER-000002")
    imported(nacha((22, "1000", "WEISER-000001"), (22, "400", "WEISER-000002")), "first.ach")
    for name, extra in (("second.bai", "1"), ("third.bai", "2")):
        assert imported(bai2((142, "1000", "Z,R1,,WEISER-000001"), (475, extra, "Z/")), name) == (0, 0, 1)
    for name, owed in (("first.ach", 0), ("second.bai", 0), ("third.bai", 1000)):
        file_back_out(file=BankFile.objects.get(name=name), reason="Trying")
        assert (balance(account), balance(second), books()) == (owed, 0, (1400 - owed, 0))


@pytest.mark.parametrize("original", [ACH, NAMELESS], ids=["applied", "unidentified"])
@pytest.mark.parametrize(
    "debit",
    [bai2((555, "1000", "Z,R2,,/"), on="260402"), nacha((27, "1000", ""), on="260402", purpose="REVERSAL")],
    ids=["bai2", "nacha"],
)
def test_what_the_bank_takes_back_is_reversed_once_staff_say_which(account, original, debit):
    imported(original)
    for text in (debit, debit + "\n"):
        assert imported(text) == (0, 0, 0)
    assert posted("cash") == 1000
    return_decide(item=ReturnedItem.objects.get(), credit=credit())
    assert (balance(account), books(), posted("cash", last="2026-03-31")) == (1000, (0, 0), 1000)
    credit_reopen(credit=credit(), reason="It was another")
    assert (ReturnedItem.objects.get().is_open, books()) == (True, (1000, -1000))


def test_a_days_deposit_counts_each_sum_once_and_its_tick_lapses(account, second):
    pay(second, "2026-03-05", "400", "WEISER-000002")
    pay(second, "2026-03-05", "11")
    imported(ACH)
    details = [("1000", "WEISER-000001"), ("400", "WEISER-000002"), ("20", ""), ("3", "INTEREST")]
    imported(bai2(*[(142, amount, f"Z,,,{text}/") for amount, text in details]))
    credit_disown(credit=credit(), reason="Interest")
    (row,) = daily_deposits(MARCH_5, MARCH_5)
    assert (row.count, row.applied, row.unidentified, row.not_ours, row.keyed) == (5, 1400, 20, 3, 11)
    assert daily_deposits(MARCH_5, MARCH_5, carrier=account.carrier)[0].total == 1434
    with pytest.raises(Refusal, match=r"comes to \$1,434.00, not \$1,400.00"):
        deposit_tick(day=MARCH_5, total=D("1400.00"))
    deposit_tick(day=MARCH_5, total=D(1434))
    assert daily_deposits(MARCH_5, MARCH_5)[0].is_ticked
    pay(account, "2026-03-05", "1")
    assert not daily_deposits(MARCH_5, MARCH_5)[0].is_ticked


def test_a_clerk_of_one_carrier_cannot_pay_another(account, affiliate):
    clerk = business.staff("clerk", carriers=[affiliate.carrier])
    assert imported(ACH, user=clerk) == (0, 1, 0)
    assert BankFile.objects.get().carrier == affiliate.carrier
    assert posted("unidentified", user=business.staff("other", carriers=[account.carrier])) == 0
