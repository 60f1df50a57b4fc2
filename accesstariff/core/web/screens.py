"""The base of every admin: carrier limits, history, export, the menu, and pages of its own."""

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from operator import attrgetter
from typing import Any, ClassVar, TypeVar

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field, unquote
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Paginator
from django.db import IntegrityError
from django.db.models import Model, QuerySet
from django.forms import inlineformset_factory
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.html import strip_tags
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.views.decorators.http import require_POST
from simple_history.admin import SimpleHistoryAdmin
from unfold.admin import ModelAdmin, TabularInline
from unfold.widgets import UnfoldAdminTextInputWidget

from accesstariff.core.db.dates import validate_year
from accesstariff.core.db.fields import ExactField, MoneyField
from accesstariff.core.db.policies import Policy, policy_for
from accesstariff.core.db.records import visible
from accesstariff.core.db.writes import WriteWatch, records_locked
from accesstariff.core.links import link
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.mending import after_preview
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.versions import answer_if_overtaken

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

USERS_SHOWN = 20  # of a record that they keep from being deleted


@dataclass(frozen=True)
class Page:
    route: str
    permission: str
    to_post: str
    menu: Menu | None
    button: str
    post_only: bool
    mends: bool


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


class _Limited:
    """What screens and their inlines share. Both leave it to the model's policy who may do what."""

    model: Any
    formfield_overrides: ClassVar[Any] = {
        field: {"widget": UnfoldAdminTextInputWidget} for field in (ExactField, MoneyField)
    }

    @property
    def policy(self) -> Policy[Any]:
        return policy_for(self.model)

    def get_queryset(self, request: StaffRequest) -> QuerySet[Any]:
        return self.policy.listed(super().get_queryset(request), request.user)  # type: ignore[misc]

    def has_view_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return self.policy.may_view(request.user)

    def has_add_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return self.policy.may_add(request.user)

    def has_change_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        if isinstance(obj, self.model) and not self.policy.is_changeable(obj, request.user):
            return False
        return self.policy.may_change(request.user)

    def has_delete_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        if isinstance(obj, self.model) and not self.policy.is_deletable(obj, request.user):
            return False
        return self.policy.may_delete(request.user)

    def formfield_for_dbfield(self, db_field: Any, request: StaffRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        if isinstance(field, forms.DateField | forms.SplitDateTimeField):
            field.validators.append(validate_year)  # or the page would show the record with that year
        if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
            field.queryset = visible(field.queryset, request.user)
            if hasattr(field.widget, "can_delete_related"):
                field.widget.can_change_related = field.widget.can_delete_related = False
        return field

    def formfield_for_choice_field(self, db_field: Any, request: StaffRequest, **kwargs: Any) -> Any:
        # The theme would select the first choice of a required field, such as AK for a state.
        if not db_field.has_default():
            kwargs.setdefault("choices", db_field.get_choices(blank_choice=[("", "Select value")]))
        return super().formfield_for_choice_field(db_field, request, **kwargs)  # type: ignore[misc]


class Inline(_Limited, TabularInline):
    extra = 0
    hide_title = True


def _rows_of(inline: type[Inline], record: Model) -> QuerySet[Model]:
    key: Any = inlineformset_factory(type(record), inline.model, fk_name=inline.fk_name, fields=[]).fk
    return inline.model._base_manager.filter(**{key.name: record})


def _locked_if_posted(request: StaffRequest) -> AbstractContextManager[None]:
    return records_locked() if request.method == "POST" else nullcontext()


def _again_if_beaten(request: StaffRequest, answer: Callable[[], HttpResponseBase]) -> HttpResponseBase:
    """Someone may take a unique value between a page's check and its write. A second try sees them."""
    with WriteWatch() as watch:
        try:
            return answer()
        except IntegrityError:
            if watch.has_written:
                raise
    for _, uploads in request.FILES.lists():
        for upload in uploads:
            upload.seek(0)
    return answer()


class Screen(_Limited, ModelAdmin):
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
        return [*own, *super().get_urls()]

    @classmethod
    @cache
    def pages(cls) -> dict[str, Page]:
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
        return {name: m.page for name, m in members.items() if isinstance(getattr(m, "page", None), Page)}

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
        query = "" if record else f"?{request.GET.urlencode()}".rstrip("?")
        return [
            (page.button, link(self.url_name(name), *([record.pk] if record else [])) + query)
            for name, page in self.pages().items()
            if page.button
            and ("<int:pk>" in page.route) == bool(record)
            and self.may(request, page.permission)
        ]

    def changelist_view(self, request: StaffRequest, extra_context: Any = None) -> HttpResponse:
        return super().changelist_view(request, {"buttons": self.buttons(request), **(extra_context or {})})

    def changeform_view(
        self, request: StaffRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> Any:
        with _locked_if_posted(request):
            record = self.get_object(request, unquote(object_id)) if object_id else None
            if record and self.has_change_permission(request, record):
                parts = [_rows_of(inline, record) for inline in self.get_inlines(request, record)]
                if refusal := answer_if_overtaken(request, record, parts):
                    return refusal
            return super().changeform_view(request, object_id, *args, **kwargs)

    def delete_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        with _locked_if_posted(request):
            return super().delete_view(request, *args, **kwargs)

    def history_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.may(request, "view"):  # Django would first tell whether the record exists
            raise PermissionDenied
        return super().history_view(request, *args, **kwargs)

    def get_changelist_instance(self, request: StaffRequest) -> Any:
        try:
            changelist = super().get_changelist_instance(request)
        except (
            OverflowError
        ) as error:  # a time in the year 1 or 9999, which a time zone takes off the calendar
            raise IncorrectLookupParameters(error) from None
        self.prepare(changelist.result_list)
        return changelist

    def prepare(self, rows: Collection[Any]) -> None:
        """Give the rows that are about to be listed what their columns need, all at once."""

    def get_deleted_objects(self, records: Any, request: Any) -> Any:
        deleted, counts, lacking, users = super().get_deleted_objects(records, request)
        if users and request.user.carrier_limit is not None:  # they may be another carrier's
            return [], counts, lacking, ["Records that use it"]
        more = [f"And {len(users) - USERS_SHOWN:,} more"] if len(users) > USERS_SHOWN else []
        return deleted, counts, lacking, [*users[:USERS_SHOWN], *more]

    def render_change_form(self, request: StaffRequest, context: Any, *args: Any, **kwargs: Any) -> Any:
        context["buttons"] = self.buttons(request, context["original"]) if context.get("original") else []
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
        with _locked_if_posted(request) if record else nullcontext():
            if record and record.pk and (overtaken := answer_if_overtaken(request, record)):
                return overtaken
            if form.is_valid():
                try:
                    return act(form)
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
            name = re.sub(r"\W+", " ", title)[:31]  # all that a sheet's name may have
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
        return xlsx_download(f"{name}.xlsx", Worksheet(name[:31], header, cells))

    def _prepared(self, rows: QuerySet[Any]) -> Iterator[Any]:
        remaining = rows.iterator(2000)
        while some := list(islice(remaining, 2000)):
            self.prepare(some)
            yield from some

    def _export_cell(self, row: Any, column: str) -> Any:
        if raw := getattr(getattr(self, column, None), "raw", None):
            return raw(row)
        value = lookup_field(column, row, self)[2]
        return strip_tags(value).strip() if isinstance(value, SafeString) else value

    def _view(self, name: str, page: Page) -> Callable[..., HttpResponseBase]:
        def view(request: StaffRequest, pk: int | None = None, **kwargs: Any) -> HttpResponseBase:
            if not self.may(request, page.permission):
                raise PermissionDenied
            if page.to_post and request.method == "POST" and not self.may(request, page.to_post):
                raise PermissionDenied
            records: list[Any] = []

            def answer() -> HttpResponseBase:
                # Read here, so that a page that mends gets its record as it is under the lock.
                records[:] = [] if pk is None else [get_object_or_404(self.get_queryset(request), pk=pk)]
                return getattr(self, name)(request, *records, **kwargs)

            try:
                return after_preview(request, answer) if page.mends else _again_if_beaten(request, answer)
            except Refusal as refusal:
                messages.error(request, str(refusal))
                back = records[0].get_absolute_url() if records else link(self.url_name("changelist"))
                return redirect(back if back != request.path else "admin:index")
            except IncorrectLookupParameters:
                messages.error(request, "The list has no such filter or page. Choose again.")
                return redirect(link(self.url_name("changelist")))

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
        return after_preview(request, view) if request.POST.get("action") == "delete_selected" else view()

    def history_form_view(self, request: StaffRequest, *args: Any, **kwargs: Any) -> Any:
        if not self.may(request, "view"):
            raise PermissionDenied
        return super().history_form_view(request, *args, **kwargs)

    def has_view_history_or_change_history_permission(self, request: Any, obj: Any = None) -> bool:
        # The library takes a record that the user may not see for a deleted one, and shows its history.
        is_seen = request.user.carrier_limit is None or self.get_queryset(request).filter(pk=obj.pk).exists()
        return is_seen and super().has_view_history_or_change_history_permission(request, obj)


class ReadOnlyScreen(Screen):
    """For records that only services write. It has none of the admin's own forms."""

    def has_add_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False

    def has_change_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False
