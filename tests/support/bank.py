"""Made-up bank files, laid out as the formats' manuals give them."""

from decimal import Decimal

from accesstariff.core.values.periods import DAY, Period
from billing.bank.services.files import remittance_import
from billing.reports.selectors.journal import journal_lines
from tests.support.business import day
from tests.support.calls import saved

OURS = "5550001"


def cents(amount):
    return int(Decimal(amount) * 100)


def bai2(*details, on="260305", currency="USD", status=1):
    """Each detail is (type, amount, the rest of its record), and may have lines that continue it."""
    lines = [f"16,{code},{cents(amount)},{rest}" for code, amount, rest in details]
    count = sum(line.count("\n") + 1 for line in lines)
    control = 100_000 + sum(cents(amount) for _, amount, _ in details)
    return "\n".join(
        [
            f"01,123456780,WEISER,{on},0600,1,,,2/",
            f"02,WEISER,123456780,{status},{on},,{currency},2/",
            f"03,{OURS},,015,100000,,/",
            *lines,
            f"49,{control},{count + 2}/",
            f"98,{control},1,{count + 4}/",
            f"99,{control},1,{count + 6}/\n",
        ]
    )


def nacha(*entries, on="260305", settled="", sec="CCD", payer="JUNIPER LONG DIS", purpose="ACCESS", trace=1):
    """Each entry is (transaction code, amount, the text of its addenda)."""
    records = []
    for number, (code, amount, advice) in enumerate(entries, trace):
        addenda = [advice[at : at + 80] for at in range(0, len(advice), 80)]
        name = f"{len(addenda):04}WEISER TELEPHONE" if sec == "CTX" else "WEISER TELEPHONE"
        ending = f"{int(bool(advice))}98765432{number:07}"
        records.append(f"6{code}123456780{OURS:17}{cents(amount):010}{'':15}{name:24}{ending}")
        records += [f"705{text:80}{at:04}{number:07}" for at, text in enumerate(addenda, 1)]
    debits = sum(cents(amount) for code, amount, _ in entries if code % 10 > 4)
    credits = sum(cents(amount) for code, amount, _ in entries if code % 10 <= 4)
    totals = f"{12345678 * len(entries) % 10**10:010}{debits:012}{credits:012}"
    lines = [
        f"101 123456780 987654320{on}0600A094101{'EXAMPLE BANK':23}{'EXAMPLE PAYER BANK':23}",
        f"5200{payer:16}{'':20}1999999999{sec}{purpose:10}{'':6}{on}{settled:3}1987654320000001",
        *records,
        f"8200{len(records):06}{totals}1999999999{'':25}987654320000001",
        f"9000001{(len(records) + 13) // 10:06}{len(records):08}{totals}",
    ]
    return "".join(f"{line:94}\n" for line in [*lines, *["9" * 94] * (-len(lines) % 10)])


def x12(amount, *segments, element="*", end="\\"):
    """A whole 820 interchange, as CTX carries it."""
    isa = f"ISA*00*{'':10}*00*{'':10}*ZZ*{'JUNIPER':15}*ZZ*{'WEISER':15}*260303*0900*U*00401*000000001*0*P*>"
    body = ["ST*820*0001", f"BPR*C*{amount}*C*ACH*CTX", "N1*PR*Juniper Long Distance", "ENT*1", *segments]
    whole = [isa, "GS*RA*JUNIPER*WEISER*20260303*0900*1*X*004010", *body, f"SE*{len(body) + 1}*0001"]
    return "".join(segment.replace("*", element) + end for segment in [*whole, "GE*1*1", "IEA*1*000000001"])


def imported(text, name="bank.txt", **options):
    """(applied, unidentified, duplicates)"""
    counts = remittance_import(paths=[saved(text, name)], **options).counts
    return counts["applied"], counts["unidentified"], counts["duplicates"]


def posted(account, first="2026-01-01", last="2026-12-31", **options):
    """What the journal debits to a ledger account, less what it credits."""
    lines = list(journal_lines(Period(day(first), day(last) + DAY), **options))
    assert sum(line.amount for line in lines) == 0
    return sum(line.amount for line in lines if line.account == account)
