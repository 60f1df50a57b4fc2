"""Tables and credits that look plain, and are not."""

import pytest

from accesstariff.core.values.errors import Refusal
from billing.bank.models import Credit
from billing.bank.readers.files import UnknownColumns
from billing.bank.services.files import remittance_import
from billing.receivables.models import Entry, Kind
from carriers.accounts.models import Account
from carriers.directory.models import Customer
from tests.support.billing import load_tables
from tests.support.calls import saved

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
