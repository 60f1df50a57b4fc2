import pytest
from django.contrib.auth.models import Group
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from billing.bank.models import BankFile, Credit, ReturnedItem
from billing.receivables.selectors.ledger import balance
from tests.support import business
from tests.support.api import client_of
from tests.support.bank import bai2, imported, nacha, posted
from tests.support.browser import log_in, screenshot
from tests.support.calls import saved
from tests.support.forms import form_at, form_on, said
from tests.support.receivables import billed, pay, run_through

LOCKBOX = "Box 7\nDeposit Date,Remitter,Check #,Check Amount,Inv\n3/{}/26,Juniper,{},$250,WEISER-000001\n"


@pytest.fixture
def clerk(db, client):
    user = business.staff("clerk")
    user.groups.add(Group.objects.get_or_create(name="Billing clerk")[0])
    client.force_login(user)
    return user


def upload(text, name="bank.txt"):
    return SimpleUploadedFile(name, text.encode())


def test_a_lockbox_table_is_mapped_once(account, clerk, client):
    asked = client.post(link("bank_bankfile_add"), {"upload": upload(LOCKBOX.format(5, 1001))})
    assert (
        said(form_on(asked).send(client))
        == "1 credit, $250.00 in all: 1 applied, 0 unidentified, 0 seen before."
    )
    assert imported(LOCKBOX.format(6, 1002)) == (1, 0, 0)
    assert balance(account) == 500
    kept = client.get(BankFile.objects.earliest("pk").get_absolute_url()).context["attachments"].get()
    assert kept.path.read_text() == LOCKBOX.format(5, 1001)


def test_assigning_shows_the_late_charges_that_come_back(account, clerk, client):
    imported(nacha((22, "1000", "")))
    run_through(account, "2026-04-10")
    ((_, address),) = client.get(Credit.objects.get().get_absolute_url()).context["suggestions"]
    preview = form_at(client, address).send(client)
    assert preview.context["preview"].change < 0
    assert posted("unidentified") == -1000
    assert "Assigned $1,000.00, as of 2026-03-05" in said(
        form_on(preview).filled(reason="Theirs").send(client)
    )
    assert posted("unidentified") == 0


def test_two_clerks_cannot_both_assign_part_of_a_credit(account, clerk, client):
    imported(nacha((22, "1000", "")))
    address = link("bank_credit_assign_to", Credit.objects.get().pk, account.customer_id)
    one, other = (form_at(client, address).filled(amount="300") for _ in range(2))
    one.send(client)
    assert "was changed while this form was open" in said(other.send(client))
    assert balance(account) == 700


def test_the_other_decisions_on_the_screens(account, clerk, client):
    pay(account, "2026-03-04", "50")
    imported(
        bai2((142, "50", "Z,R1,,/"), (354, "2", "Z,R2,,/"), (142, "9", "Z,R3,,/"), (555, "9", "Z,R4,,/"))
    )
    home = client.get(link("index")).text
    assert "$61.00 of unidentified cash, in 3 credits" in home
    assert "The bank took back $9.00" in home
    keyed, interest, _ = Credit.objects.order_by("pk")
    form_at(client, keyed.get_absolute_url(), "same").send(client)
    client.post(link("bank_credit_changelist"), {"action": "disown_chosen", "_selected_action": interest.pk})
    form_at(client, ReturnedItem.objects.get().get_absolute_url(), "/credit/").send(client)
    assert [each.status for each in Credit.objects.order_by("pk")] == ["applied", "not-ours", "returned"]
    assert "unidentified cash" not in client.get(link("index")).text
    days = link("bank_dailydeposit_changelist", first="2026-03-01", last="2026-03-31")
    ticked = form_at(client, days, "tick").send(client)
    assert said(ticked) == "Ticked: Deposit of 2026-03-05, $61.00."
    assert not form_on(ticked, "untick").send(client).context["days"][0].tick


def test_the_api(account, clerk):
    api = client_of(clerk)
    answer = api.post(
        "/api/v1/bank-files/upload/", {"file": upload(nacha((22, "1000", "")))}, format="multipart"
    )
    assert (answer.data["unidentified"], answer.data["total"]) == (1, "1000.00")
    address = f"/api/v1/bank-credits/{Credit.objects.get().pk}/"
    (suggestion,) = api.get(f"{address}suggestions/").json()
    assert api.post(f"{address}assign/", {"parts": suggestion["parts"]}).data["status"] == "applied"
    assert balance(account) == 0
    assert api.post(f"{address}reopen/", {"reason": "Wrong"}).data["unassigned"] == "1000.00"
    assert api.post(f"{address}not-ours/", {"reason": "Rent"}).data["status"] == "not-ours"
    assert api.post("/api/v1/deposit-ticks/tick/", {"day": "2026-03-05", "total": "1000"}).status_code == 200
    (day,) = api.get("/api/v1/daily-deposits/?first=2026-03-01&last=2026-03-31").data["results"]
    assert (day["not_ours"], day["is_ticked"]) == ("1000.00", True)
    assert api.post(f"/api/v1/bank-files/{answer.data['files'][0]}/back-out/", {"reason": "No"}).data[
        "backed_out_at"
    ]


def test_from_the_banks_file_to_the_ledger_in_a_browser(page, no_pdfs):
    account = business.account("ctc", start="2026-01-10")
    billed(account, "2026-02-10", "1000")
    business.staff("clerk").groups.add(Group.objects.get(name="Billing clerk"))
    log_in(page, "clerk")
    page.goto(link("bank_bankfile_changelist"))
    page.get_by_role("link", name="Import from the bank").click()
    page.get_by_label("Files").set_input_files(
        saved(nacha((22, "600", "WEISER-000001"), (22, "400", "")), "a.ach")
    )
    page.get_by_role("button", name="Import").click()
    screenshot(page, "bank-file")
    page.get_by_role("link", name="Unidentified").click()
    screenshot(page, "bank-credit")
    page.get_by_role("link", name="Use this").click()
    screenshot(page, "bank-assign")
    page.get_by_role("button", name="Assign").click()
    page.get_by_text("Assigned $400.00").wait_for()
    page.goto(link("bank_dailydeposit_changelist", first="2026-03-01"))
    screenshot(page, "bank-deposits")
    assert balance(account) == 0
