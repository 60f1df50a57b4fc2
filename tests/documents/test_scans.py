"""PDFs that are only pictures."""

from io import BytesIO

import pypdfium2
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accesstariff.core.links import link
from accesstariff.core.models import Job
from accesstariff.core.values.errors import Refusal
from carriers.documents.models import Document
from carriers.documents.readers import ocr
from carriers.documents.selectors.documents import document_report
from tests.support import require
from tests.support.documents import as_pdf, pages, read


def scan(*, with_text=()):
    """Sheet 3 as a picture, after these pages of text."""
    picture = pypdfium2.PdfDocument(as_pdf(pages()[-1:]))[0].render(scale=3, grayscale=True).to_pil()
    picture.save(file := BytesIO(), "PDF", resolution=216)
    whole = pypdfium2.PdfDocument(as_pdf(with_text)) if with_text else pypdfium2.PdfDocument.new()
    whole.import_pages(pypdfium2.PdfDocument(file.getvalue()))
    whole.save(file := BytesIO())
    return file.getvalue()


@pytest.mark.django_db(transaction=True)
def test_a_scanned_page_is_read_by_a_job_and_its_figures_are_uncertain(admin_client):
    require(ocr.is_installed(), "needs OCRmyPDF")
    upload = SimpleUploadedFile("scan.pdf", scan(with_text=pages()[2:3]))

    admin_client.post(link("documents_document_upload"), {"upload": upload, "code": "larkspur"})

    document = Document.objects.get()
    assert Job.objects.get().link == document.get_absolute_url()
    assert [
        (each["number"], each["uncertain"], each["figures"]) for each in document_report(document)["sheets"]
    ] == [
        ("2", False, []),
        ("3", True, ["0.012500", "1250.00"]),
    ]
    assert "data-is_uncertain" in admin_client.get(document.sheets.last().get_absolute_url()).text


def test_without_ocrmypdf_the_message_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))

    with pytest.raises(Refusal, match=r"scan\.pdf: This is a scan with no text.*apt install ocrmypdf"):
        read(scan(), "scan.pdf")
    [warning] = read(scan(with_text=pages()[2:3]), "scan.pdf").warnings
    assert "apt install ocrmypdf" in warning.message
