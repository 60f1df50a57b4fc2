"""What every registered screen owes its users."""

import pytest
from django.contrib import admin

from accesstariff.core.db.policies import known_policies
from accesstariff.core.links import link
from accesstariff.core.web.screens import Screen

admin.autodiscover()
SCREENS = list(admin.site._registry.values())


@pytest.mark.parametrize("screen", SCREENS, ids=str)
def test_a_screen_is_limited_by_carrier_and_can_be_searched_and_exported(screen, admin_client):
    assert isinstance(screen, Screen)
    assert screen.model in known_policies()
    assert screen.search_fields
    assert admin_client.get(link(screen.url_name("changelist"), q="x")).status_code == 200
    assert admin_client.get(link(screen.url_name("export"))).content.startswith(b"PK")
    assert admin_client.get(link(screen.url_name("add")), follow=True).status_code in (200, 403)


@pytest.mark.parametrize("name", ["invoices_invoice_export", "runs_draft_issue"])
def test_a_filter_that_cannot_be_read_leads_back_to_the_list(admin_client, name):
    answer = admin_client.get(link(name, bill_date__gte="soon"), follow=True)
    assert "The list has no such filter or page." in answer.text


def test_the_root_leads_to_the_login_and_then_home(client, admin_client):
    assert client.get("/", follow=True).redirect_chain[-1][0].startswith("/admin/login/")
    assert "Needs attention" in admin_client.get("/", follow=True).text
