"""DELETE refuses what the screens refuse."""

from decimal import Decimal

import pytest

from accesstariff.core.links import link
from billing.invoices.models import BillMessage
from billing.receivables.models import LegalRate, Tax
from carriers.accounts.models import AccountChange
from carriers.directory.models import Contact, Route
from carriers.orders.models import Charge
from tests.support import business
from tests.support.api import client_of, delete, get
from tests.support.logins import with_role
from tests.support.receivables import billed, run_through

pytestmark = pytest.mark.usefixtures("db", "no_pdfs")


def test_a_record_in_use_stays_and_the_answer_names_what_holds_it(api, account):
    billed(account, "2026-02-01", "100.00")
    assert "WEISER-000001" in delete(api, f"accounts/{account.pk}", status=409)["detail"]
    assert "<" not in delete(api, f"customers/{account.customer_id}", status=409)["detail"]

    limited = client_of(with_role("limited", "Billing clerk", carriers=[account.carrier]))
    refusal = delete(limited, f"accounts/{account.pk}", status=409)["detail"]
    assert refusal.endswith("because of this: Records that use it.")
    assert get(api, "accounts")["count"] == 1


def test_a_preview_names_what_would_go_and_a_repeat_finds_nothing(api, account):
    Tax.objects.create(account=account, name="Tax <b>&", percent=Decimal(6), effective_date="2026-01-01")
    route = f"accounts/{account.pk}"
    preview = delete(api, route, preview=True, status=200)
    assert [name.partition(":")[0] for name in preview["deleted"]] == ["Account", "CIC", "Tax or surcharge"]
    assert "Tax <b>&" in preview["deleted"][2]

    keeper = client_of(business.staff("keeper", "delete_account"))
    assert delete(keeper, route, status=409)["detail"].endswith("what would go with it: tax or surcharge.")
    assert Tax.objects.count() == 1
    delete(api, route)
    delete(api, route, status=404)
    assert Tax.objects.count() == 0


def test_a_deletion_that_alters_a_bill_takes_a_reason(api, account):
    billed(account, "2026-02-01", "100.00")
    route = f"charges/{Charge.objects.get().pk}"
    assert delete(api, route, preview=True, reason="Not ours", status=200)["change"] == "-100.00"
    assert "adjusted by -$100.00" in delete(api, route, status=400)["reason"][0]
    assert Charge.objects.count() == 1

    delete(api, route, reason="Not ours")
    assert get(api, "changes", action="-")["results"][0]["why"] == "Not ours"
    (invoice,) = run_through(account, "2026-03-01")
    assert sum(line.amount for line in invoice.lines.exclude(section="late_charges")) == Decimal("-100.00")


def test_a_change_that_was_billed_goes_only_if_backdated(api, account):
    change = AccountChange.objects.create(
        account=account, effective_date="2026-02-01", tariff=account.tariff, bill_day=1
    )
    billed(account, "2026-03-01", "100.00")
    route = f"account-changes/{change.pk}"
    assert "has been billed" in delete(api, route, status=400)["backdated"][0]
    delete(api, route, backdated=True)
    assert not account.changes.exists()


def test_a_route_keeps_its_last_segment(api):
    office, tandem, hub = (business.office(clli) for clli in ("CMBRIDAADS0", "BOISIDMA01T", "WESRIDAADS0"))
    route = Route.objects.create(office=office, name="Usual", start_date="2026-01-01")
    first, last = (route.segments.create(from_office=office, to_office=each) for each in (tandem, hub))
    delete(api, f"route-segments/{first.pk}")
    assert "at least one segment" in delete(api, f"route-segments/{last.pk}", status=409)["detail"]
    assert list(route.segments.all()) == [last]


def test_a_limited_user_deletes_nothing_that_bears_on_another_carrier(account):
    gorge = business.carrier("GORGE")
    limited = client_of(with_role("limited", "Administrator", carriers=[gorge]))
    rate = LegalRate.objects.create(state="ID", percent=Decimal(12), effective_date="2026-01-01")
    contact = Contact.objects.create(customer=account.customer, name="Ida", email="ida@juniper.example")
    issuer = account.tariff.issuers.create(code="weiser", name="Weiser")
    theirs, own = (
        BillMessage.objects.create(carrier=each, text="Moved", start_date="2026-01-01")
        for each in (account.carrier, gorge)
    )
    for route in (f"legal-rates/{rate.pk}", f"contacts/{contact.pk}", f"issuers/{issuer.pk}"):
        delete(limited, route, status=403)
    delete(limited, f"carriers/{gorge.pk}", status=403)  # or they would then see every carrier
    delete(limited, f"bill-messages/{theirs.pk}", status=404)
    delete(limited, f"cics/{account.cics.get().pk}", status=404)
    delete(limited, f"bill-messages/{own.pk}")
    assert list(BillMessage.objects.all()) == [theirs]


def test_a_row_takes_the_permissions_of_its_form_and_its_own(account):
    route = f"cics/{account.cics.get().pk}"
    for permission in ("change_account", "delete_accountcic"):
        delete(client_of(business.staff(permission, permission)), route, status=403)
    delete(client_of(business.staff("both", "change_account", "delete_accountcic")), route)
    assert not account.cics.exists()


def test_what_no_screen_deletes_answers_405(api, account, admin_client):
    entry = billed(account, "2026-02-01", "100.00")
    assert admin_client.get(link("invoices_invoice_delete", entry.invoice_id)).status_code == 403
    for route in (f"invoices/{entry.invoice_id}", f"ledger/{entry.pk}", "factors/1", "orders/1", "filings/1"):
        delete(api, route, status=405)
