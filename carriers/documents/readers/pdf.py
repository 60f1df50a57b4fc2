"""The text and the pictures of a PDF's pages."""

import struct
import threading
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pypdfium2 import PdfDocument, PdfPage

PICTURE_SIZE = 1400  # pixels along the longer side
STAMP = 250  # characters: no more than a commission's stamp adds to a scan
SCAN_PIXELS = 300_000  # more than a logo has

# PDFium must not be entered by two threads at once.
_pdfium = threading.Lock()


@contextmanager
def _opened(content: bytes) -> Iterator["PdfDocument"]:
    import pypdfium2

    try:
        with _pdfium, closing(pypdfium2.PdfDocument(content)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise ValueError("The PDF needs a password. Save a copy without one.") from None
        raise ValueError("The PDF is damaged and cannot be opened.") from None


def pdf_pages(content: bytes) -> list[str]:
    with _opened(content) as document:
        pages = [_page_text(page) for page in document]
    # PDFium puts one of these marks for a hyphen at the end of a line.
    return [page.replace("\ufffe", "-").replace("\x02", "-") for page in pages]


def scanned_pages(content: bytes) -> list[int]:
    """The pages that are a picture with hardly any text, counted from 1."""
    with _opened(content) as document:
        return [number for number, page in enumerate(document, 1) if _is_scan(page)]


def _is_scan(page: "PdfPage") -> bool:
    from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE

    with closing(page), closing(page.get_textpage()) as text:
        if text.count_chars() > STAMP:
            return False
        pictures = (each.get_metadata() for each in page.get_objects([FPDF_PAGEOBJ_IMAGE]))
        return sum(each.width * each.height for each in pictures) > SCAN_PIXELS


def pdf_of_pages(content: bytes, numbers: Sequence[int]) -> bytes:
    with _opened(content) as document, closing(type(document).new()) as part:
        part.import_pages(document, [number - 1 for number in numbers])
        part.save(file := BytesIO())
    return file.getvalue()


def _page_text(page: "PdfPage") -> str:
    with closing(page), closing(page.get_textpage()) as text:
        return text.get_text_range().replace("\f", "\n")


def page_picture(content: bytes, number: int) -> bytes:
    """Page `number`, counted from 1, as a grey PNG."""
    with _opened(content) as document, closing(document[number - 1]) as page:
        bitmap = page.render(scale=PICTURE_SIZE / max(page.get_size()), grayscale=True)
        width = bitmap.width
        height = bitmap.height
        stride = bitmap.stride
        pixels = bytes(bitmap.buffer)
        bitmap.close()
    rows = b"".join(b"\0" + pixels[row * stride : row * stride + width] for row in range(height))
    chunks = [
        b"IHDR" + struct.pack(">II5B", width, height, 8, 0, 0, 0, 0),
        b"IDAT" + zlib.compress(rows),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )
