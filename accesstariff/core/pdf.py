"""PDFs from the Typst templates in `templates/`."""

import json
from datetime import UTC, date, datetime, time
from typing import Any

from django.conf import settings


def render_pdf(template: str, data: dict[str, Any], *, dated: date) -> bytes:
    """The template reads `data` as JSON, so users' text is never markup. Equal input gives equal bytes."""
    import typst

    root = settings.BASE_DIR / "templates"
    return typst.compile(
        str(root / template),
        root=str(root),
        ignore_system_fonts=True,
        sys_inputs={"data": json.dumps(data, default=str)},
        timestamp=datetime.combine(dated, time(), UTC),
    )
