"""Aging, and the page on which an account's money is handled."""

from datetime import date
from functools import partial
from itertools import accumulate

from django.contrib import admin
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone

from accesstariff.core.links import link
from accesstariff.core.output.downloads import xlsx_download
from accesstariff.core.output.spreadsheets import Worksheet
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import ZERO
from accesstariff.core.web.forms import limit_choices
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from billing.receivables import forms
from billing.receivables.admin.base import ACCOUNT_SEARCH, AccountScreen, account_page
from billing.receivables.models import Balance
from billing.receivables.printing.downloads import statement_download
from billing.receivables.selectors.aging import accounts_to_age, aging, aging_total, owing
from billing.receivables.selectors.deposits import is_returnable
from billing.receivables.selectors.ledger import bills, deposits_held
from billing.receivables.selectors.position import AGING_COLUMNS, position
from billing.receivables.services.deposits import deposit_receive
from billing.receivables.services.ledger import balance_refund, balance_write_off, bill_net, credit_give
from carriers.accounts.models import Account
from carriers.accounts.selectors.books import terms_book
from carriers.tariffs.rules.terms.receivables import (
    AdvancePaymentTerms,
    CoinTerms,
    DepositTerms,
    NettingTerms,
)

WRITE = "receivables.add_entry"
ENTRIES_SHOWN = 30


@admin.register(Balance)
class BalanceAdmin(AccountScreen):
    menu = Menu("Receivables", 10, "account_balance_wallet", "Aging")
    on_account = "Balance"
    search_fields = ACCOUNT_SEARCH

    @page("")
    def changelist(self, request: StaffRequest) -> HttpResponseBase:
        if (asked := request.GET.get("account__id__exact", "")).isdecimal() and len(asked) < 10:
            return redirect(account_page(self.find_account(request, int(asked))))
        form, accounts, day = self._chosen(request)
        pager = Paginator(owing(accounts, day), self.list_per_page).get_page(request.GET.get("page"))
        amounts = aging(Account.objects.filter(pk__in=[account.pk for account in pager]), day)
        return self.render(
            request,
            "receivables/aging.html",
            "Aging",
            form=form,
            pager=pager,
            rows=[(account, amounts.get(account.pk, {})) for account in pager],
            columns=AGING_COLUMNS,
            totals=list(aging_total(accounts, day).values()),
        )

    @page("export/")
    def export(self, request: StaffRequest) -> HttpResponseBase:
        form, accounts, day = self._chosen(request)
        if form.errors:
            raise Refusal("Choose a day and a carrier on the page, and export again.")
        amounts = aging(accounts, day)
        cells = ([a.number, a.customer, *amounts[a.pk].values()] for a in accounts if a.pk in amounts)
        return xlsx_download("aging.xlsx", Worksheet("Aging", ["Account", "Customer", *AGING_COLUMNS], cells))

    def _chosen(self, request: StaffRequest) -> tuple[forms.AgingForm, QuerySet[Account], date]:
        today = timezone.localdate()
        form = forms.AgingForm({"day": today} | request.GET.dict())
        limit_choices(form, request.user)
        if not form.is_valid():
            return form, Account.objects.none(), today
        accounts = accounts_to_age(form.cleaned_data["q"], form.cleaned_data["carrier"], request.user)
        return form, accounts, form.cleaned_data["day"] or today

    @page("accounts/<int:account_id>/")
    def account(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        today = timezone.localdate()
        entries = list(account.entries.select_related("reversal").order_by("entry_date", "pk"))
        ledger = list(zip(entries, accumulate(entry.owed for entry in entries), strict=True))
        standing = position(account, today)
        by_number = {bill.reference: bill for bill in bills().filter(account=account)}
        held = deposits_held().filter(account=account)
        book = terms_book(account, today)
        return self.render(
            request,
            "receivables/account.html",
            str(account),
            account=account,
            standing=standing,
            open_bills=[(bill, by_number.get(bill.number)) for bill in standing.open_bills],
            deposits=[(deposit, is_returnable(deposit, today)) for deposit in held],
            disputes=account.disputes.select_related("bill")[:10],
            notices=account.notices.all()[:10],
            ledger=ledger[::-1][:ENTRIES_SHOWN],
            shows_deposits=any(entry.held for entry in entries[-ENTRIES_SHOWN:]),
            running=[notice.kind for notice in account.notices.filter(closed_date=None)],
            whole_ledger=link("receivables_entry_changelist", account__id__exact=account.pk),
            may_net=book.terms(NettingTerms, today),
            may_ask_advance=book.terms(AdvancePaymentTerms, today),
            has_coins=book.terms(CoinTerms, today),
            takes_guarantee=(book.terms(DepositTerms, today) or DepositTerms()).guarantor_years is not None,
            guarantees=[each for each in account.guarantees.all() if each.is_in_force(today)],
        )

    @page("accounts/<int:account_id>/statement/")
    def statement(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        return statement_download(self.find_account(request, account_id))

    @page("accounts/<int:account_id>/credit/", WRITE)
    def credit(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            partial(forms.CreditForm, account=account),
            partial(credit_give, account=account, user=request.user),
            title=f"Credit {account}",
            lead="A credit counts like a payment on its date. Date it on or before the bill's due date to "
            "take back the late charges on it too.",
            submit="Give credit",
        )

    @page("accounts/<int:account_id>/write-off/", WRITE)
    def write_off(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            partial(forms.CreditForm, account=account),
            partial(balance_write_off, account=account, user=request.user),
            title=f"Write off on {account}",
            lead="What is written off gathers no more late charges. If it is paid, reverse the entry.",
            submit="Write off",
        )

    @page("accounts/<int:account_id>/refund/", WRITE)
    def refund(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            forms.AmountForm,
            partial(balance_refund, account=account, user=request.user),
            initial={"amount": max(ZERO, -position(account, timezone.localdate()).balance)},
            title=f"Refund to {account}",
            lead="Records money paid back from a credit balance.",
            submit="Record refund",
        )

    @page("accounts/<int:account_id>/net/", WRITE)
    def net(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            partial(forms.NettingForm, account=account),
            partial(bill_net, user=request.user),
            title=f"Net a bill of {account}",
            lead="The amount counts as paid on the bill's due date. The notice must have run by then.",
            submit="Net",
        )

    @page("accounts/<int:account_id>/deposit/", WRITE)
    def deposit(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            forms.DepositForm,
            partial(deposit_receive, account=account, user=request.user),
            title=f"Deposit from {account}",
            lead="A deposit is held apart from the balance, and earns interest until it is returned.",
            submit="Record deposit",
        )
