"""Links to the pages that mend something, for those who can use them."""

from django import template
from django.template import RequestContext
from django.utils.html import format_html

from accesstariff.core.web.access import permission_to_use, roles_instead

register = template.Library()


@register.simple_tag(takes_context=True)
def roles_that_can(context: RequestContext, address: str) -> str:
    """Empty if the user can use the page themselves."""
    request = getattr(context, "request", None)
    if request is None or not getattr(request, "user", None):
        return ""
    known = vars(request).setdefault("_roles_that_can", {})  # A long list asks for the same few many times.
    permission = permission_to_use(address)
    if permission not in known:
        known[permission] = roles_instead(request.user, permission)
    return known[permission]


@register.simple_tag(takes_context=True)
def fix_link(context: RequestContext, address: str, label: str = "Fix") -> str:
    if roles := roles_that_can(context, address):
        return format_html('<span class="muted">Needs the role {}</span>', roles)
    return format_html('<a href="{}">{}</a>', address, label)
