"""The base of every admin: carrier limits, history, export, the menu, and pages of its own."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial, wraps
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field, unquote
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db.models import Model, QuerySet
from django.forms import inlineformset_factory
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.views.decorators.http import require_POST, require_safe
from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import ModelAdmin, TabularInline

from accesstariff.core.db.approving import NeedsApproval
from accesstariff.core.db.report_pages import ReportPage
from accesstariff.core.links import link
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.approving import answer_waiting
from accesstariff.core.web.concurrency import locked_if_posted, retried_on_conflict
from accesstariff.core.web.deleting import deletion_of
from accesstariff.core.web.follows_policy import FollowsPolicy
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.mending import after_preview
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.picking import pick_follow, picked_carrier
from accesstariff.core.web.versions import answer_if_stale

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

ROWS_AT_ONCE = 2000  # in an export
SHEET_NAME_LENGTH = 31  # the most that a workbook allows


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


class Inline(FollowsPolicy, TabularInline):
    extra = 0
    hide_title = True


def _rows_of(inline: type[Inline], record: Model) -> QuerySet[Model]:
    key: Any = inlineformset_factory(type(record), inline.model, fk_name=inline.fk_name, fields=[]).fk
    return inline.model._base_manager.filter(**{key.name: record})


def _deletes_selected(request: StaffRequest) -> bool:
    return request.POST.get("action") == "delete_selected"


class Screen(FollowsPolicy, ModelAdmin):
    menu: Menu | None = None
    is_searched = False  # by the search box in the sidebar
    on_account = ""  # the label of a link from an account to its rows in this list
    list_per_page = 50
    compressed_fields = True
    warn_unsaved_form = True
    view_on_site: Any = False  # a record's address is its form
    list_before_template = change_form_before_template = "core/buttons.html"

    def get_urls(self) -> list[URLPattern]:
        own = [
            path(page.route, self.admin_site.admin_view(self._view(name, page)), name=self.url_name(name))
            for name, page in self.pages().items()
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
        for name, page in self.pages().items():
            if page.menu and self.may(request, page.permission):
                yield page.menu, link(self.url_name(name))

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        """Links above the list, or above a record's form, as (label, address)."""
        found = []
        for name, page in self.pages().items():
            is_of_a_record = "<int:pk>" in page.route
            if not page.button or is_of_a_record != bool(record) or not self.may(request, page.permission):
                continue
            if record:
                address = link(self.url_name(name), record.pk)
            else:  # it acts on the list as filtered
                address = link(self.url_name(name)) + f"?{request.GET.urlencode()}".rstrip("?")
            found.append((page.button, address))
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

    def lookup_allowed(self, lookup: str, value: str, request: StaffRequest) -> bool:
        """The database raises its own error for a pattern that it cannot read."""
        return not re.search(r"__i?regex\b", lookup) and super().lookup_allowed(lookup, value, request)

    def get_changelist_instance(self, request: StaffRequest) -> Any:
        try:
            changelist = super().get_changelist_instance(request)
        except (OverflowError, ValueError) as error:
            # A filter on the year 1 or 9999, whose bounds lie off the calendar.
            raise IncorrectLookupParameters(error) from None
        self.prepare(changelist.result_list)
        return changelist

    def prepare(self, rows: Collection[Any]) -> None:
        """Give the rows that are about to be listed what their columns need, all at once."""

    def get_deleted_objects(self, records: Any, request: StaffRequest) -> Any:
        return deletion_of(records, request)

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        record = context.get("original")
        context["buttons"] = self.buttons(request, record) if record else []
        return super().render_change_form(request, context, *args, **kwargs)

    def render(self, request: StaffRequest, template: str, title: str, **context: Any) -> TemplateResponse:
        request.current_app = self.admin_site.name
        return TemplateResponse(
            request, template, self.admin_site.each_context(request) | {"title": title} | context
        )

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

    def list_page(
        self,
        request: StaffRequest,
        form_class: Callable[..., forms.BaseForm],
        find: Callable[..., Any],
        *,
        title: str,
        template: str,  # includes core/filters.html and core/pager.html
        columns: dict[str, str],
        per_page: int | None = None,
        **context: Any,
    ) -> HttpResponseBase:
        """A list with no admin of its own: a page of what `find` makes of the form, or all as a workbook.

        `columns` gives the workbook's titles, each with the attribute that it shows.
        """
        form = form_class(request.GET)
        limit_choices(form, request.user)
        found = find(**form.cleaned_data) if form.is_valid() else []
        if "xlsx" in request.GET and form.is_valid():
            cells = map(attrgetter(*columns.values()), found)
            name = re.sub(r"\W+", " ", title)[:SHEET_NAME_LENGTH]
            return xlsx_download(f"{title}.xlsx", Worksheet(name, list(columns), cells))
        pager = Paginator(found, per_page or self.list_per_page).get_page(request.GET.get("page"))
        return self.render(request, template, title, form=form, pager=pager, **context)

    @page("export/", button="Export")
    def export(self, request: StaffRequest) -> HttpResponseBase:
        """The list as filtered, with the columns that it shows."""
        rows = self.get_changelist_instance(request).queryset
        columns = self.get_list_display(request)
        header = [capfirst(str(label_for_field(column, self.model, self))) or "" for column in columns]
        cells = ([self._export_cell(row, column) for column in columns] for row in self._prepared(rows))
        name = str(self.opts.verbose_name_plural)
        return xlsx_download(f"{name}.xlsx", Worksheet(name[:SHEET_NAME_LENGTH], header, cells))

    def _prepared(self, rows: QuerySet[Any]) -> Iterator[Any]:
        remaining = rows.iterator(ROWS_AT_ONCE)
        while some := list(islice(remaining, ROWS_AT_ONCE)):
            self.prepare(some)
            yield from some

    def _export_cell(self, row: Any, column: str) -> Any:
        column_method = getattr(self, column, None)
        if raw_value := getattr(column_method, "raw", None):  # as `money_column` gives
            return raw_value(row)
        _, _, value = lookup_field(column, row, self)
        return strip_tags(value).strip() if isinstance(value, SafeString) else value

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
