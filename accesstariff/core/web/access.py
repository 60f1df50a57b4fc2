"""Whether a user can use the page at an address, and if not, which roles can."""

from urllib.parse import urlsplit

from django.contrib.auth.models import Group
from django.urls import Resolver404, resolve

from accesstariff.core.users import User

_ADMIN_ACTIONS = ("add", "change", "delete")


def permission_to_use(address: str) -> str:
    """The permission that sending the page's form needs, or else seeing it. Empty if it is no screen."""
    try:
        match = resolve(urlsplit(address).path)
    except Resolver404:
        return ""
    screen = getattr(match.func, "model_admin", None)
    if screen is None:
        return ""
    last_word = (match.url_name or "").rpartition("_")[2]
    action = getattr(match.func, "permission", last_word if last_word in _ADMIN_ACTIONS else "view")
    return action if "." in action else f"{screen.opts.app_label}.{action}_{screen.opts.model_name}"


def roles_instead(user: User, permission: str) -> str:
    """Such as "Analyst or Administrator". Empty if the user has the permission."""
    if not permission or user.has_perm(permission):
        return ""
    app, _, name = permission.partition(".")
    groups = Group.objects.filter(permissions__content_type__app_label=app, permissions__codename=name)
    # The administrator can do everything, and so is named last.
    names = sorted(groups.values_list("name", flat=True), key=lambda each: (each == "Administrator", each))
    return " or ".join(names)
