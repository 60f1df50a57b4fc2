"""The text and the pictures of a PDF's pages."""

import struct
import threading
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pypdfium2 import PdfDocument, PdfPage

PICTURE_SIZE = 1400  # pixels along the longer side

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


def pdf_text(content: bytes) -> str:
    with _opened(content) as document:
        pages = [_page_text(page) for page in document]
    # PDFium puts one of these marks for a hyphen at the end of a line.
    return "\f".join(pages).replace("\ufffe", "-").replace("\x02", "-")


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
