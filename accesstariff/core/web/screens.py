"""The base of every admin: carrier limits, history, the menu, and pages of its own."""

import re
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial, wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import unquote
from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model, QuerySet
from django.forms import inlineformset_factory
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.text import capfirst
from django.views.decorators.http import require_POST, require_safe
from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import TabularInline

from accesstariff.core.db.approving import NeedsApproval
from accesstariff.core.db.report_pages import ReportPage
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.approving import answer_waiting
from accesstariff.core.web.concurrency import locked_if_posted, retried_on_conflict
from accesstariff.core.web.deleting import deletion_of
from accesstariff.core.web.follows_policy import FollowsPolicy
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.lists import Lists
from accesstariff.core.web.mending import after_preview
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.pages import Page, page
from accesstariff.core.web.picking import pick_follow, picked_carrier
from accesstariff.core.web.versions import answer_if_stale

__all__ = ["Inline", "Page", "ReadOnlyScreen", "Screen", "TrackedScreen", "page"]


class Inline(FollowsPolicy, TabularInline):
    extra = 0
    hide_title = True


def _rows_of(inline: type[Inline], record: Model) -> QuerySet[Model]:
    key: Any = inlineformset_factory(type(record), inline.model, fk_name=inline.fk_name, fields=[]).fk
    return inline.model._base_manager.filter(**{key.name: record})


def _deletes_selected(request: StaffRequest) -> bool:
    return request.POST.get("action") == "delete_selected"


class Screen(FollowsPolicy, Lists):
    menu: Menu | None = None
    is_searched = False  # by the search box in the sidebar
    on_account = ""  # the label of a link from an account to its rows in this list
    compressed_fields = True
    warn_unsaved_form = True
    view_on_site: Any = False  # a record's address is its form
    list_before_template = change_form_before_template = "core/buttons.html"

    def get_urls(self) -> list[URLPattern]:
        own = [
            path(mark.route, self.admin_site.admin_view(self._view(name, mark)), name=self.url_name(name))
            for name, mark in self.pages().items()
        ]
        usual = super().get_urls()
        for pattern in usual:
            if pattern.name == self.url_name("changelist"):
                pattern.callback = self._following_pick(pattern.callback)
        return [*own, *usual]

    def _following_pick(self, view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
        """Around the whole view, since a screen may draw more above its list."""

        @wraps(view)
        def following(request: StaffRequest) -> HttpResponseBase:
            if self.follows_pick and request.user.is_staff:
                pick_follow(request)
            return view(request)

        return following

    @classmethod
    @cache
    def pages(cls) -> dict[str, Page]:
        """The screen's own pages, by the names of their methods."""
        members: dict[str, Any] = {}
        for base in reversed(cls.__mro__):
            members |= vars(base)
        marks = {name: getattr(member, "page", None) for name, member in members.items()}
        return {name: mark for name, mark in marks.items() if isinstance(mark, Page)}

    @property
    def follows_pick(self) -> bool:
        return self.policy.follows_pick or issubclass(self.model, ReportPage)

    def context_of(self, row: Any) -> str:
        """What tells a search result from others of the same name."""
        return str(getattr(row, "account", ""))

    def url_name(self, name: str) -> str:
        return f"{self.opts.app_label}_{self.opts.model_name}_{name}"

    def may(self, request: StaffRequest, permission: str) -> bool:
        return self.policy.may(request.user, permission)

    def menu_entries(self, request: StaffRequest) -> Iterator[tuple[Menu, str]]:
        if self.menu and self.may(request, "view"):
            title = self.menu.title or capfirst(self.opts.verbose_name_plural) or ""
            yield replace(self.menu, title=title), link(self.url_name("changelist"))
        for name, mark in self.pages().items():
            if mark.menu and self.may(request, mark.permission):
                yield mark.menu, link(self.url_name(name))

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        """Links above the list, or above a record's form, as (label, address)."""
        found = []
        for name, mark in self.pages().items():
            is_of_a_record = "<int:pk>" in mark.route
            if not mark.button or is_of_a_record != bool(record) or not self.may(request, mark.permission):
                continue
            if record:
                address = link(self.url_name(name), record.pk)
            else:  # it acts on the list as filtered
                address = link(self.url_name(name)) + f"?{request.GET.urlencode()}".rstrip("?")
            found.append((mark.button, address))
        return found

    def changelist_view(self, request: StaffRequest, extra_context: Any = None) -> HttpResponse:
        context = {"buttons": self.buttons(request), **(extra_context or {})}
        with locked_if_posted(request) if _deletes_selected(request) else nullcontext():
            return super().changelist_view(request, context)

    def changeform_view(
        self, request: StaffRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        with locked_if_posted(request):
            record = self.get_object(request, unquote(object_id)) if object_id else None
            if record and self.has_change_permission(request, record):
                parts = [_rows_of(inline, record) for inline in self.get_inlines(request, record)]
                if refusal := answer_if_stale(request, record, parts):
                    return refusal
            return super().changeform_view(request, object_id, *args, **kwargs)

    def get_changeform_initial_data(self, request: StaffRequest) -> dict[str, Any]:
        """A new record that must have a carrier starts with the picked one."""
        carrier = picked_carrier(request)
        needs_one = any(field.name == "carrier" and not field.blank for field in self.opts.fields)
        picked = {"carrier": carrier.pk} if carrier and needs_one else {}
        return picked | super().get_changeform_initial_data(request)

    def delete_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        with locked_if_posted(request):
            return super().delete_view(request, *args, **kwargs)

    def history_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.may(request, "view"):  # Django would first tell whether the record exists
            raise PermissionDenied
        return super().history_view(request, *args, **kwargs)

    def get_deleted_objects(self, records: Any, request: StaffRequest) -> Any:
        return deletion_of(records, request)

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        record = context.get("original")
        context["buttons"] = self.buttons(request, record) if record else []
        return super().render_change_form(request, context, *args, **kwargs)

    def form_page(
        self,
        request: StaffRequest,
        form_class: Callable[..., forms.BaseForm],
        act: Callable[[Any], HttpResponseBase],
        *,
        title: str,
        submit: str,
        template: str = "core/form.html",
        initial: dict[str, Any] | None = None,
        edits: Model | None = None,
        **context: Any,
    ) -> HttpResponseBase:
        """Show a form, and pass it to `act` once it is valid. A refusal comes back on the form.

        `edits` is the record whose values the form shows and overwrites. A model's form knows its own.
        """
        bound = {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}
        form = form_class(**bound, initial=(initial or {}) | request.GET.dict())
        limit_choices(form, request.user)
        record = edits or getattr(form, "instance", None)
        with locked_if_posted(request) if record else nullcontext():
            if record and record.pk:
                refusal_page = answer_if_stale(request, record)
                if refusal_page:
                    return refusal_page
            if form.is_valid():
                try:
                    response = act(form)
                    for note in getattr(form, "passed_over", ()):  # in a workbook that the form read
                        messages.warning(request, note)
                    return response
                except Refusal as refusal:
                    form.add_error(None, ValidationError(str(refusal).splitlines()))
                except ValidationError as error:
                    form.add_error(None, ValidationError(error.messages))
        return self.render(request, template, title, form=form, submit=submit, **context)

    def _view(self, name: str, page: Page) -> Callable[..., HttpResponseBase]:
        def view(request: StaffRequest, pk: int | None = None, **kwargs: Any) -> HttpResponseBase:
            if not self.may(request, page.permission):
                raise PermissionDenied
            if page.to_post and request.method == "POST" and not self.may(request, page.to_post):
                raise PermissionDenied
            if self.follows_pick and page.follows_pick:
                pick_follow(request)
            record = None

            def answer() -> HttpResponseBase:
                nonlocal record
                if pk is None:
                    return getattr(self, name)(request, **kwargs)
                # Read here, so that a page that mends gets its record as it is under the lock.
                record = get_object_or_404(self.get_queryset(request), pk=pk)
                return getattr(self, name)(request, record, **kwargs)

            try:
                return after_preview(request, answer) if page.mends else retried_on_conflict(request, answer)
            except NeedsApproval as needed:
                return answer_waiting(request, needed)
            except Refusal as refusal:
                messages.error(request, str(refusal))
                back = record.get_absolute_url() if record else link(self.url_name("changelist"))
                return redirect(back if back != request.path else "admin:index")
            except IncorrectLookupParameters:
                messages.error(request, "The list has no such filter or page. Choose again.")
                return redirect(link(self.url_name("changelist")))

        view.permission = page.to_post or page.permission  # type: ignore[attr-defined]
        view.model_admin = self  # type: ignore[attr-defined]
        return require_POST(view) if page.post_only else view


class TrackedScreen(Screen, SimpleHistoryAdmin):
    """For records that people edit."""

    change_form_after_template = "core/reason.html"

    def changeform_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return after_preview(request, partial(super().changeform_view, request, *args, **kwargs))

    def delete_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        return after_preview(request, partial(super().delete_view, request, *args, **kwargs))

    def changelist_view(self, request: StaffRequest, extra_context: Any = None) -> Any:
        view = partial(super().changelist_view, request, extra_context)
        return after_preview(request, view) if _deletes_selected(request) else view()

    @method_decorator(require_safe)  # the library would save a POST, from anyone who may only view
    def history_form_view(self, request: StaffRequest, object_id: str, version_id: str, *args: Any) -> Any:
        if not self.may(request, "view"):
            raise PermissionDenied
        if not re.fullmatch(r"[0-9]{1,18} [0-9]{1,18}", f"{object_id} {version_id}"):
            raise Http404
        return super().history_form_view(request, object_id, version_id, *args)

    def has_view_history_or_change_history_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        # The library takes a record that the user may not see for a deleted one, and shows its history.
        is_limited = request.user.carrier_limit is not None
        if is_limited and not self.get_queryset(request).filter(pk=obj.pk).exists():
            return False
        return super().has_view_history_or_change_history_permission(request, obj)


class ReadOnlyScreen(Screen):
    """For records that only services write. It has none of the admin's own forms."""

    def has_add_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False
