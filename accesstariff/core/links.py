"""Addresses of pages. Apps link to each other by URL name, so links may run against the imports."""

from typing import Any

from django.urls import reverse


def link(name: str, *args: Any, **query: Any) -> str:
    """The address of the admin page `name`, such as `invoices_invoice_changelist`."""
    return reverse(f"admin:{name}", args=args, query=query or None)
