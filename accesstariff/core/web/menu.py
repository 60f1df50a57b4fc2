"""The sidebar, built from the `Menu` entries that admins and their pages declare."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

from django.contrib import admin
from django.urls import reverse

from accesstariff.core.users import StaffRequest

Group = Literal["Billing", "Receivables", "Tariffs", "Customers", "Jurisdiction", "Assurance", "Setup"]


@dataclass(frozen=True)
class Menu:
    group: Group
    order: int
    icon: str  # a Material Symbols name
    title: str = ""


def sidebar(request: StaffRequest) -> list[dict[str, Any]]:
    entries: list[tuple[Menu, str]] = []
    for screen in admin.site._registry.values():
        if hasattr(screen, "menu_entries"):
            entries += screen.menu_entries(request)
    entries.sort(key=lambda entry: entry[0].order)
    above_this_page = [url for _, url in entries if request.path.startswith(url)]
    current = max(above_this_page, key=len, default=None)
    home = reverse("admin:index")
    groups: list[dict[str, Any]] = [
        {"items": [{"title": "Today", "icon": "home", "link": home, "active": request.path == home}]}
    ]
    for group in get_args(Group):
        items = [
            {"title": menu.title, "icon": menu.icon, "link": url, "active": url == current}
            for menu, url in entries
            if menu.group == group
        ]
        if items:
            is_open = group == "Billing" or any(item["active"] for item in items)
            groups.append({"title": group, "is_open": is_open, "items": items})
    return groups
