import io
import zipfile
from decimal import Decimal as D

import pytest
from django.contrib import admin
from django.contrib.auth.models import Permission

from accesstariff.core.links import link
from billing.receivables.models import Delivery, Entry
from billing.receivables.selectors.ledger import balance
from billing.receivables.services.deposits import deposit_receive
from billing.receivables.services.disputes import dispute_open
from billing.receivables.services.notices import non_payment_notify
from tests.support import business
from tests.support.business import day
from tests.support.downloads import pdf_text
from tests.support.receivables import billed, pay

HOSTILE = '<b>#panic("x")</b>'


@pytest.fixture
def bill(account):
    return billed(account, "2026-02-10", "1000.00")


@pytest.fixture
def pages(account, bill):
    """The address of every page that shows or changes one carrier's records."""
    ids = {
        "account_id": account.pk,
        "bill_id": bill.pk,
        "invoice_id": bill.invoice_id,
        "entry": deposit_receive(account=account, day=day("2026-02-11"), amount=D(10)).pk,
        "payment": pay(account, "2026-03-01", "10.00", HOSTILE).pk,
        "dispute": dispute_open(bill=bill, day=day("2026-03-01"), amount=D(5), grounds=HOSTILE).pk,
        "notice": non_payment_notify(account=account, day=day("2026-03-20"), tracking=HOSTILE).pk,
    }
    found = [link("runs_draft_void", bill.invoice_id)]
    for model, screen in admin.site._registry.items():
        for name, page in screen.pages().items() if model._meta.app_label == "receivables" else ():
            key = page.route.partition("<int:")[2].partition(">")[0].replace("pk", model._meta.model_name)
            if key in ids and page.route.count("<") == 1 and not page.post_only:
                found.append(link(screen.url_name(name), ids[key]))
    assert len(found) > 25
    return found


def test_every_page_opens_takes_bad_input_and_keeps_text_as_text(pages, admin_client):
    entries = Entry.objects.count()
    for address in pages:
        for response in (
            admin_client.get(address, follow=True),
            admin_client.post(address, {"day": "x", "amount": "NaN", "bill": "x", "lines": "x"}, follow=True),
        ):
            assert response.status_code == 200, address
            assert HOSTILE.encode() not in response.content, address
    assert Entry.objects.count() == entries


def test_pages_need_their_permission_and_the_carrier(pages, client):
    everything = Permission.objects.values_list("codename", flat=True)
    for user, status in (
        (business.staff("nobody"), 403),
        (business.staff("rival", *everything, carriers=[business.carrier("GORGE")]), 404),
    ):
        client.force_login(user)
        assert {address: client.get(address).status_code for address in pages} == dict.fromkeys(pages, status)
    for screen in ("balance", "entry", "payment", "dispute", "notice", "delivery"):
        text = client.get(link(f"receivables_{screen}_changelist")).text
        assert "A-100" not in text
        assert "1,000.00" not in text
    assert client.get(link("receivables_delivery_zip", "2026-02-10")).status_code == 404


def test_one_check_pays_two_accounts_and_is_returned_whole(account, bill, admin_client):
    other = business.account(number="A-200", cic="0702")
    address = link("receivables_payment_from_customer", account.customer_id)
    check = {"day": "2026-03-01", "amount": "$1,050", "check_number": "77"}
    check[f"part-{account.pk}-{bill.reference}"] = "1000"
    assert "The parts add up to $1,000.00" in admin_client.post(address, check).text
    admin_client.post(address, check | {f"part-{other.pk}-": "50"})
    assert (balance(account), balance(other)) == (0, -50)

    address = link("receivables_entry_return_check", other.entries.get().pk)
    admin_client.post(address, {"day": "2026-03-05", "reason": "Stopped"})
    assert (balance(account), balance(other)) == (1000, 0)


def test_credits_write_offs_deposits_refunds_and_voiding_by_screen(account, bill, admin_client):
    def post(name, pk, **values):
        response = admin_client.post(link(name, pk), {"day": "2026-02-10", "reason": "Why"} | values)
        assert response.status_code == 302, response.context["form"].errors
        return balance(account)

    assert post("receivables_balance_credit", account.pk, amount="100") == 900
    assert post("receivables_balance_write_off", account.pk, amount="50") == 850
    assert post("receivables_balance_deposit", account.pk, amount="2000") == 850
    assert post("receivables_entry_return_deposit", Entry.objects.get(kind="deposit").pk) == -1150
    assert post("receivables_balance_refund", account.pk, amount="1150") == 0
    assert post("receivables_entry_reverse", Entry.objects.get(kind="write-off").pk) == 50
    assert post("runs_draft_void", bill.invoice_id) == -950
    assert "by admin: Why" in admin_client.get(bill.invoice.get_absolute_url()).text


def test_a_run_is_mailed_once_and_a_failure_is_logged(account, bill, admin_client, mailoutbox, jobs):
    billed(business.account(number="A-200", cic="0702", start="2026-01-10", email=""), "2026-02-10", "5.00")
    for _ in range(2):
        with jobs():
            admin_client.post(link("receivables_delivery_send_run", "2026-02-10"))

    [mail] = mailoutbox
    assert mail.to == ["access@juniper.example"]
    assert [name for name, *_ in mail.attachments] == ["WEISER-000001.pdf", "WEISER-000001.xlsx"]
    assert [each.error for each in Delivery.objects.reverse()] == [
        "",
        *["There is no email address to send to."] * 2,
    ]
    archive = b"".join(admin_client.get(link("receivables_delivery_zip", "2026-02-10")).streaming_content)
    assert len(zipfile.ZipFile(io.BytesIO(archive)).namelist()) == 4


def test_the_statement_shows_the_disputed_amount_apart(account, bill, admin_client):
    dispute_open(bill=bill, day=day("2026-03-01"), amount=D(300), grounds="Too high")
    text = pdf_text(admin_client.get(link("receivables_balance_statement", account.pk)).content)
    assert "WEISER-000001 2026-02-10 2026-03-10 $300.00 $700.00" in text
    assert "Balance $1,000.00" in text


def test_a_payment_of_nothing_is_not_reported_as_recorded(account, admin_client):
    business.account(number="A-200", cic="0702")
    address = link("receivables_payment_from_customer", account.customer_id)
    assert (
        "Give an amount above zero." in admin_client.post(address, {"day": "2026-03-01", "amount": "0"}).text
    )


def test_a_long_reason_for_more_time_is_kept_whole(bill, admin_client):
    dispute = dispute_open(bill=bill, day=day("2026-03-01"), amount=D(5), grounds="Too high")
    reason = "The switch's records are with its maker. " * 5 + "Both sides agree."
    admin_client.post(
        link("receivables_dispute_extend", dispute.pk), {"reply_date": "2026-05-01", "reason": reason}
    )
    assert dispute.history.first().history_change_reason == reason
