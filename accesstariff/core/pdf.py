"""PDFs from the Typst templates in `templates/`."""

import json
from datetime import UTC, date, datetime, time
from functools import cache
from typing import Any

from django.conf import settings


def render_pdf(template: str, data: dict[str, Any], *, dated: date, is_tagged: bool = True) -> bytes:
    """The template reads `data` as JSON, so users' text is never markup. Equal input gives equal bytes."""
    return _compiler(template, data).compile(
        timestamp=datetime.combine(dated, time(), UTC), pdf_tags=is_tagged
    )


def query_pdf(template: str, data: dict[str, Any], label: str) -> list[Any]:
    """What the template reports about its layout, as `#metadata(value)<label>`."""
    return json.loads(_compiler(template, data).query(selector=f"<{label}>", field="value"))


def _compiler(template: str, data: dict[str, Any]) -> Any:
    import typst

    root, inputs = settings.BASE_DIR / "templates", {"data": json.dumps(data, default=str)}
    return typst.Compiler(root / template, root=root, font_paths=_fonts(), sys_inputs=inputs)


@cache
def _fonts() -> Any:
    import typst

    return typst.Fonts(include_system_fonts=False)
