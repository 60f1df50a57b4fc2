"""A returned check that is banked again is new money, in whichever order the office learns of it."""

from decimal import Decimal as D

import pytest

from accesstariff.core.values.errors import Refusal
from billing.bank.models import Credit, ReturnedItem
from billing.bank.selectors.credits import returnable
from billing.bank.selectors.deposits import daily_deposits
from billing.bank.services.credits import (
    credit_assign,
    credit_mark_recorded,
    credit_reopen,
    credit_return,
    return_decide,
)
from billing.bank.services.files import file_back_out
from billing.receivables.selectors.ledger import balance, payments
from billing.receivables.services.ledger import Part, payment_record
from billing.receivables.services.payments import check_return
from tests.support.bank import bai2, imported, posted
from tests.support.business import day

FIRST = "2026-03-05,1000,1001,WEISER-000001"
RETURN = "2026-03-09,-1000,1001,WEISER-000001"
AGAIN = "2026-03-12,1000,1001,WEISER-000001"


def lockbox(*rows):
    return imported("\n".join(["received,amount,check,invoice", *rows]))


def credit_of(received):
    return Credit.objects.get(received_date=received)


def deposits(**options):
    return {row.day.day: row.total for row in daily_deposits(day("2026-03-01"), day("2026-03-31"), **options)}


def return_the_payment(on="2026-03-09"):
    check_return(payment=payments().get(), day=day(on), reason="No funds")


def assert_waits_and_then_pays(account, is_return_dated_late=False):
    again = credit_of("2026-03-12")
    assert (again.status, posted("cash"), posted("unidentified")) == ("unidentified", 1000, -1000)
    assert balance(account) == 1000
    parts = [Part(account, D(1000), "WEISER-000001")]
    credit_assign(credit=again, parts=parts, confirmed=is_return_dated_late)
    assert (balance(account), posted("cash"), posted("unidentified")) == (0, 1000, 0)


def test_after_its_return_is_decided(account):
    lockbox(FIRST)
    return_the_payment()
    assert lockbox(AGAIN) == (0, 1, 0)
    assert_waits_and_then_pays(account)


@pytest.mark.parametrize(
    "decide",
    [
        lambda: return_decide(item=ReturnedItem.objects.get(), credit=credit_of("2026-03-05")),
        lambda: credit_return(credit=credit_of("2026-03-05"), day=day("2026-03-09"), reason="No funds"),
        return_the_payment,
    ],
    ids=["on the item", "on the credit", "on the payment"],
)
def test_before_its_return_is_decided(account, decide):
    lockbox(FIRST)
    assert lockbox(RETURN, AGAIN) == (0, 0, 1)
    decide()
    assert "presented again" in credit_of("2026-03-12").note
    assert_waits_and_then_pays(account)


@pytest.mark.parametrize("rows", [(RETURN, AGAIN), (AGAIN,)], ids=["the bank's item", "no item"])
def test_a_return_that_is_dated_when_the_clerk_heard(account, rows):
    lockbox(FIRST)
    lockbox(*rows)
    return_the_payment(on="2026-03-20")
    assert_waits_and_then_pays(account, is_return_dated_late=True)


@pytest.mark.parametrize("returned", ["2026-03-09", "2026-03-20"])
def test_when_the_first_was_only_keyed(account, returned):
    keyed = payment_record(account=account, day=day("2026-03-05"), amount=D(1000), check_number="1001")
    assert lockbox(RETURN, AGAIN) == (0, 0, 1)
    assert list(returnable(ReturnedItem.objects.get())[1]) == [keyed]
    with pytest.raises(Refusal, match="took this sum back on 2026-03-09, before this credit came"):
        credit_return(credit=credit_of("2026-03-12"), day=day("2026-03-20"), reason="No funds")
    return_the_payment(on=returned)
    assert_waits_and_then_pays(account, is_return_dated_late=returned == "2026-03-20")


def test_when_the_second_is_imported_first(account):
    lockbox(AGAIN)
    assert lockbox(FIRST, RETURN) == (0, 0, 1)
    return_decide(item=ReturnedItem.objects.get(), credit=credit_of("2026-03-05"))
    assert (balance(account), posted("cash"), posted("unidentified")) == (0, 1000, 0)
    assert deposits() == {5: 1000, 12: 1000}


def test_two_reports_of_the_second_are_one_credit(account):
    lockbox(FIRST)
    lockbox(AGAIN)
    assert imported(bai2((116, "1000", "Z,R2,1001,WEISER-000001"), on="260313")) == (0, 0, 1)
    return_the_payment()
    assert deposits() == {5: 1000, 12: 1000}
    assert_waits_and_then_pays(account)


@pytest.mark.parametrize(
    ("on", "rows"),
    [("260305", ()), ("260306", ()), ("260308", (RETURN,))],
    ids=["that day", "next day", "before the item"],
)
def test_another_report_of_the_first_stays_a_duplicate(account, on, rows):
    lockbox(FIRST, *rows)
    assert imported(bai2((116, "1000", "Z,R1,1001,WEISER-000001"), on=on)) == (0, 0, 1)
    return_the_payment(on="2026-03-20")
    assert (posted("cash"), posted("unidentified"), deposits()) == (0, 0, {5: 1000})


def test_undoing_a_return_leaves_the_days_deposit_as_the_bank_has_it(account):
    lockbox(FIRST)
    return_the_payment()
    credit_reopen(credit=credit_of("2026-03-05"), reason="It was another")
    credit_assign(credit=credit_of("2026-03-05"), parts=[Part(account, D(1000))])
    assert (balance(account), deposits(), deposits(carrier=account.carrier)) == (0, {5: 1000}, {5: 1000})
    file_back_out(file=credit_of("2026-03-05").file, reason="Wrong file")
    assert (balance(account), deposits()) == (1000, {})


def test_what_came_after_a_return_is_not_the_money_that_went_back(account, admin_client):
    lockbox(FIRST)
    return_the_payment()
    lockbox(AGAIN)
    first, again = credit_of("2026-03-05"), credit_of("2026-03-12")
    with pytest.raises(Refusal, match="came after that was returned"):
        credit_mark_recorded(credit=again, same_as=first)
    page = admin_client.get(again.get_absolute_url()).text
    assert "returned on 2026-03-09" in page
    assert "It is the same money" not in page
    assert again.get_absolute_url() in admin_client.get(first.get_absolute_url()).text


@pytest.mark.parametrize("was_keyed", [False, True])
def test_the_home_page_lists_one_that_an_earlier_release_dropped(account, admin_client, was_keyed):
    lockbox(FIRST)
    return_the_payment()
    lockbox(AGAIN)
    assert "presented again" not in admin_client.get("/", follow=True).text
    as_dropped = (
        {"status": "returned", "returned_date": "2026-03-09"}
        if was_keyed
        else {"status": "duplicate", "same_as": credit_of("2026-03-05")}
    )
    Credit.objects.filter(received_date="2026-03-12").update(**as_dropped)
    assert "presented again" in admin_client.get("/", follow=True).text
    credit_reopen(credit=credit_of("2026-03-12"), reason="It cleared")
    assert "presented again" not in admin_client.get("/", follow=True).text
    assert_waits_and_then_pays(account)
