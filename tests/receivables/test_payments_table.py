import pytest

from accesstariff.core.values.errors import Refusal
from billing.receivables.selectors.ledger import balance, payments
from tests.support import business
from tests.support.receivables import billed, load

ADDED = "2 added, 0 changed, 0 already there"
KNOWN = "0 added, 0 changed, 2 already there"


@pytest.mark.parametrize(
    "table",
    [
        "account,received,amount\nA-100,2026-02-20,250.00\nA-100,2026-02-20,250.00",
        "account,received,amount,check\nA-100,2026-02-20,250.00,1001\nA-100,2026-02-20,250.00,1002",
        "invoice,received,amount,Check Number\nweiser-000001,2/20/26,250,1\nWEISER-000001,2/20/26,250,2",
    ],
    ids=["twins", "two checks", "by invoice"],
)
def test_rows_that_look_alike_are_two_payments_and_load_once(account, table):
    billed(account, "2026-02-10", "1000")
    assert [load("payments", table), load("payments", table)] == [ADDED, KNOWN]
    assert balance(account) == 500


def test_an_invoice_stands_for_its_account_and_must_be_its_own(account):
    billed(account, "2026-02-10", "1000")
    business.account("ctc", "A-200", cic="0702")
    head = "account,invoice,received,amount\n"
    for row, cause in [
        (",WEISER-000009", "There is no invoice “WEISER-000009”"),
        ("A-200,WEISER-000001", "WEISER-000001 is an invoice of A-100, not of A-200"),
        ("A-100,WEISER-000009", "A-100 has no invoice “WEISER-000009”"),
    ]:
        with pytest.raises(Refusal, match=f"row 2, column invoice: {cause}"):
            load("payments", f"{head}{row},2026-02-20,5")
    load("payments", f"{head},WEISER-000001,2026-02-20,5")
    assert payments().values_list("account__number", "reference").get() == ("A-100", "WEISER-000001")
