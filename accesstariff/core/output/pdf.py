"""PDFs from the Typst templates in `templates/`."""

import json
from datetime import UTC, date, datetime, time
from functools import cache
from typing import TYPE_CHECKING, Any, cast

from django.conf import settings

if TYPE_CHECKING:  # Typst is slow to import, and most commands print nothing.
    from typst import Compiler, Fonts


def render_pdf(template: str, data: dict[str, Any], *, dated: date, is_tagged: bool = True) -> bytes:
    """The template reads `data.json`, so users' text is never markup. Equal input gives equal bytes."""
    pdf = _compiler(template, data).compile(
        timestamp=datetime.combine(dated, time(), UTC), pdf_tags=is_tagged
    )
    return cast(bytes, pdf)  # Typst's other results are for pictures, and for writing to a file.


def query_pdf(template: str, data: dict[str, Any], label: str) -> list[Any]:
    """What the template reports about its layout, as `#metadata(value)<label>`."""
    return json.loads(_compiler(template, data).query(selector=f"<{label}>", field="value"))


def _compiler(template: str, data: dict[str, Any]) -> "Compiler":
    import typst

    # Typst reuses what it has laid out for earlier documents, but not if their `sys.inputs` differed.
    files: Any = {
        "main.typ": (settings.BASE_DIR / "templates" / template).read_bytes(),
        "data.json": json.dumps(data, default=str).encode(),
    }
    return typst.Compiler(files, font_paths=_fonts())


@cache
def _fonts() -> "Fonts":
    import typst

    return typst.Fonts(include_system_fonts=False)
