import gzip
import re
from datetime import date
from decimal import Decimal as D

import pytest

from accesstariff.core.values.errors import Refusal
from billing.bank.readers.files import statements_read
from billing.bank.rules.names import invoice_numbers
from tests.support import shared
from tests.support.bank import bai2, nacha, x12

BAI2 = bai2((142, "1000", "Z,REF1,,JUNIPER WEISER-000001"), (475, "50", "Z,REF2,1001,/"))
NACHA = nacha((22, "1000", "RMR*IV*WEISER-000001**1000.00\\"), (27, "50", ""))


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "bank.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        ((statement, _),) = statements_read(path)
        return statement

    return read


def amounts(statement):
    return [credit.amount for credit in statement.credits]


@pytest.mark.parametrize("text", [BAI2, NACHA], ids=["bai2", "nacha"])
@pytest.mark.parametrize(
    "resaved",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.encode("utf-16"),
        lambda text: f"\ufeff\n{text}\n\n\x1a",
        lambda text: re.sub(" +\n", "\n", text),
        lambda text: text.replace("\n", "    \n"),
        lambda text: text.replace("000001\n16", "000001/\n16").replace("\n", ""),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(read, text, resaved):
    statement = read(resaved(text))
    (credit,) = statement.credits
    assert (credit.day, credit.amount, statement.passed_over) == (date(2026, 3, 5), 1000, 1)
    assert credit.fingerprint == read(text).credits[0].fingerprint


@pytest.mark.parametrize("text", [BAI2, NACHA], ids=["bai2", "nacha"])
def test_files_that_were_joined_are_both_read(read, text):
    assert amounts(read(text + text.replace("260305", "260306"))) == [1000, 1000]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            BAI2.replace("142,100000", "142,100001"),
            r"line 6: .* is given as \$2,050.00, and comes to \$2,050.01",
        ),
        (BAI2.replace("98,205000", "98,205001"), "line 7: .*group's total"),
        (BAI2.replace("99,205000", "99,205001"), "line 8: .*file's total"),
        (
            BAI2.replace("49,205000,4", "49,205000,5"),
            "line 6: .*count of records is given as 5, and comes to 4",
        ),
        (BAI2.partition("98,")[0], "line 6: The file ends before its trailer"),
        (BAI2.replace("49,205000,4/\n", ""), "line 6: A record of type 98 cannot follow one of type 16"),
        (BAI2.replace("142,100000", "142,1000.00"), "line 4: The record “16,142,1000.00"),
        (BAI2.replace(",260305,,", ",261305,,"), "line 2: The record “02,"),
        (BAI2.replace("USD", "CAD"), "line 3: The currency is CAD"),
        (BAI2.replace("5550001,,", "5550001,EUR,"), "line 3: The currency is EUR"),
        (bai2((142, "5", "Z,,,/"), status=2), "line 2: The bank withdraws"),
        (NACHA.replace("0000100000  ", "0000100001  "), r"line 6: .*credit total is given as \$1,000.00"),
        (NACHA.replace("0000005000  ", "0000005001  "), "line 6: .*debit total"),
        (NACHA.replace("62712345678", "62712345679"), "line 6: .*entry hash"),
        (
            re.sub("705.*\n", "", NACHA),
            "line 5: .*count of entries and addenda is given as 3, and comes to 2",
        ),
        (NACHA.replace("9000001", "9000002"), "line 7: .*count of batches"),
        (NACHA.partition("8200")[0], "line 5: The file ends before its control record"),
        (NACHA.replace("0000100000  ", "00001OOOOO  "), "line 3: Positions 30 to 39 should hold the amount"),
        (NACHA.replace("WEISER TEL", "WEISER  TEL"), "line 3: A NACHA record has 94 characters, not 95"),
        (nacha((22, "5", x12("5", "CUR*PR*CAD")), sec="CTX"), "line 3: The currency is CAD"),
        (x12("5"), "This is an X12 interchange"),
        ("<?xml version='1.0'?><Document/>", "This is XML"),
        ("\n", "The file is empty"),
        ("0" * 10_000_001, "larger than 10 MB"),
        (bai2(*[(142, "1", "Z,,,/")] * 5001), "5,000 credits at most"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_file_is_refused_with_the_place_and_the_cause(read, text, cause):
    with pytest.raises(Refusal, match=f"bank.txt.*{cause}"):
        read(text)


def test_bai2_funds_types_continuations_and_the_banks_own_codes(read):
    text = bai2(
        (195, "1", "V,260306,,REF1,,ORG=JUNIPER LD, OBI=WEISER-00\n88,0001"),
        (115, "2", "S,100,50,50,REF2/\n88,,DEPOSIT 1/2, BOX 7"),
        (930, "3", "D,2,0,100,1,200,REF3,,/"),
        (399, "4", "/"),
        (970, "5", "Z/"),
        (890, "0", ",,,A MESSAGE"),
    )
    statement = read(text)
    assert [(each.amount, each.reference) for each in statement.credits] == [
        (1, "REF1"),
        (2, "REF2"),
        (3, "REF3"),
        (4, ""),
    ]
    wire, deposit, *_ = statement.credits
    assert wire.payer == "JUNIPER LD"
    assert "WEISER-000001" in invoice_numbers(wire.text, ["WEISER"])
    assert deposit.text == "Lockbox Deposit; DEPOSIT 1/2, BOX 7"
    assert statement.passed_over == 2


@pytest.mark.parametrize(
    "summary",
    ["010,60000,,,015/\n88,40000,,/", "010,60000,,/\n88,015,40000/", "010,60000,,,/\n88,015,40000,,/"],
)
def test_a_bai2_summary_may_break_at_any_field(read, summary):
    text = BAI2.replace("015,100000,,/", summary)
    text = re.sub(r"^((?:49|98|99),.*,)(\d+)/", lambda at: f"{at[1]}{int(at[2]) + 1}/", text, flags=re.M)
    assert amounts(read(text)) == [1000]


def test_a_lockbox_deposit_is_not_counted_beside_its_checks(read):
    statement = read(bai2((115, "30", "Z,,,/"), (116, "10", "Z,,1001,/"), (116, "20", "Z,,1002,/")))
    assert [(each.amount, each.check_number) for each in statement.credits] == [(10, "1001"), (20, "1002")]


def test_a_banks_test_brings_no_money(read):
    statement = read(bai2((142, "5", "Z,,,/"), status=4))
    assert (statement.credits, statement.notes) == (
        [],
        ["The group on line 2 is marked as a test, and was passed over."],
    )


def test_prenotes_and_entries_of_nothing_are_passed_over(read):
    statement = read(
        nacha((23, "0", ""), (24, "0", "RMR*IV*1\\"), (21, "0", ""), (32, "7", ""), (37, "9", ""))
    )
    assert (amounts(statement), statement.passed_over, statement.returns) == ([7], 4, [])


@pytest.mark.parametrize(
    ("on", "settled", "received"), [("260307", "068", date(2026, 3, 9)), ("251231", "002", date(2026, 1, 2))]
)
def test_an_ach_credit_is_received_when_it_settles(read, on, settled, received):
    assert read(nacha((22, "1", ""), on=on, settled=settled)).credits[0].day == received


@pytest.mark.parametrize(("element", "end"), [("*", "\\"), ("*", "~"), ("|", "^")])
def test_ctx_advice_runs_across_addenda_with_its_own_separators(read, element, end):
    lines = [
        "RMR*IV*WEISER-000001*PI*1000*1050*50",
        "DTM*003*20260210",
        "RMR*11*A-200**.5",
        "REF*IV*WEISER-000002",
    ]
    (credit,) = read(
        nacha((22, "1000.50", x12("1000.5", *lines, element=element, end=end)), sec="CTX")
    ).credits
    assert credit.advice == [("WEISER-000001", 1000), ("WEISER-000002", D("0.50"))]
    assert (credit.payer, credit.hold) == ("Juniper Long Distance", "")


@pytest.mark.parametrize(
    ("text", "is_found"),
    [
        ("inv#weiser-000012", True),
        ("INVWEISER000012X", True),
        ("WEISER-00001", False),
        ("XWEISER 000012", False),
    ],
)
def test_an_invoice_number_is_found_only_whole(text, is_found):
    found = set(invoice_numbers(text, ["WEISER"]))
    assert found & {"WEISER-000012", "WEISER-000001"} == ({"WEISER-000012"} if is_found else set())


def test_the_public_samples(read):
    def sample(name):
        return read(shared("samples", "bank", name).read_bytes())

    # The totals of type 100 that its accounts state: 31.00, 37.00, 3.20 and 325.93.
    assert sum(amounts(sample("bai2_sample3.txt"))) == D("397.13")
    debit = sample("nacha_ctx-debit.ach")
    assert (debit.credits, debit.passed_over) == ([], 1)
    with pytest.raises(Refusal, match="The currency is CAD"):
        sample("bai2_sample1.txt")
    for edited in ("bai2_sample4-continuations-newline-delimited.txt", "bai2_sample5-issue113.txt"):
        with pytest.raises(Refusal, match="The control totals do not agree"):
            sample(edited)
