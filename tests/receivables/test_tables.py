from datetime import date
from decimal import Decimal as D

import pytest

from accesstariff.core.links import link
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.periods import Period
from billing.receivables.models import Entry, LedgerAccount
from billing.receivables.selectors.ledger import balance
from billing.receivables.selectors.position import position
from billing.receivables.services.ledger import entry_reverse
from billing.receivables.services.switching import first_number_set
from billing.reports.selectors.journal import account_totals, journal_lines
from billing.runs.services import account_bill
from tests.support.receivables import charge, load, run_through

OPENING = """account,kind,reference,date,due,amount
A-100,dispute,9002,2026-01-10,,300.00
A-100,invoice,9001,2025-11-10,2025-12-10,1000.00
A-100,late-charge,9002,2026-01-10,,15.40
A-100,invoice,9002,2026-01-10,,800.00
A-100,credit,9002,2026-01-10,,100.00
A-100,deposit,,2025-06-01,,2000.00
"""
PAYMENTS = "account,received,amount,reference,payment_id\n"


def test_opening_items_age_and_take_payments_but_are_not_revenue(account):
    assert load("opening_items", OPENING) == "6 added, 0 changed, 0 already there"
    assert load("opening_items", OPENING) == "0 added, 0 changed, 6 already there"
    assert {age: x for age, x in position(account, date(2026, 1, 20)).aging.items() if x} == {
        "Not yet due": D("415.40"),
        "31 to 60": 1000,
        "In dispute": 300,
        "Balance": D("1715.40"),
    }
    journal = account_totals(journal_lines(Period(date(2025, 1, 1), date(2026, 2, 1))))
    assert {row.account: row.debit - row.credit for row in journal} == {
        LedgerAccount.RECEIVABLE: D("1715.40"),
        LedgerAccount.DEPOSITS: -2000,
        LedgerAccount.OPENING: D("284.60"),
    }

    load("payments", f"{PAYMENTS}A-100,2026-01-20,1000.00,9001,\n")
    first_number_set(carrier=account.carrier, number=9003)
    [first] = run_through(account, "2026-02-10")
    # The old system charged interest through the start, which leaves ten days.
    assert (first.number, first.late_charges, first.amount_due) == ("WEISER-009003", D("4.94"), D("720.34"))
    with pytest.raises(Refusal, match="Next is WEISER-009004"):
        first_number_set(carrier=account.carrier, number=1)


def test_a_reversed_opening_invoice_takes_its_late_charges_with_it(account):
    load("opening_items", "account,kind,reference,date,amount\nA-100,invoice,1,2025-11-10,1000\n")
    run_through(account, "2026-02-10")
    entry_reverse(entry=Entry.objects.get(reference="1"), day=date(2026, 2, 11), reason="Paid long ago")
    assert [invoice.late_charges for invoice in run_through(account, "2026-03-10")] == [D("-15.40")]
    assert balance(account) == 0


def test_bad_opening_items_are_refused_by_row_and_column(account):
    rows = {
        "A-100,invoice,,2026-01-10,,5": "reference: A value is needed",
        "A-100,invoice,7,2026-01-11,,5": "date: Bills after the account's start",
        "A-100,invoice,7,2026-01-10,2026-01-09,5": "due: The due date is before",
        "A-100,credit,,2026-01-10,,-5": "amount: The amount must be above zero",
        "A-100,invoice,9001,2025-11-10,2025-12-10,999": "amount: Opening invoice 9001 of",
        "A-100,dispute,404,2026-01-10,,5": "reference: A-100 has no invoice",
        "A-100,dispute,9001,2026-01-10,,1001": "amount: Opening invoice 9001 has only $1,000.00",
    }
    with pytest.raises(Refusal) as refusal:
        load("opening_items", OPENING + "\n".join(rows))
    for number, cause in enumerate(rows.values(), 8):
        assert f"row {number}, column {cause}" in str(refusal.value)
    assert not Entry.objects.exists()


def test_a_payment_loads_once_even_after_it_was_returned(account):
    rows = f"{PAYMENTS}A-100,2026-03-01,5,,a\nA-100,2026-03-01,5,,b\nA-100,2026-03-01,7,X,\n"
    load("payments", rows)
    entry_reverse(entry=Entry.objects.get(reference="X"), day=date(2026, 3, 5), reason="Returned")
    assert load("payments", rows) == "0 added, 0 changed, 3 already there"
    with pytest.raises(Refusal, match=r"row 2, column amount: .* cannot change"):
        load("payments", f"{PAYMENTS}A-100,2026-03-01,6,,a\n")
    assert balance(account) == -10


def test_a_parallel_run_sets_drafts_against_the_old_totals(account, admin_client):
    charge(account, "2026-01-20", "100.00")
    load("taxes", "account,name,percent,effective\nA-100,Fee,2%,2026-01-01\n")
    account_bill(account=account, day=date(2026, 2, 10))
    load("old_totals", "account,bill_date,total\nA-100,2026-02-10,102.25\nA-100,2026-03-10,1\n")
    text = admin_client.get(link("receivables_oldtotal_changelist")).text
    assert all(words in text for words in ("$102.00", "-$0.25", "Differs", "Not drafted"))


@pytest.mark.parametrize("spellings", [("1041", "1041.0"), ("1041.0", "001041")])
def test_a_check_is_known_when_a_spreadsheet_gave_its_number_a_decimal(account, spellings):
    for number in spellings:
        load("payments", f"account,received,amount,check\nA-100,2026-03-02,50,{number}")
    assert account.entries.count() == 1
    with pytest.raises(Refusal, match="may be the same money"):
        load("payments", f"account,received,amount,check\nA-100,2026-03-09,50,{spellings[1]}")
