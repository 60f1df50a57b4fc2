"""A file's words as plain text, with a form feed at each page break that the file shows."""

import html
import re
from collections.abc import Mapping

from accesstariff.core.tables.text import decode
from accesstariff.core.values.errors import Refusal
from carriers.documents.readers import ocr
from carriers.documents.readers.pdf import pdf_pages, scanned_pages
from carriers.documents.readers.word import docx_text
from carriers.tariffs.rules.prose import plain_bullets

FORMATS = "Save it as PDF, DOCX, Markdown or text."
UNREADABLE = f"This file cannot be read. {FORMATS}"
EMPTY = "The file holds no text. If it is a scan, save it as PDF."

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*", b"GIF8")
PICTURE = "This is a scan with no text. Save it as PDF, which text recognition (OCR) can read."
_MARKDOWN = re.compile(r"^#{2,6} |\*\*\w[^*\n]*\*\*|\\\$|^\|.*\|$", re.M)
_MARKUP = [
    (r"^ {0,3}#{1,6} +|^ {0,3}> ?", ""),
    (r"^[ |:]*-{3,}[ |:-]*$", ""),
    (r"(?<![\\*])(\*\*|__)(?=[^\s*_])(.{1,500}?)(?<=[^\s\\])\1", r"\2"),
    (r"<sup>([^<]*)</sup>", r"[\1]"),
    (r"<br ?/?>|</li>", " "),
    (r"</?(?:u|b|i|em|strong|sub|span|p|ul|ol|li)(?: [^<>\n]*)?>", ""),
    (r"\\([^\w\s]|_)", r"\1"),
]
_LOOKALIKES = str.maketrans(
    "\r\v\x85\u2028\u2029\xa0\u202f\u2010\u2011", "\n\n\n\n\n  --", "\xad\u200b\ufeff"
)


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def no_text() -> str:
    """Why a PDF gave no text."""
    cause = "Text recognition (OCR) found none either." if ocr.is_installed() else ocr.INSTALL
    return f"This is a scan with no text. {cause}"


def pages_to_recognize(name: str, content: bytes) -> list[int]:
    """The scanned pages of a PDF, if they can be read here. That takes seconds for each."""
    try:
        return scanned_pages(content) if is_pdf(content) and ocr.is_installed() else []
    except ValueError as error:
        raise Refusal(f"{name}: {error}") from None


def recognize(name: str, content: bytes) -> dict[int, str]:
    pages = pages_to_recognize(name, content)
    try:
        return ocr.recognized(content, pages) if pages else {}
    except ValueError as error:
        raise Refusal(f"{name}: {error}") from None


def extract_text(name: str, content: bytes, recognized: Mapping[int, str] | None = None) -> tuple[str, bool]:
    """The text, and whether it is a PDF's. The content decides the format, whatever the file is called."""
    try:
        text = _normal(_text(name, content, recognized or {}))
    except ValueError as error:
        raise Refusal(f"{name}: {error}") from None
    text = re.sub(r"[\0-\x08\x0e-\x1f\ud800-\udfff]", "", text)
    text = re.sub(r"([ \t]{100})[ \t]+", r"\1", text)  # longer padding would only slow every search
    if not re.search(r"\w", text):
        raise Refusal(f"{name}: {no_text() if is_pdf(content) else EMPTY}")
    return text, is_pdf(content)


def _normal(text: str) -> str:
    return plain_bullets(text.replace("\r\n", "\n").translate(_LOOKALIKES))


def _text(name: str, content: bytes, recognized: Mapping[int, str]) -> str:
    if is_pdf(content):
        return "\f".join(recognized.get(at) or page for at, page in enumerate(pdf_pages(content), 1))
    if content.startswith(b"PK\3\4"):
        return docx_text(content)
    if content.startswith(_PICTURES):
        raise ValueError(PICTURE)
    decoded = decode(content)
    if decoded is None:
        raise ValueError(UNREADABLE)
    text = _normal(decoded)
    is_other_format = re.match(r"\s*(?:\{\\rtf|<!doctype html|<html|<\?xml)", text, re.I) or "\0" in text
    if is_other_format or (content and name.lower().endswith((".pdf", ".docx"))):
        raise ValueError(UNREADABLE)
    is_markdown = name.lower().endswith((".md", ".markdown")) or len(_MARKDOWN.findall(text)) > 1
    return "\f".join(map(_plain, text.split("\f"))) if is_markdown else text


def _plain(markdown: str) -> str:
    text = markdown
    for pattern, replacement in _MARKUP:
        text = re.sub(pattern, replacement, text, flags=re.M)
    text = re.sub(
        r"^ *\|(.*)\| *$", lambda row: "\t".join(map(str.strip, row[1].split("|"))), text, flags=re.M
    )
    return re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), text)
