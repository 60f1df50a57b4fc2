"""Every list has search, filters and export, and the search box finds the main records."""

import re
from datetime import date
from io import BytesIO

from django.contrib import admin
from django.urls import reverse
from python_calamine import CalamineWorkbook

from accesstariff.core.links import link
from accesstariff.core.reports import ReportScreen
from accesstariff.core.screens import Screen
from billing.receivables.forms import AgingForm
from billing.receivables.models import Balance
from carriers.filings.documents.models import Document
from carriers.orders.models import Order
from carriers.tariffs.models import SheetRevision
from tests.support import business
from tests.support.billing import bill


def exported(client, address, **query):
    workbook = CalamineWorkbook.from_filelike(BytesIO(client.get(address, query | {"xlsx": 1}).content))
    return workbook.get_sheet_by_index(0).to_python()[1:]


def lacking(screen):
    has = {"search": screen.search_fields, "filters": screen.list_filter}
    if isinstance(screen, ReportScreen):  # its rows are sums, which its form chooses
        has = {"filters": screen.filters.base_fields}
    elif screen.model is Balance:  # its list is a page of its own
        has = {"search": "q" in AgingForm.base_fields, "filters": AgingForm.base_fields.keys() - {"q"}}
    has["export"] = isinstance(screen, Screen) and "export" in screen.pages()
    return [name for name, present in has.items() if not present]


def test_every_list_has_search_filters_and_export():
    admin.autodiscover()
    lacks = {model._meta.label: lacking(screen) for model, screen in admin.site._registry.items()}
    assert "invoices.Invoice" in lacks
    assert {label: names for label, names in lacks.items() if names} == {}


def test_the_search_box_finds_invoices_orders_circuits_and_sheets(admin_client):
    account, start = business.account(), date(2026, 1, 1)
    service = account.services.create(
        circuit="VG-77", rate_code="ct-voice-2w-monthly", quantity=1, start_date=start
    )
    order = Order.objects.create(account=account, number="PON-55", received_date=start, service_date=start)
    invoice = bill(account, "2026-02-01")
    sheet = SheetRevision.objects.get(sheet__tariff=account.tariff, sheet__number="270")
    for words, record in ((invoice.number, invoice), ("pon-55", order), ("vg-77", service), ("270", sheet)):
        lists = admin_client.get(reverse("find"), {"words": words}).context["lists"]
        assert record in [row for each in lists for row, _ in each["rows"]]


def test_the_sheets_that_a_search_finds_are_exported(admin_client):
    business.tariff("ctc")
    rows = exported(admin_client, link("tariffs_tariff_search"), q="ct-voice-2w-monthly")
    assert [(row[0], "ct-voice-2w-monthly" in row[3]) for row in rows] == [("ctc", True)]


def test_a_search_of_imported_sheets_narrows_their_export_and_their_marking(admin_client):
    document = Document.objects.create(code="new", name="filed.pdf", sheet_word="Sheet")
    for place, title in enumerate(["Definitions", "Switched access"]):
        document.sheets.create(place=place, number=f"A-{place}", title=title)
    assert [row[0] for row in exported(admin_client, document.get_absolute_url(), q="switched")] == ["A-1"]
    admin_client.post(link("documents_document_mark", document.pk, q="switched"))
    assert [sheet.state for sheet in document.sheets.all()] == ["to-review", "reviewed"]


def test_a_page_is_titled_as_in_the_menu(admin_client):
    for name, title in (("runs_draft", "Run bills"), ("checks_revenuereport", "Reports")):
        page = admin_client.get(link(f"{name}_changelist")).text
        assert re.findall(r'class="crumb"[^>]*>(.*?)<', page) == [title]
        assert re.search(rf"<title>\s*{title} \|", page)
