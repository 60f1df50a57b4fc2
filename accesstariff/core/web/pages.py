"""Marking a screen's method as a page of its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from django.http import HttpResponseBase

from accesstariff.core.web.menu import Menu

View = TypeVar("View", bound=Callable[..., HttpResponseBase])


@dataclass(frozen=True)
class Page:
    route: str
    permission: str
    to_post: str
    menu: Menu | None
    button: str
    post_only: bool
    mends: bool

    @property
    def follows_pick(self) -> bool:
        """Not the page of one record, nor a form that adds records: a file may hold any carrier's."""
        action = self.permission.rpartition(".")[2]
        is_entry_form = action.startswith(("add", "load")) and not self.post_only
        return "<int:" not in self.route and not is_entry_form


def page(
    route: str,
    permission: str = "view",
    *,
    to_post: str = "",
    menu: Menu | None = None,
    button: str = "",
    post_only: bool = False,
    mends: bool = False,
) -> Callable[[View], View]:
    """Make an admin method a page, named `admin:APP_MODEL_METHOD`.

    With `<int:pk>` in the route it gets that record, if the user may see it. `permission` is an action on
    the admin's model, or a full name such as `invoices.issue_invoice`. `to_post` is a second permission,
    which only sending the page's form needs. `button` links to the page from the record's form or, without
    `<int:pk>`, from the list. A page that `mends` changes facts behind bills: if its POST alters an issued
    bill, it is undone, previewed, and sent again with a reason.
    """

    def mark(view: View) -> View:
        view.page = Page(route, permission, to_post, menu, button, post_only, mends)  # type: ignore[attr-defined]
        return view

    return mark
