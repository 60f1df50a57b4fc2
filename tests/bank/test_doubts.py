"""Tables and credits that look plain, and are not."""

import pytest

from accesstariff.core.values.errors import Refusal
from billing.bank.models import Credit
from billing.bank.readers.files import UnknownColumns
from billing.bank.services.credits import credit_assign
from billing.bank.services.files import remittance_import
from billing.receivables.models import Entry, Kind
from billing.receivables.rules.questions import Question
from billing.receivables.services.ledger import Part
from carriers.accounts.models import Account
from carriers.directory.models import Customer
from tests.support.bank import bai2, imported
from tests.support.billing import load_tables
from tests.support.calls import saved
from tests.support.receivables import pay

HEADER = "Received,Check,Payer,Account,Invoice,Amount"


def lockbox(*rows, header=HEADER):
    return remittance_import(paths=[saved("\n".join([header, *rows]), "lockbox.csv")]).counts


def paid():
    return sorted(Entry.objects.standing().filter(kind=Kind.PAYMENT).values_list("amount", flat=True))


@pytest.mark.parametrize(("heading", "cell"), [("Debit/Credit", "Debit"), ("CCY", "CAD"), ("claim", "C-1")])
def test_a_table_with_a_column_that_we_do_not_know_needs_a_mapping(account, heading, cell):
    with pytest.raises(UnknownColumns):
        lockbox(f"3/2/2026,WEISER-000001,400,{cell}", header=f"received,invoice,amount,{heading}")


@pytest.mark.parametrize("label", ["2 items", "Total checks"])
def test_a_count_of_checks_is_a_control_total(account, label):
    rows = ["3/2/2026,1,Juniper,,WEISER-000001,69", "3/2/2026,2,Juniper,,WEISER-000001,70"]
    with pytest.raises(Refusal, match="control totals do not agree"):
        lockbox(*rows, f"3/2/2026,,{label},,,140")
    assert lockbox(*rows, f"3/2/2026,,{label},,,139") == {"applied": 2}


@pytest.mark.parametrize(
    ("row", "why"),
    [
        ("3/2/2026,7001,Juniper,,WEISER-000001,16", "same check, with another amount"),
        ("3/2/2016,7002,Juniper,,WEISER-000001,16", "date may be mistyped"),
        ("3/2/2026,7002,Basalt,A-200,WEISER-000001,16", "an invoice of another customer"),
    ],
)
def test_a_doubtful_credit_waits(second, row, why):
    Account.objects.filter(pk=second.pk).update(customer=Customer.objects.create(name="Basalt Toll"))
    lockbox("3/2/2026,7001,Juniper,,WEISER-000001,61")
    assert lockbox(row) == {"unidentified": 1}
    assert (why in Credit.objects.get(amount=16).note, paid()) == (True, [61])


@pytest.mark.parametrize("invoices", [("WEISER-000001", "WEISER-000002"), ("", "")])
def test_keying_the_parts_of_a_credit_asks_first(second, invoices):
    lockbox(
        *(f"3/2/2026,7001,,,{invoice},{amount}" for invoice, amount in zip(invoices, (41, 56), strict=True))
    )
    before = paid()
    with pytest.raises(Refusal, match="may be the same money"):
        load_tables(
            payments="invoice,received,amount\nWEISER-000001,2026-03-01,41\nWEISER-000002,2026-03-01,56"
        )
    assert paid() == before


def assign_latest(account):
    credit = Credit.objects.latest("pk")
    credit_assign(credit=credit, parts=[Part(account, credit.amount)])


def test_a_check_is_known_by_the_credit_that_was_matched_to_a_payment_with_no_number(account):
    pay(account, "2026-03-02", "61", "WEISER-000001")
    assert lockbox("3/2/2026,7001,Juniper Toll,,WEISER-000001,61") == {"duplicates": 1}
    assert lockbox("3/2/2026,7001,Juniper Tl,,,61") == {"unidentified": 1}
    with pytest.raises(Question, match=r"Check 7001 of this customer has already paid \$61.00 on 2026-03-02"):
        assign_latest(account)


@pytest.mark.parametrize(
    ("row", "outcome", "amounts"),
    [
        ("3/12/2026,7001,Juniper,,WEISER-000001,61", "duplicates", [61]),
        ("3/12/2026,7001,Juniper,,WEISER-000001,16", "unidentified", [61]),
        ("3/5/2026,7002,Juniper,,WEISER-000001,61", "applied", [61, 61]),
    ],
    ids=["the same check", "another amount", "another check"],
)
def test_a_statements_credit_has_the_number_that_the_lockbox_gave_it(account, row, outcome, amounts):
    imported(bai2((175, "61", "Z,R1,,WEISER-000001")))
    assert lockbox("3/5/2026,7001,Juniper,,WEISER-000001,61") == {"duplicates": 1}
    assert (lockbox(row), paid()) == ({outcome: 1}, amounts)


@pytest.mark.parametrize("invoice", ["WEISER-000001", ""])
def test_one_check_under_two_spellings_in_one_file_pays_once(account, invoice):
    rows = ["3/2/2026,7001,Juniper,,WEISER-000001,61", f"3/2/2026,7001,Juniper Inc,,{invoice},61"]
    assert (lockbox(*rows), paid()) == ({"applied": 1, "unidentified": 1}, [61])
    with pytest.raises(Question, match="may be the same check"):
        assign_latest(account)


def test_one_check_may_pay_two_accounts_the_same(second):
    rows = ["3/2/2026,7001,,A-100,WEISER-000001,61", "3/2/2026,7001,,A-200,WEISER-000002,61"]
    assert (lockbox(*rows), paid()) == ({"applied": 2}, [61, 61])


@pytest.mark.parametrize("is_keyed_first", [True, False])
def test_keying_a_check_asks_first_if_only_the_bank_has_its_number(account, is_keyed_first):
    if is_keyed_first:
        pay(account, "2026-03-05", "61", "WEISER-000001")
    else:
        imported(bai2((175, "61", "Z,R1,,WEISER-000001")))
    assert lockbox("3/5/2026,007001,Juniper,,WEISER-000001,61") == {"duplicates": 1}
    with pytest.raises(Refusal, match="may be the same money"):
        load_tables(payments="account,received,amount,check\nA-100,2026-03-20,61,7001")
    load_tables(payments="account,received,amount,check\nA-100,2026-03-20,61,7002")
    assert paid() == [61, 61]
