"""PDFs from the Typst templates in `templates/`."""

import json
from datetime import UTC, date, datetime, time
from typing import Any

from django.conf import settings


def render_pdf(template: str, data: dict[str, Any], *, dated: date) -> bytes:
    """The template reads `data` as JSON, so users' text is never markup. Equal input gives equal bytes."""
    import typst

    return typst.compile(**_source(template, data), timestamp=datetime.combine(dated, time(), UTC))


def query_pdf(template: str, data: dict[str, Any], label: str) -> list[Any]:
    """What the template reports about its layout, as `#metadata(value)<label>`."""
    import typst

    return json.loads(typst.query(**_source(template, data), selector=f"<{label}>", field="value"))


def _source(template: str, data: dict[str, Any]) -> dict[str, Any]:
    root = settings.BASE_DIR / "templates"
    return {
        "input": str(root / template),
        "root": str(root),
        "ignore_system_fonts": True,
        "sys_inputs": {"data": json.dumps(data, default=str)},
    }
