"""The text of pages that are only pictures, read by OCRmyPDF."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

from carriers.documents.readers.pdf import pdf_of_pages

INSTALL = (
    "To have scans read, install OCRmyPDF on the server (on Debian or Ubuntu: apt install ocrmypdf), "
    "and import the file again."
)
MOST_PAGES = 1000
SECONDS_A_PAGE = 120
# One block of text, so that a figure stays on the line of its label.
OPTIONS = [
    "--quiet",
    "--force-ocr",
    "--rotate-pages",
    "--tesseract-pagesegmode",
    "6",
    "--output-type",
    "none",
]


def is_installed() -> bool:
    return shutil.which("ocrmypdf") is not None


def recognized(content: bytes, pages: Sequence[int]) -> dict[int, str]:
    """The text of these pages of a PDF, by their numbers."""
    if len(pages) > MOST_PAGES:
        raise ValueError(f"At most {MOST_PAGES:,} scanned pages are read at once. Import it in parts.")
    with tempfile.TemporaryDirectory() as folder:
        scan = Path(folder, "scan.pdf")
        text = Path(folder, "scan.txt")
        scan.write_bytes(pdf_of_pages(content, pages))
        command = ["ocrmypdf", *OPTIONS, "--sidecar", str(text), str(scan), "-"]
        try:
            subprocess.run(command, capture_output=True, check=True, timeout=SECONDS_A_PAGE * len(pages))
        except subprocess.TimeoutExpired:
            raise ValueError("OCRmyPDF took too long over this scan.") from None
        except subprocess.CalledProcessError as error:
            cause = error.stderr.decode(errors="replace").strip().rpartition("\n")[2][:300]
            raise ValueError(f"OCRmyPDF could not read this scan. {cause}".strip()) from None
        read = text.read_text(encoding="utf-8").split("\f")
    return {
        page: "" if words.startswith("[OCR skipped") else words
        for page, words in zip(pages, read, strict=False)
    }
