"""The theme names a list after its model, which the menu may call something else."""

from typing import Any

from django import template
from django.contrib import admin

from accesstariff.core.links import link

register = template.Library()


@register.filter
def as_in_menu(crumb: dict[str, Any]) -> Any:
    screens: Any = admin.site._registry.values()  # importing `Screen` here would be circular
    titles = {
        link(screen.url_name("changelist")): screen.menu.title
        for screen in screens
        if getattr(screen, "menu", None) and screen.menu.title
    }
    return titles.get(str(crumb.get("link")), crumb["title"])
