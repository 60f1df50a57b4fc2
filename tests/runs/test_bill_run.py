from datetime import date
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from accesstariff.core.jobs import schedule_tick
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from billing.invoices.models import Invoice
from billing.runs.models import Hold
from billing.runs.services import account_bill, draft_issue
from carriers.accounts.models import AccountChange
from carriers.orders.models import Service
from tests.support import business
from tests.support.billing import bill, confirm_as_printed, correct_rates, import_traffic, traffic
from tests.support.business import command, day


@pytest.fixture
def account(db):
    business.office()
    return business.account("ctc")


def run(account, on, **options):
    account.refresh_from_db()
    return account_bill(account=account, day=day(on), **options)


def test_a_run_bills_every_date_owed_and_a_short_month_does_not_move_the_bill_day(db):
    account = business.account("ctc", start="2025-12-31")
    dates = [str(invoice.bill_date) for invoice in run(account, "2026-04-29", issue=True).invoices]
    assert dates == ["2026-01-31", "2026-02-28", "2026-03-31"]


def test_a_second_run_leaves_a_draft_alone_until_something_changes(account):
    import_traffic(traffic("2026-01-13", 100))
    draft = bill(account, "2026-02-01", issue=False)
    assert run(account, "2026-02-01").invoices == []

    import_traffic(traffic("2026-01-14", 100))
    again = bill(account, "2026-02-01", issue=False)
    assert again.pk == draft.pk
    assert again.total == Decimal("10.89")  # 200 minutes: 3.73 + 3.73 + 3.43


def test_a_draft_that_changed_since_review_is_not_issued(account):
    draft = bill(account, "2026-02-01", issue=False)
    import_traffic(traffic("2026-01-13", 100))

    with pytest.raises(Refusal, match="changed since it was reviewed"):
        draft_issue(draft=draft, fingerprint=draft.fingerprint)

    draft.refresh_from_db()
    assert (draft.status, draft.total) == ("draft", Decimal("5.46"))
    assert draft_issue(draft=draft, fingerprint=draft.fingerprint).number == "WEISER-000001"


def test_drafts_are_issued_oldest_first_and_only_once(account):
    import_traffic(traffic("2026-01-13", 100))
    first, second = run(account, "2026-03-01").invoices
    with pytest.raises(Refusal, match="Issue the bill of 2026-02-01 first"):
        draft_issue(draft=second, fingerprint=second.fingerprint)
    for draft in (first, second):
        issued = draft_issue(draft=draft, fingerprint=draft.fingerprint)
    assert (issued.number, issued.previous_balance) == ("WEISER-000002", Decimal("5.46"))
    with pytest.raises(Refusal, match="already been issued"):
        draft_issue(draft=second, fingerprint=second.fingerprint)


def test_an_issued_invoice_cannot_change_vanish_or_be_doubled(account):
    import_traffic(traffic("2026-01-13", 100))
    invoice = bill(account, "2026-02-01")
    for attempt in (invoice.save, invoice.delete, invoice.lines.first().save):
        with pytest.raises(Refusal, match="final"):
            attempt()
    invoice.pk, invoice.number = None, "OTHER"
    with pytest.raises(IntegrityError), transaction.atomic():
        invoice.save()


def test_a_missing_rate_holds_one_account_and_the_rest_are_billed(account, admin_client, capsys):
    custer = business.carrier("CUSTER")
    held = business.account("irec", "R-1", owner=custer)
    business.office("MCKYIDAADS0", custer)
    import_traffic(traffic("2026-01-13", 100, office="MCKYIDAADS0"))

    with pytest.raises(SystemExit) as stopped:
        command("bill", "--date", "2026-02-01", "--issue")

    assert stopped.value.code == 3
    assert [invoice.account for invoice in Invoice.objects.all()] == [account]
    holds = list(Hold.objects.filter(account=held))
    assert sorted(hold.reason.split()[1] for hold in holds) == [
        "custer-ccl-orig",
        "custer-ls-orig",
        "custer-lt-orig",
    ]
    assert all(hold.reason.split()[1] in admin_client.get(hold.link).text for hold in holds)

    correct_rates("irec", {"custer-ls-orig": "0.01", "custer-ccl-orig": None})
    confirm_as_printed("irec", "custer")
    assert bill(held, "2026-02-01").total == Decimal("3.69")
    assert not Hold.objects.exists()


@pytest.mark.parametrize(
    ("tariff", "piu", "calls", "reason"),
    [
        ("sprint", 0, {"kind": "terminating"}, "sprint-fcc has no rate local-switching-direct-term"),
        ("ctc", None, {}, "no originating PIU"),
        ("united", 0, {"route": "tandem"}, "CMBRIDAADS0 has calls by way of a tandem, but no tandem"),
        ("irec", 0, {}, "which of the issuing carriers"),
    ],
)
def test_a_hold_names_what_is_missing_and_links_to_its_page(admin_client, tariff, piu, calls, reason):
    business.office()
    account = business.account(tariff, piu=piu)
    import_traffic(traffic("2026-01-13", 100, **calls))
    result = run(account, "2026-02-01", issue=True)
    assert reason in result.reason
    assert admin_client.get(result.holds[0].link).status_code == 200
    assert not Invoice.objects.exists()


def test_an_uncertain_figure_is_not_billed_until_it_is_confirmed(account):
    account.charges.create(rate_code="audio-gain-daily", quantity=10, incurred_date="2026-01-05")
    assert "uncertain" in run(account, "2026-02-01").reason
    correct_rates("ctc", {"audio-gain-daily": "1.11"})
    assert bill(account, "2026-02-01").total == Decimal("11.10")


def test_without_a_piu_ctc_takes_the_offices_originating_share_for_both_directions(db):
    business.office()
    account = business.account("ctc", piu=None)
    import_traffic(
        traffic("2026-01-13", 75, place="intrastate"),
        traffic("2026-01-13", 25, place="interstate"),
        traffic("2026-01-13", 200, place="interstate", kind="terminating"),
    )
    assert bill(account, "2026-02-01").summary["terminating"]["intrastate"] == 150


def test_the_schedule_drafts_and_issues_only_for_automatic_accounts(account, jobs):
    automatic = business.account("ctc", "A-200", cic="0702", is_automatic=True)
    import_traffic(traffic("2026-01-31", 10, cic="0702"))
    for _ in range(2):
        with jobs():
            schedule_tick(date(2026, 2, 1))
    assert dict(Invoice.objects.values_list("account", "status")) == {
        account.pk: "draft",
        automatic.pk: "issued",
    }
    assert set(Job.objects.values_list("state", flat=True)) == {"done"}
    assert Job.objects.filter(task__endswith=".bill_account").count() == 2


def test_a_new_bill_day_makes_one_short_period_and_no_day_is_paid_twice(account):
    Service.objects.create(account=account, rate_code="special-surcharge", start_date="2025-01-01")
    AccountChange.objects.create(
        account=account, effective_date="2026-02-01", tariff=account.tariff, bill_day=16
    )
    invoices = run(account, "2026-03-16", issue=True).invoices
    assert [(str(invoice.bill_date), str(invoice.recurring)) for invoice in invoices] == [
        ("2026-02-01", "12.50"),
        ("2026-02-16", "25.00"),
        ("2026-03-16", "25.00"),
    ]


def test_a_closed_account_gets_a_last_bill_and_then_only_what_turns_up(account):
    Service.objects.create(account=account, rate_code="special-surcharge", start_date="2025-01-01")
    account.end_date = date(2026, 1, 15)
    account.save()
    assert [invoice.total for invoice in run(account, "2026-05-01", issue=True).invoices] == [
        Decimal("-12.50")
    ]

    import_traffic(traffic("2026-01-13", 100))
    assert bill(account, "2026-06-01").adjustments == Decimal("5.46")
    assert run(account, "2026-06-02", issue=True).invoices == []


def test_a_lost_pdf_is_written_again_with_the_same_bytes(account):
    invoice = bill(account, "2026-02-01")
    content = invoice.pdf_path.read_bytes()
    invoice.pdf_path.unlink()
    command("bill", "--date", "2026-02-01")
    assert invoice.pdf_path.read_bytes() == content
