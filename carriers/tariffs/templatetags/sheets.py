"""A sheet's text and its redline, as HTML."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from carriers.tariffs.rules.redline import Cell
from carriers.tariffs.selectors.comparing import Comparison, Content, Part, compare

register = template.Library()

_HTML = {"kept": "{}", "added": "<ins>{}</ins>", "removed": "<del>{}</del>"}


@register.filter
def runs(cell: Cell) -> SafeString:
    return mark_safe("".join(format_html(_HTML[change], text) for text, change in cell))


@register.inclusion_tag("tariffs/prose.html")
def prose(text: str) -> dict[str, Any]:
    return {"paragraphs": [part.clean for part in compare(Content(), Content(text=text)).paragraphs]}


@register.inclusion_tag("tariffs/redline.html")
def redline(comparison: Comparison, symbols: Mapping[str, str] | None = None) -> dict[str, Any]:
    """`symbols` are margin letters, by the keys of the comparison's parts."""

    def marked(parts: list[Part]) -> list[tuple[list[list[Cell]], str]]:
        return [(part.marked, (symbols or {}).get(part.key, "")) for part in parts]

    return {
        "title": marked([comparison.title]),
        "paragraphs": marked(comparison.paragraphs),
        "rates": marked(comparison.rates),
        "terms": marked(comparison.terms),
    }
