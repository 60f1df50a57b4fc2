from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from accesstariff.core.db.records import visible
from accesstariff.core.users import StaffRequest
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import ReadOnlyScreen, page
from billing.bank.models import Credit, ReturnedItem
from billing.bank.selectors.credits import returnable
from billing.bank.services.credits import return_decide, return_reopen
from billing.receivables.forms import ReasonForm

DECIDE = "bank.assign_credit"


@admin.register(ReturnedItem)
class ReturnedItemAdmin(ReadOnlyScreen):
    menu = Menu("Receivables", 26, "undo")
    sum = money_column("amount")
    list_display = ["returned_date", "sum", "payer", "text", "is_open", "file"]
    list_filter = ["is_open", ("file__carrier", VisibleFilter)]
    list_select_related = ["file"]
    search_fields = ["payer", "reference", "check_number", "text"]

    @page("<int:pk>/change/", to_post=DECIDE)
    def change(self, request: StaffRequest, item: ReturnedItem) -> HttpResponseBase:
        def act(form: ReasonForm) -> HttpResponseBase:
            return_decide(item=item, user=request.user, **form.cleaned_data)
            messages.success(request, "The item is closed. It reversed nothing.")
            return redirect(item)

        credits, payments = returnable(item, request.user)
        return self.form_page(
            request,
            ReasonForm,
            act,
            title=str(item),
            submit="Close it, and reverse nothing",
            template="bank/return.html",
            item=item,
            credits=credits,
            payments=payments,
        )

    @page("<int:pk>/credit/<int:credit_id>/", DECIDE, post_only=True, mends=True)
    def of_credit(self, request: StaffRequest, item: ReturnedItem, credit_id: int) -> HttpResponseBase:
        credit = get_object_or_404(visible(Credit.objects.all(), request.user), pk=credit_id)
        return_decide(item=item, credit=credit, user=request.user)
        messages.success(request, f"The bank took this back on {item.returned_date}.")
        return redirect(credit)

    @page("<int:pk>/undo/", DECIDE, post_only=True)
    def reopen(self, request: StaffRequest, item: ReturnedItem) -> HttpResponseBase:
        return redirect(return_reopen(item=item, user=request.user))
