"""A sheet and its redline, as HTML."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from carriers.tariffs.printing import font_fault
from carriers.tariffs.printing.sheets import PrintedSheet, papers
from carriers.tariffs.rules.redline import Cell
from carriers.tariffs.selectors.paper import Block, Row

register = template.Library()

_HTML = {"kept": "{}", "added": "<ins>{}</ins>", "removed": "<del>{}</del>"}


@register.filter
def runs(cell: Cell) -> SafeString:
    return mark_safe("".join(format_html(_HTML[change], text) for text, change in cell))


@register.filter
def lacking(row: Row, block: Block) -> range:
    """The empty cells that end a short row. A row of one cell spans the table instead."""
    return range(len(row.cells), block.columns if len(row.cells) > 1 else 0)


@register.inclusion_tag("tariffs/paper.html")
def sheet_paper(sheet: PrintedSheet, redline: bool = False) -> dict[str, Any]:
    """All that is filed, and nothing else."""
    return {"paper": papers([sheet], redline=redline)[0]}


@register.simple_tag
def font_notice(sheet: PrintedSheet) -> str:
    fault = font_fault(sheet.words)
    return fault and format_html('<p class="notice bad">{}</p>', fault)


@register.inclusion_tag("tariffs/billing_changes.html")
def billing_changes(sheet: PrintedSheet) -> dict[str, Any]:
    """The changes to the rates and terms that bill, which staff see beside a redline."""
    comparison = sheet.comparison()
    return {
        "rates": [part.marked for part in comparison.rates if part.is_changed],
        "terms": [part.marked for part in comparison.terms if part.is_changed],
    }
