from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.db.records import visible
from accesstariff.core.db.writes import records_locked
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import dollars, total
from accesstariff.core.values.words import counted
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from accesstariff.core.web.search import FoundByAmount
from billing.bank.forms import AssignForm
from billing.bank.models import Credit
from billing.bank.selectors.suggestions import Suggestion, suggestions
from billing.bank.selectors.twins import presented_again, sums_like, twins
from billing.bank.services import credits
from billing.receivables.admin.base import call_asking
from billing.receivables.forms import PayerForm, ReasonForm, ReturnedCheckForm
from billing.receivables.models import Entry
from carriers.accounts.models import Account


@admin.register(Credit)
class CreditAdmin(FoundByAmount, ReadOnlyScreen):
    menu = Menu("Receivables", 24, "move_to_inbox")
    sum = money_column("amount")
    list_display = ["received_date", "payer", "sum", "status", "check_number", "reference", "file"]
    list_filter = ["status", ("file__carrier", VisibleFilter), "received_date"]
    list_select_related = ["file"]
    search_fields = ["payer", "reference", "check_number", "text"]
    actions = ["disown_chosen"]

    def has_assign_permission(self, request: StaffRequest) -> bool:
        return self.may(request, "assign")

    @admin.action(description="Mark as not ours", permissions=["assign"])
    def disown_chosen(self, request: StaffRequest, chosen: QuerySet[Credit]) -> None:
        try:
            with records_locked():
                for credit in chosen:
                    credits.credit_disown(credit=credit, reason="Marked from the list.", user=request.user)
        except Refusal as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, f"Marked {counted(len(chosen), 'credit')} as not ours.")

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        user = request.user
        waits = credit.status == Credit.Status.UNIDENTIFIED
        alike = [twin for twin in twins(credit) if twin.is_visible(user)] if waits else []
        others = Credit.objects.filter(pk=credit.same_as_id or 0) | credit.duplicates.all()
        return self.render(
            request,
            "bank/credit.html",
            str(credit),
            credit=credit,
            waits=waits,
            twins=[(twin, twin.went_back_before(credit)) for twin in alike],
            again=presented_again(credit, user) if credit.status == Credit.Status.RETURNED else [],
            sums=sums_like(credit, user) if waits else [],
            suggestions=[(each, _prefilled(credit, each)) for each in suggestions(credit, user)],
            entries=visible(Entry.objects.filter(allocation__credit=credit), user).order_by("pk"),
            others=visible(others, user),
            steps=credit.history.select_related("history_user").order_by("history_id"),
        )

    @page("<int:pk>/assign/", "assign")
    def assign(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        def act(form: PayerForm) -> HttpResponseBase:
            return redirect(link("bank_credit_assign_to", credit.pk, form.cleaned_data["customer"].pk))

        return self.form_page(request, PayerForm, act, title=f"Assign: {credit}", submit="Next")

    @page("<int:pk>/assign/<int:customer_id>/", "assign", mends=True)
    def assign_to(self, request: StaffRequest, credit: Credit, customer_id: int) -> HttpResponseBase:
        accounts = list(visible(Account.objects.all(), request.user).filter(customer=customer_id))
        if not accounts:
            raise Refusal("That customer has no account with your carriers.")
        accounts.sort(key=lambda account: account.carrier_id != credit.file.carrier_id)  # whose money it is

        def act(form: AssignForm) -> HttpResponseBase:
            parts = form.parts()
            amount = form.cleaned_data["amount"]
            if (spread := total(part.amount for part in parts)) != amount:
                raise Refusal(f"The parts add up to {dollars(spread)}, and you assign {dollars(amount)}.")
            call_asking(form, partial(credits.credit_assign, credit=credit, parts=parts, user=request.user))
            messages.success(request, f"Assigned {dollars(amount)}, as of {credit.received_date}.")
            return redirect(credit)

        return self.form_page(
            request,
            partial(AssignForm, accounts=accounts),
            act,
            title=f"Assign to {accounts[0].customer}",
            submit="Assign",
            template="bank/assign.html",
            initial={"amount": credit.unassigned},
            edits=credit,
            credit=credit,
        )

    @page("<int:pk>/same/credit/<int:other_id>/", "assign", post_only=True, mends=True)
    def same_credit(self, request: StaffRequest, credit: Credit, other_id: int) -> HttpResponseBase:
        other = get_object_or_404(self.get_queryset(request), pk=other_id)
        credits.credit_mark_recorded(credit=credit, same_as=other, user=request.user)
        return _decided(request, credit)

    @page("<int:pk>/same/payment/<int:other_id>/", "assign", post_only=True)
    def same_payment(self, request: StaffRequest, credit: Credit, other_id: int) -> HttpResponseBase:
        payment = get_object_or_404(visible(Entry.objects.all(), request.user), pk=other_id)
        credits.credit_mark_recorded(credit=credit, payment=payment, user=request.user)
        return _decided(request, credit)

    @page("<int:pk>/recorded/", "assign")
    def recorded(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        lead = "For money that other credits or payments account for, such as a lockbox's total. Say which."
        return self._decision(request, credit, credits.credit_mark_recorded, "Already recorded", lead)

    @page("<int:pk>/not-ours/", "assign")
    def disown(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        lead = (
            f"{dollars(credit.unassigned)} pays no access bill, and leaves this journal. It stays in the "
            "day's deposit, since the bank has it. You can undo this."
        )
        return self._decision(request, credit, credits.credit_disown, "Not ours", lead)

    @page("<int:pk>/return/", "assign", mends=True)
    def take_back(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        lead = "Its payments are reversed. Late charges run as if it had never come."
        title = "Returned by the bank"
        return self._decision(request, credit, credits.credit_return, title, lead, ReturnedCheckForm)

    @page("<int:pk>/undo/", "assign", mends=True)
    def reopen(self, request: StaffRequest, credit: Credit) -> HttpResponseBase:
        lead = "It becomes unidentified cash again."
        if credit.status in (Credit.Status.APPLIED, Credit.Status.UNIDENTIFIED):
            lead += " Payments made from it are reversed on their own date. Those that staff keyed stay."
        return self._decision(request, credit, credits.credit_reopen, "Undo", lead)

    def _decision(
        self,
        request: StaffRequest,
        credit: Credit,
        service: Callable[..., Any],
        name: str,
        lead: str,
        form_class: type[forms.Form] = ReasonForm,
    ) -> HttpResponseBase:
        def act(form: forms.Form) -> HttpResponseBase:
            service(credit=credit, user=request.user, **form.cleaned_data)
            return _decided(request, credit)

        title = f"{name}: {credit}"
        return self.form_page(request, form_class, act, title=title, lead=lead, submit=name, edits=credit)


def _decided(request: StaffRequest, credit: Credit) -> HttpResponseBase:
    messages.success(request, f"The credit is now marked “{credit.get_status_display()}”.")
    return redirect(credit)


def _prefilled(credit: Credit, suggestion: Suggestion) -> str:
    boxes = {AssignForm.box(part.account, part.reference): part.amount for part in suggestion.parts}
    return link("bank_credit_assign_to", credit.pk, suggestion.customer.pk, **boxes)
