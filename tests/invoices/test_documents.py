"""The page, the PDF and the workbook of one invoice."""

import csv
import re
from datetime import date
from decimal import Decimal

import pypdfium2
import pytest

from accesstariff.core.db.guards import guards_lifted
from accesstariff.core.links import link
from billing.invoices.printing.documents import invoice_pdf
from billing.runs.services import account_bill
from billing.runs.services.voiding import invoice_void
from tests.support import business
from tests.support.billing import bill, import_traffic, traffic
from tests.support.downloads import pdf_pages, sheets

HOSTILE = '=1+1 <script>x</script> #read("a") *b*'


@pytest.fixture
def invoice(db):
    business.office(owner=business.carrier(remit_to="PO Box 12\nCambridge, ID"))
    account = business.account("ctc", piu=35)
    account.customer.name = HOSTILE
    account.customer.save()
    import_traffic(traffic("2026-01-13", 10000), traffic("2026-01-17", 4000))
    return bill(account, "2026-02-01")


def test_the_page_the_pdf_and_the_workbook_agree_to_the_cent(invoice, admin_client):
    # 6,500 peak and 2,600 off-peak intrastate minutes, at 0.01867 twice and 0.01716 once.
    amounts = sorted(["121.36", "121.36", "29.13", "29.13", "156.16"])
    page, pdf, xlsx = (
        admin_client.get(link(f"invoices_invoice_{name}", invoice.pk)) for name in ("change", "pdf", "xlsx")
    )
    first, detail = pdf_pages(pdf.content)
    book = sheets(xlsx.content)
    summary = dict(book["Summary"])

    assert sorted(re.findall(r'Sheet \d+</td>\s*<td class="number">\$([\d.]+)', page.text)) == amounts
    assert sorted(re.findall(r"Sheet \d+ ([\d.]+)", detail)) == amounts
    assert sorted(str(row[-1]) for row in book["Lines"][1:]) == amounts
    assert "$457.14" in page.text
    assert "Amount due $457.14" in first
    assert str(summary["Amount due"]) == "457.14"

    assert "<script>x" not in page.text
    assert HOSTILE in " ".join(first.split())
    assert summary["Bill to"].startswith(HOSTILE)


def test_a_long_description_wraps_without_running_into_the_next_line(invoice):
    first, second = invoice.lines.all()[:2]
    with guards_lifted():
        invoice.lines.filter(pk=first.pk).update(description="Opening " + "wordy " * 60 + "closing")
        invoice.lines.filter(pk=second.pk).update(description="Following")
    text = pypdfium2.PdfDocument(invoice_pdf(invoice))[1].get_textpage()
    opening, closing, following = (
        text.get_charbox(text.search(word).get_next()[0]) for word in ("Opening", "closing", "Following")
    )
    bottom, top = 1, 3
    assert opening[bottom] > closing[top]
    assert closing[bottom] > following[top]


def test_a_line_opens_its_arithmetic_its_sheet_and_the_calls_that_the_bill_saw(invoice, admin_client):
    import_traffic(traffic("2026-01-17", 5))
    line = invoice.lines.get(rate_code="switching-ls2", description__endswith="off-peak")

    page = admin_client.get(link("invoices_invoice_line", invoice.pk, line.pk, page=2)).text
    download = admin_client.get(link("invoices_invoice_calls", invoice.pk, line.pk))

    assert "4,000 × (1 − PIU 35%) = 2,600.00" in page
    assert "2,600.00 × $0.011202 = 29.1252, so $29.13" in page
    assert line.revision.get_absolute_url() in page
    assert "Page 2 of 2" in page
    calls = csv.DictReader(b"".join(download.streaming_content).decode().splitlines())
    assert sum(Decimal(call["Seconds"]) for call in calls) == 4000 * 60


def test_another_carriers_staff_see_none_of_it(invoice, client):
    client.force_login(business.staff("clerk", "view_invoice", carriers=[business.carrier("OTHER")]))
    assert invoice.number not in client.get(link("invoices_invoice_changelist")).text
    for name in ("change", "pdf", "xlsx"):
        assert client.get(link(f"invoices_invoice_{name}", invoice.pk)).status_code == 404
    assert client.get(link("invoices_invoice_line", invoice.pk, invoice.lines.first().pk)).status_code == 404


def test_a_pdf_has_nothing_of_the_one_typeset_before_it(invoice):
    following = bill(invoice.account, "2026-03-01")
    for each in (invoice, following):
        pdf = invoice_pdf(each)
        footers = [re.findall(r"Invoice (\S+) Account \S+ Page", page) for page in pdf_pages(pdf)]
        assert footers == [[each.number]] * len(footers)
        assert each.number in pypdfium2.PdfDocument(pdf).get_metadata_value("Title")


@pytest.mark.parametrize("address", ["/admin/invoices/invoice/{}/{}/", "/api/v1/invoices/{}/{}/"])
def test_a_void_invoice_says_so_and_the_copy_as_issued_is_kept(invoice, admin_client, address):
    def fetch(what):
        return admin_client.get(address.format(invoice.pk, what)).content

    as_issued, book_as_issued = fetch("pdf"), sheets(fetch("xlsx"))
    assert "VOID" not in str([pdf_pages(as_issued), book_as_issued])
    invoice_void(invoice=invoice, reason="Wrong PIU")

    first, detail = pdf_pages(fetch("pdf"))
    assert "Do not pay it" in " ".join(first.split())
    assert "with your payment" not in first
    assert all(f"{invoice.number} (VOID)" in page for page in (first, detail))
    book = sheets(fetch("xlsx"))
    assert all("VOID" in str(rows[0]) for rows in book.values())
    assert [list(row[:-1]) for row in book["Lines"]] == [list(row) for row in book_as_issued["Lines"]]

    assert "PDF as issued" in admin_client.get(invoice.get_absolute_url()).text
    assert fetch("pdf-as-issued") == invoice.pdf_path.read_bytes() == as_issued
    invoice.pdf_path.unlink()
    assert fetch("pdf-as-issued") == as_issued


def test_a_draft_has_no_copy_as_issued(db, admin_client):
    (draft,) = account_bill(account=business.account(), day=date(2026, 2, 1)).invoices
    assert admin_client.get(link("invoices_invoice_pdf_as_issued", draft.pk)).status_code == 404
    assert admin_client.get(f"/api/v1/invoices/{draft.pk}/pdf-as-issued/").status_code == 404
    assert not draft.pdf_path.exists()
