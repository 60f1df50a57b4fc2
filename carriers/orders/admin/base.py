"""Screens whose choices depend on an account's tariff, so that they ask for the account first."""

from collections.abc import Callable, Collection
from contextlib import suppress
from datetime import date
from functools import partial, wraps
from typing import Any, ClassVar

from django import forms
from django.contrib import admin, messages
from django.db.models import prefetch_related_objects
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from unfold.widgets import UnfoldAdminSelectWidget

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.screens import TrackedScreen
from carriers.accounts.models import Account
from carriers.accounts.selectors.accounts import account_book_finder
from carriers.orders.forms.choices import interstate_rate_choices, pick, rate_choices, rate_named
from carriers.orders.selectors.elements import price_lists
from carriers.tariffs.rules.book import FiledRate


class AccountForm(forms.Form):
    account = forms.ModelChoiceField(Account.objects.select_related("customer"))


def account_named(request: StaffRequest) -> Account | None:
    """The account in the address, or that by which the list behind this page was filtered."""
    filters = QueryDict(request.GET.get("_changelist_filters", ""))
    named = [request.GET.get("account"), *(each.get("account__id__exact") for each in (request.GET, filters))]
    pk = next(filter(None, [*named, request.POST.get("account")]), "")
    is_id = pk.isascii() and pk.isdigit() and len(pk) < 18
    return visible(Account.objects.all(), request.user).filter(pk=pk).first() if is_id else None


def with_account(title: str) -> Callable[[Callable[..., HttpResponseBase]], Callable[..., HttpResponseBase]]:
    """Hand a page its account, asking for one if the address names none."""

    def decorate(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def ask(screen: "AccountScreen", request: StaffRequest) -> HttpResponseBase:
            account = account_named(request)
            return view(screen, request, account) if account else screen.ask(request, AccountForm, title)

        return ask

    return decorate


class AccountScreen(TrackedScreen):
    list_filter: ClassVar[list[Any]] = [("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]

    def ask(
        self, request: StaffRequest, form: type[forms.Form], title: str, **initial: Any
    ) -> HttpResponseBase:
        """A first step, whose answers go into the address of this same page."""
        blank = form(initial=initial)
        limit_choices(blank, request.user)
        return self.render(request, "orders/ask.html", title, form=blank, passed_on=request.GET.items())

    def links(self, request: StaffRequest, account: Account | None, *models: Any) -> list[tuple[str, str]]:
        """Buttons for other lists, of one account or of all."""
        query = {"account__id__exact": account.pk} if account else {}
        screens = (self.admin_site.get_model_admin(model) for model in models)
        return [
            (screen.button, link(screen.url_name("changelist"), **query))
            for screen in screens
            if screen.may(request, "view")
        ]


class AccountRecordScreen(AccountScreen):
    """The admin's own form, held to one account and to those of its rates that `offers` accepts."""

    offers: ClassVar[Callable[[FiledRate], bool] | None] = None

    def changeform_view(self, request: StaffRequest, object_id: Any = None, *args: Any, **kwargs: Any) -> Any:
        if object_id is None and self.has_add_permission(request) and not account_named(request):
            return self.ask(request, AccountForm, f"Add {self.opts.verbose_name}")
        try:
            return super().changeform_view(request, object_id, *args, **kwargs)
        except Refusal as refusal:
            messages.error(request, str(refusal))
            return redirect(link(self.url_name("changelist")))

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, **kwargs)
        account = obj.account if obj else account_named(request)
        fields = form.base_fields
        if account and "account" in fields:
            own = Account.objects.filter(pk=account.pk)
            fields["account"] = forms.ModelChoiceField(own, empty_label=None, widget=UnfoldAdminSelectWidget)
        offers = type(self).offers
        for name, offered in {
            "rate_code": rate_choices,
            "interstate_rate_code": interstate_rate_choices,
        }.items():
            if account and offers and name in fields:
                choices = offered(account, offers)
                stored = getattr(obj, name, "")
                if stored and not any(code == stored for _, group in choices for code, _ in group):
                    choices.append(("No longer offered", [(stored, stored)]))
                fields[name] = pick(fields[name], choices, widget=UnfoldAdminSelectWidget)
        return form

    def priced_on(self, row: Any) -> date:
        """The day whose tariff names and prices a row of the list."""
        return timezone.localdate()

    def prepare(self, rows: Collection[Any]) -> None:
        """Read each tariff once, for the columns that name or price a rate."""
        related = ("account__changes__tariff", "account__tariff", "account__carrier", "account__contracts")
        interstate = ("account__changes__interstate_tariff", "account__interstate_tariff")
        prefetch_related_objects(list(rows), *related, *interstate)
        books = account_book_finder()
        for row in rows:
            row.prices_on = price_lists(row.account, partial(books, row.account))
            row.prices = None
            with suppress(Refusal):
                row.prices = row.prices_on(self.priced_on(row))

    @admin.display(ordering="rate_code")
    def rate(self, row: Any) -> str:
        rate = row.prices and rate_named(row.prices.book, row.rate_code, self.priced_on(row))
        return rate.name if rate else row.rate_code
