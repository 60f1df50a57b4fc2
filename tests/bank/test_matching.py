from datetime import timedelta
from decimal import Decimal as D

import pytest
from django.core.management import CommandError
from django.utils import timezone

from accesstariff.core.values.errors import Refusal
from billing.bank.models import BankFile, Credit
from billing.bank.selectors.suggestions import suggestions
from billing.bank.selectors.twins import sums_like
from billing.bank.services.credits import credit_assign, credit_mark_recorded
from billing.bank.services.matching import expected_credits_match
from billing.receivables.rules.questions import Question
from billing.receivables.selectors.ledger import balance, payments
from billing.receivables.services.ledger import Part, check_record, payment_record
from tests.support.bank import bai2, imported, nacha, posted, x12
from tests.support.business import command, day
from tests.support.calls import saved
from tests.support.receivables import load, pay

ADVICE = "RMR*IV*WEISER-000001**1000.00\\"
ACH = nacha((22, "1000", ADVICE))


def paid():
    return sorted(payments().values_list("account__number", "reference", "amount"))


def test_the_command_applies_what_it_can_and_the_rest_waits_in_the_journal(account):
    path = saved(
        bai2((142, "1000", "Z,R1,,PAYS weiser-000001"), (195, "75.50", "Z,R2,,WHO"), (475, "9", "Z,R3,,/")),
        "a.bai",
    )
    first = command("import_remittance", path)
    assert first == {"applied": 1, "unidentified": 1, "duplicates": 0, "total": "1075.50", "notes": []}
    assert payments().get().entry_date == day("2026-03-05")
    again = command("import_remittance", path)
    assert [again[key] for key in ("applied", "unidentified", "duplicates", "total")] == [0, 0, 2, "1075.50"]
    assert (balance(account), BankFile.objects.count()) == (0, 1)
    for itemized in (False, True):
        assert posted("cash", itemized=itemized) == D("1075.50")
        assert posted("unidentified", itemized=itemized, carrier=account.carrier) == D("-75.50")


def test_one_refused_file_imports_none(account):
    with pytest.raises(CommandError, match=r"b\.bai, line 3: The currency is CAD"):
        command("import_remittance", saved(ACH, "a.ach"), saved(bai2(currency="CAD"), "b.bai"))
    assert not Credit.objects.exists()


@pytest.mark.parametrize(
    ("amount", "advice", "parts", "left"),
    [
        ("1300", x12("1300", "RMR*IV*WEISER-000001**900", "RMR*IV*WEISER-000002**400"), [900, 400], 0),
        ("1300", x12("1300", "RMR*IV*WEISER-000001**1000", "RMR*IV*OTHER-7**300"), [1000], 300),
        ("1400", "WEISER-000001 AND WEISER000002", [1000, 400], 0),
        ("1200", "WEISER-000001 WEISER-000002", [], 1200),
        ("900", x12("900", "RMR*IV*WEISER-000001**1000", "RMR*IV*WEISER-000002**-100"), [], 900),
        ("900", x12("900", "RMR*IV*WEISER-000001**1000", "RMR*IV*WEISER-000002**400"), [], 900),
        ("900", x12("1000", "RMR*IV*WEISER-000001**900"), [], 900),
        ("900", ADVICE, [900], 0),
        ("1100", "INVOICE WEISER-000001", [1100], 0),
    ],
    ids=range(9),
)
def test_a_credit_is_spread_only_as_far_as_the_payer_made_plain(second, amount, advice, parts, left):
    imported(nacha((22, amount, advice), sec="CTX"))
    assert [part[2] for part in paid()] == parts
    assert posted("unidentified") == -left
    assert posted("cash") == D(amount)


def test_an_old_systems_number_counts_only_where_it_is_called_an_invoice(account):
    load("opening_items", "account,kind,date,amount,reference\nA-100,invoice,2026-01-05,80,77123")
    assert imported(bai2((142, "5", "Z,R1,,ZIP 77123"), (142, "80", "Z,R2,,INV 77123"))) == (1, 1, 0)
    assert paid() == [("A-100", "77123", 80)]


def test_equal_credits_in_a_file_are_two_and_a_longer_file_adds_only_the_new(account):
    equal = (142, "250", "Z,,,WEISER-000001")
    assert imported(bai2(equal, equal)) == (2, 0, 0)
    assert imported(bai2(equal, equal, equal)) == (1, 0, 2)
    assert imported(bai2(equal, equal, equal, (142, "1", "Z,,,/"))) == (0, 1, 3)
    assert imported(bai2(equal, on="260306")) == (1, 0, 0)
    assert balance(account) == 0


def test_a_credit_that_the_bank_words_anew_is_still_known_by_its_reference(account):
    imported(bai2((142, "1000", "Z,REF9,,PENDING")))
    assert imported(bai2((142, "1000", "Z,REF9,,FOR WEISER-000001"), (142, "1000", "Z,REF10,,/"))) == (
        0,
        1,
        1,
    )
    assert (balance(account), posted("cash")) == (0, 2000)


def test_two_ach_files_of_a_day_may_use_one_trace_number(second):
    imported(nacha((22, "400", "WEISER-000001")))
    assert imported(nacha((22, "400", "WEISER-000002"))) == (1, 0, 0)


@pytest.mark.parametrize("text", ["TRACE 987654320000001", "WEISER-000001", "JUNIPER LONG DIS ACCESS"])
@pytest.mark.parametrize("order", [1, -1])
def test_the_same_money_in_bai2_and_nacha_is_paid_once(account, text, order):
    first, later = [bai2((142, "1000", f"Z,R1,,{text}")), ACH][::order]
    imported(first)
    assert imported(later) == (0, 0, 1)
    assert paid() == [("A-100", "WEISER-000001", 1000)]
    assert (posted("cash"), posted("unidentified")) == (1000, 0)


def test_money_that_may_be_the_same_waits_for_a_clerk(account):
    imported(bai2((142, "1000", "Z,R1,,ACH CREDIT")))
    assert imported(ACH) == (0, 1, 0)
    ach, statement = Credit.objects.all()
    with pytest.raises(Question, match="may be the same money"):
        credit_assign(credit=ach, parts=[Part(account, D(1000))])
    credit_mark_recorded(credit=ach, same_as=statement)
    assert (balance(account), posted("cash")) == (0, 1000)


def test_a_wire_is_not_taken_for_an_ach_credit(account):
    imported(bai2((195, "1000", "Z,R1,,/")))
    assert imported(ACH) == (1, 0, 0)


@pytest.mark.parametrize(
    ("on", "keyed", "counts"),
    [
        ("2026-03-04", {"reference": "WEISER-000001"}, (0, 0, 1)),
        ("2026-02-20", {"check_number": "987654320000001"}, (0, 0, 1)),
        ("2026-03-04", {}, (0, 1, 0)),
        ("2026-02-20", {"reference": "WEISER-000001"}, (0, 1, 0)),
        ("2026-02-20", {}, (1, 0, 0)),
    ],
)
def test_what_staff_keyed_is_not_paid_again(account, on, keyed, counts):
    payment_record(account=account, day=day(on), amount=D(1000), **keyed)
    assert imported(ACH) == counts
    assert payments().count() == 1 + counts[0]


def test_a_keyed_payment_stands_for_one_credit_only(account):
    pay(account, "2026-03-05", "500", "WEISER-000001")
    assert imported(nacha((22, "500", "WEISER-000001"), (22, "500", "WEISER-000001"))) == (1, 0, 1)
    assert balance(account) == 0


def test_a_check_that_was_keyed_in_parts_is_recognized(account, second):
    parts = [Part(account, D(1000)), Part(second, D(400))]
    check_record(day=day("2026-03-02"), amount=D(1400), parts=parts, check_number="1001")
    assert imported("received,amount,check,invoice\n2026-03-05,1400,0001001,WEISER-000001") == (0, 0, 1)
    assert posted("cash") == 1400


@pytest.mark.parametrize("text", [ACH, nacha((22, "1000", ""))], ids=["applied", "unidentified"])
def test_keying_what_the_bank_has_reported_asks_first(account, text):
    imported(text)
    with pytest.raises(Question, match="The bank reported this"):
        pay(account, "2026-03-06", "1000")


def test_a_statements_deposit_is_pointed_out_as_the_sum_of_the_lockbox(account):
    imported("received,amount,check\n2026-03-05,600,1\n2026-03-05,400,2", "box.csv")
    imported(bai2((115, "1000", "Z,R1,,/")))
    deposit = Credit.objects.get(amount=1000)
    assert sums_like(deposit, None) == ["The 2 credits of 2026-03-05 in box.csv add up to this amount."]
    credit_mark_recorded(credit=deposit, reason="The lockbox's total")
    assert posted("cash") == 1000


def test_suggestions_go_by_payer_and_amount(account, second):
    def suggested(amount, payer):
        imported(nacha((22, amount, ""), payer=payer, trace=Credit.objects.count() + 1))
        found = suggestions(Credit.objects.latest("pk"))
        return [([part.reference for part in each.parts], each.why) for each in found]

    by_name = "The payer has their name."
    assert suggested("400", "JUNIPER LONG DIS") == [
        (["WEISER-000002"], f"{by_name} The amount fits this invoice.")
    ]
    assert suggested("1400", "JUNIPER LLC")[0][0] == ["WEISER-000001", "WEISER-000002"]
    assert suggested("1000", "ACME PAYABLES") == [(["WEISER-000001"], "Only the amount fits this invoice.")]
    assert suggested("7", "ACME PAYABLES") == []
    assert not payments().exists()
    credit_assign(credit=Credit.objects.latest("pk"), parts=[Part(account, D(7))])
    assert suggested("8", "ACME PAYABLES") == [([], "This payer has paid for them before.")]


def test_a_credit_sent_ahead_is_applied_on_its_day(account, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_: day("2026-03-04"))
    assert imported(ACH) == (0, 1, 0)
    assert (expected_credits_match(day=day("2026-03-04")), posted("cash")) == (0, 0)
    monkeypatch.undo()
    assert expected_credits_match(day=day("2026-03-05")) == 1
    assert balance(account) == 0
    with pytest.raises(Refusal, match="has not come yet"):
        imported(nacha((22, "1", ""), on=f"{timezone.localdate() + timedelta(30):%y%m%d}"))


@pytest.mark.parametrize(
    "text",
    [
        bai2((257, "1000", "Z,,,WEISER-000001")),
        bai2((142, "1000", "Z,,,WEISER-000001"), status=3),
        nacha((21, "1000", ADVICE)),
        nacha((22, "1000", ADVICE), purpose="REVERSAL"),
    ],
    ids=range(4),
)
def test_a_return_or_a_correction_is_never_applied_unseen(account, text):
    assert imported(text) == (0, 1, 0)


def test_a_shared_bank_account_pays_every_carrier(account, affiliate):
    assert imported(nacha((22, "1000", ADVICE), (22, "300", "CUSTER-000001"), (22, "5", ""))) == (2, 1, 0)
    assert (posted("unidentified"), posted("unidentified", carrier=account.carrier)) == (-5, 0)


@pytest.mark.parametrize(
    "table",
    [
        "received,amount,check,invoice\n3/5/2026,1000,7,WEISER-000001\n3/5/2026,$400.00,7,WEISER-000002\nTotal,1400",
        "received,amount,check,invoice,invoice_amount\n3/5/26,1400,7,WEISER-000001,1000\n3/5/26,1400,7,WEISER-000002,400",
        "received,amount,check,invoice,invoice_amount\n3/5/26,1400,7,WEISER-000001,1000\n,,,WEISER-000002,400",
        'received,amount,check,invoice\n2026-03-05,1400,7,"WEISER-000001, WEISER-000002"',
    ],
    ids=range(4),
)
def test_a_lockbox_check_is_one_credit_however_its_rows_are_laid_out(second, table):
    assert imported(table) == (1, 0, 0)
    assert paid() == [("A-100", "WEISER-000001", 1000), ("A-200", "WEISER-000002", 400)]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            "received,amount\n3/5/26,10\nTotal,11",
            r"row 3, column amount: .*given as \$11.00, and comes to \$10.00",
        ),
        ("received,amount,currency\n3/5/26,10,CAD", "row 2, column currency: The currency is CAD"),
        ("received,amount\n3/5/26,ten", "row 2, column amount"),
        ("Posted,Sum\n3/5/26,10", "say which column is which"),
    ],
)
def test_a_faulty_lockbox_table_is_refused(db, table, cause):
    with pytest.raises(Refusal, match=cause):
        imported(table)


def test_two_payers_may_have_one_check_number(account):
    head = "received,amount,check,payer,account\n"
    assert imported(f"{head}3/5/26,10,1001,Juniper,A-100") == (1, 0, 0)
    assert imported(f"{head}3/5/26,10,1001,Tamarack,") == (0, 1, 0)
    assert imported(f"{head}3/6/26,10,001001.0,JUNIPER LD,A-100") == (0, 0, 1)


@pytest.mark.parametrize(
    "earlier",
    [
        "received,amount,check,invoice\n2026-03-05,1000,1001,WEISER-000001",
        bai2((142, "1000", "Z,R1,,WEISER-000001"), on="260302"),
    ],
    ids=["by check", "three days before"],
)
def test_an_invoice_that_may_really_have_been_paid_twice_is_shown_to_a_clerk(account, earlier):
    imported(earlier)
    assert imported(ACH) == (0, 1, 0)
    assert posted("cash") == 2000
