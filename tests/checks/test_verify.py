"""Tampering is done here with the guards lifted and `update()`, which leaves no history."""

import json
from datetime import date
from decimal import Decimal
from io import StringIO

import duckdb
import pytest
from django.core.management import call_command
from django.db.models import F

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.links import link
from audits.checks.models import Verification
from audits.checks.selectors.verification import verify
from billing.invoices.models import Invoice, InvoiceLine
from billing.runs.services import account_bill
from billing.runs.services.voiding import invoice_void
from billing.usage.models import Batch, DailyTotal
from billing.usage.services.corrections import file_back_out
from carriers.accounts.models import Account
from carriers.directory.models import Office
from carriers.jurisdiction.models import FactorReport
from carriers.tariffs.models import Rate
from carriers.tariffs.selectors import books
from carriers.tariffs.services import revision_correct
from tests.support import business, sheets
from tests.support.business import command
from tests.support.calls import imported

FIRST, SECOND = "WEISER-000001", "WEISER-000002"


def verdict(today=date(2026, 3, 15), **options):
    return verify(Account.objects.all(), today=today, **options)


def problems():
    return [(finding.kind, finding.subject) for finding in verdict().problems]


def overcharge_a_dollar():
    """A careful forger: the line, its section and the total all agree."""
    line = InvoiceLine.objects.filter(invoice__number=FIRST, rate_code="switching-ls2")
    with guards_lifted():
        line.update(amount=F("amount") + 100)
        Invoice.objects.filter(number=FIRST).update(usage=F("usage") + 100, total=F("total") + 100)


def late_call():
    imported({"start": "2026-01-15 10:00:00", "seconds": 6000})


def test_untouched_books_are_in_order(account):
    assert command("verify") == {"ok": True, "invoices": 2, "calls": 2, "problems": [], "explained": []}
    assert command("verify", "--since", "2026-03-01", "--account", "a-100")["invoices"] == 1


def test_an_empty_home_is_in_order(db):
    assert command("verify")["ok"]


def test_a_forged_line_fails_the_command_although_the_bill_run_takes_its_period_as_settled(account):
    overcharge_a_dollar()
    out = StringIO()
    with pytest.raises(SystemExit, match="4"):
        call_command("verify", "--json", stdout=out, stderr=StringIO())
    problem = next(each for each in json.loads(out.getvalue())["problems"] if each["kind"] == "price")
    assert (problem["subject"], problem["amount"]) == (FIRST, "-1.00")
    assert "Local switching LS2" in problem["message"]


def test_harmless_changes_and_late_calls_do_not_excuse_a_forgery(account):
    overcharge_a_dollar()
    late_call()
    account.email = "new@juniper.example"
    account.save()
    account.services.get().save()
    assert ("price", FIRST) in problems()


def test_a_total_that_is_not_the_sum_of_its_lines(account):
    with guards_lifted():
        Invoice.objects.filter(number=SECOND).update(usage=F("usage") + 1, total=F("total") + 1)
    assert problems() == [("sum", SECOND), ("ledger", SECOND)]


def test_a_rate_altered_in_place(account):
    with guards_lifted():
        Rate.objects.filter(code="switching-ls2").update(amount=Decimal("0.02867"))
    books._accepted_editions.cache_clear()
    assert [(f.subject, f.amount) for f in verdict().problems] == [(FIRST, 1), (SECOND, 1)]


def test_totals_altered_so_that_the_price_is_the_same(account):
    DailyTotal.objects.filter(day="2026-01-14").update(intrastate=F("intrastate") - 1000)
    assert problems() == [("calls", "calls.csv")]


def test_a_deleted_total(account):
    DailyTotal.objects.filter(day="2026-01-14").delete()
    assert problems() == [("calls", "calls.csv"), ("price", FIRST)]


def test_a_call_altered_in_the_store(account):
    path = Batch.objects.get().path / "records.parquet"
    duckdb.sql(f"COPY (SELECT * REPLACE (ms + 1 AS ms) FROM '{path}') TO '{path}.new' (FORMAT parquet)")
    path.with_suffix(".parquet.new").replace(path)
    assert "differ from its calls on 2 days, from 2026-01-14" in verdict().problems[0].message


def test_lost_and_damaged_files(account):
    batch = Batch.objects.get()
    (batch.path / "records.parquet").write_bytes(b"PAR1")
    batch.file.original.unlink()
    first, second = account.invoices.order_by("number")
    first.pdf_path.unlink()
    second.pdf_path.write_bytes(second.pdf_path.read_bytes()[:2000])
    assert problems() == [("calls", "calls.csv"), ("calls", "calls.csv"), ("pdf", FIRST), ("pdf", SECOND)]


@pytest.mark.parametrize(("lost", "problem"), [(FIRST, ("period", SECOND)), (SECOND, ("number", "WEISER"))])
def test_an_invoice_that_has_vanished(account, lost, problem):
    with guards_lifted():
        Invoice.objects.filter(number=lost).update(number="", status="draft")
    assert problem in problems()


def test_a_gap_in_the_numbers(account):
    with guards_lifted():
        Invoice.objects.filter(number=FIRST).update(number="WEISER-000000")
    assert "WEISER: No invoice has number 1." in map(str, verdict().problems)


def correct_the_rate(account):
    old = sheets.revision("ctc", "269")
    rates = list(old.rates.all())
    next(rate for rate in rates if rate.code == "switching-ls2").amount = Decimal("0.02867")
    revision_correct(revision=old, rates=rates, reason="Misread", source="The filed sheet")


def audit(account):
    FactorReport.objects.create(
        account=account,
        kind="piu",
        applies_to="all",
        percent=100,
        source="audit",
        received_date=date(2026, 3, 5),
        locked_from=date(2026, 1, 1),
        locked_through=date(2026, 1, 31),
    )


def add_a_termination(account):
    service = account.services.get()
    service.quantity = 2
    service.save()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda _: late_call(), "because of calls imported"),
        (correct_the_rate, "underbilled by $1.00 because of a new or corrected rate"),
        (audit, "because of an audit"),
        (add_a_termination, "underbilled by $36.47 because of a change to a service"),
    ],
)
def test_a_change_on_record_waits_for_the_next_bill_which_clears_it(account, change, cause):
    change(account)
    waiting = verdict()
    assert not waiting.problems
    assert cause in waiting.explained[0].message
    (bill,) = account_bill(account=account, day=date(2026, 4, 1), issue=True).invoices
    assert bill.adjustments == sum(finding.amount for finding in waiting.explained) != 0
    assert verdict().findings == []


def test_a_file_that_is_backed_out_is_explained(account):
    file_back_out(file=Batch.objects.get().file, reason="Sent in error")
    assert [(f.amount, f.is_explained) for f in verdict().findings] == [(Decimal("-5.46"), True)] * 2


def test_a_void_bill_is_no_gap_and_no_difference(account):
    invoice_void(invoice=account.invoices.get(number=SECOND), reason="Wrong address")
    assert verdict().findings == []


def test_a_corrected_office_is_not_taken_for_damaged_totals(account):
    office = Office.objects.get()
    office.state = "OR"
    office.save()
    assert [(f.kind, f.is_explained) for f in verdict().findings] == [("calls", True)]


def test_a_difference_past_the_limitation_period_is_explained_and_will_not_be_billed(account):
    late_call()
    (finding,) = verdict(today=date(2028, 1, 2)).findings
    assert finding.is_explained
    assert "too old" in finding.message


def test_the_screen_runs_it_as_a_job_for_the_users_own_carriers(account, client, admin_client, jobs):
    overcharge_a_dollar()
    with jobs():
        admin_client.post(link("checks_verification_start"))
    everything = Verification.objects.get()
    assert "overbilled by $1.00" in admin_client.get(everything.get_absolute_url()).text

    outsider = business.staff("b", "view_verification", "add_verification", carriers=[business.carrier("B")])
    client.force_login(outsider)
    with jobs():
        client.post(link("checks_verification_start"))
    assert Verification.objects.first().verdict.invoices == 0
    assert client.get(everything.get_absolute_url()).status_code == 404
