from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.list_parts import VisibleFilter, money_column
from accesstariff.core.long_lists import LongList
from accesstariff.core.menu import Menu
from accesstariff.core.money import dollars
from accesstariff.core.records import visible
from accesstariff.core.screens import page
from billing.receivables import forms
from billing.receivables.admin.base import ACCOUNT_SEARCH, AccountScreen, account_page
from billing.receivables.models import Entry, Kind, Payment
from billing.receivables.selectors.ledger import deposits_held, same_check
from billing.receivables.services.deposits import deposit_return
from billing.receivables.services.ledger import check_record, entries_reverse
from billing.receivables.services.notices import notices_review
from carriers.accounts.models import Account


class EntryList(LongList, AccountScreen):
    list_filter: list[Any] = [("account__carrier", VisibleFilter), "entry_date"]
    list_select_related = ["account__customer", "recorded_by"]
    search_fields = [*ACCOUNT_SEARCH, "reference", "check_number", "reason"]
    face_amount = money_column("amount")

    @admin.display(ordering="kind")
    def entry(self, entry: Entry) -> str:
        return entry.description


@admin.register(Entry)
class EntryAdmin(EntryList):
    menu = Menu("Receivables", 50, "menu_book", "Ledger")
    list_display = ["entry", "account", "entry_date", "face_amount", "reason", "recorded_by"]
    list_filter = ["kind", *EntryList.list_filter]

    @page("<int:pk>/change/")
    def change(self, request: HttpRequest, entry: Entry) -> HttpResponseBase:
        return self.render(
            request,
            "receivables/entry.html",
            entry.description,
            entry=entry,
            related=[*filter(None, [entry.reverses, entry.concerns]), *entry.sequels.all()],
            same_check=visible(same_check(entry), request.user).exclude(pk=entry.pk),
            is_held=deposits_held().filter(pk=entry.pk).exists(),
        )

    @page("<int:pk>/reverse/", "add")
    def reverse(self, request: HttpRequest, entry: Entry) -> HttpResponseBase:
        return self._reversal_page(request, [entry], f"Reverse: {entry}")

    @page("<int:pk>/return-check/", "add")
    def return_check(self, request: HttpRequest, entry: Entry) -> HttpResponseBase:
        parts = list(visible(same_check(entry), request.user)) or [entry]
        return self._reversal_page(request, parts, f"Return all of check {entry.check_number}")

    def _reversal_page(self, request: HttpRequest, entries: list[Entry], title: str) -> HttpResponseBase:
        def reverse(**values: Any) -> str:
            return "; ".join(map(str, entries_reverse(entries=entries, user=request.user, **values)))

        lead = (
            "The entry stays, and an opposite one follows it. Late charges run as if it had never been made."
        )
        account = entries[0].account
        return self.service_page(
            request, account, forms.ReversalForm, reverse, title=title, lead=lead, submit="Reverse"
        )

    @page("<int:pk>/return-deposit/", "add")
    def return_deposit(self, request: HttpRequest, deposit: Entry) -> HttpResponseBase:
        return self.service_page(
            request,
            deposit.account,
            forms.ReturnForm,
            partial(deposit_return, deposit=deposit, user=request.user),
            title=f"Return: {deposit}",
            lead="It goes back with the tariff's interest.",
            submit="Return deposit",
        )


@admin.register(Payment)
class PaymentAdmin(EntryList):
    menu = Menu("Receivables", 20, "payments")
    list_display = ["entry", "account", "entry_date", "face_amount", "check_number", "recorded_by"]
    is_searched = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Payment]:
        return super().get_queryset(request).filter(kind=Kind.PAYMENT)

    @page("<int:pk>/change/")
    def change(self, request: HttpRequest, payment: Payment) -> HttpResponseBase:
        if self.may(request, "receivables.view_entry"):
            return redirect(link("receivables_entry_change", payment.pk))
        return self.render(request, "receivables/entry.html", payment.description, entry=payment)

    @page("add/", "add", button="Record a payment")
    def add(self, request: HttpRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            return redirect(link("receivables_payment_from_customer", form.cleaned_data["customer"].pk))

        return self.form_page(request, forms.PayerForm, act, title="Record a payment", submit="Next")

    @page("customers/<int:customer_id>/", "add")
    def from_customer(self, request: HttpRequest, customer_id: int) -> HttpResponseBase:
        accounts = list(visible(Account.objects.all(), request.user).filter(customer=customer_id))
        if not accounts:
            messages.error(request, "That customer has no account with your carriers.")
            return redirect(link("receivables_payment_add"))
        return self._check_page(request, accounts, link("receivables_payment_changelist"))

    @page("accounts/<int:account_id>/", "add")
    def on_one_account(self, request: HttpRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self._check_page(request, [account], account_page(account))

    def _check_page(self, request: HttpRequest, accounts: list[Account], then: str) -> HttpResponseBase:
        def act(form: forms.CheckForm) -> HttpResponseBase:
            check = {field.name: form.cleaned_data[field.name] for field in form.heading}
            for account in {e.account for e in check_record(parts=form.parts(), user=request.user, **check)}:
                notices_review(account=account, day=timezone.localdate())
            messages.success(request, f"Recorded a payment of {dollars(check['amount'])}.")
            return redirect(then)

        return self.form_page(
            request,
            partial(forms.CheckForm, accounts=accounts),
            act,
            title=f"Payment from {accounts[0].customer}",
            submit="Record payment",
            template="receivables/check.html",
        )
