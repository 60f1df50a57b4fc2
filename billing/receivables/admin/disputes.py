from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import admin
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from unfold.decorators import display

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.output.downloads import download
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.money import total
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from billing.invoices.models import Invoice, InvoiceLine
from billing.rating.lines import Section
from billing.receivables import forms
from billing.receivables.admin.base import ACCOUNT_SEARCH, AccountScreen
from billing.receivables.models import Dispute
from billing.receivables.printing import dispute_letter
from billing.receivables.selectors.disputes import dispute_standing
from billing.receivables.selectors.ledger import bills
from billing.receivables.services import disputes


@admin.register(Dispute)
class DisputeAdmin(WithAttachments, AccountScreen):
    menu = Menu("Receivables", 30, "gavel")
    list_display = ["invoice", "account", "received_date", "claimed", "reply_date", "state", "granted_amount"]
    list_filter = [
        ("decided_date", admin.EmptyFieldListFilter),
        ("withdrawn_date", admin.EmptyFieldListFilter),
        ("account__carrier", VisibleFilter),
    ]
    list_select_related = ["account__customer", "bill"]
    search_fields = [*ACCOUNT_SEARCH, "bill__reference", "reference", "grounds"]
    claimed = money_column("amount", "claimed")
    granted_amount = money_column("granted")

    @admin.display(ordering="bill__reference")
    def invoice(self, dispute: Dispute) -> str:
        return dispute.bill.reference

    @display(description="outcome", label={"open": "warning", "granted": "info", "granted in part": "info"})
    def state(self, dispute: Dispute) -> str:
        return dispute.outcome

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        adjustments = InvoiceLine.objects.filter(
            corrects__entries=dispute.bill, section=Section.ADJUSTMENTS, invoice__status=Invoice.Status.ISSUED
        )
        return self.render(
            request,
            "receivables/dispute.html",
            str(dispute),
            dispute=dispute,
            standing=dispute_standing(dispute),
            adjusted=total(line.amount for line in adjustments),
            entries=dispute.entries.order_by("pk"),
            letters=dispute.letters.all(),
            attachments=attachments_of(dispute),
        )

    @page("add/", "add", button="Record a dispute")
    def add(self, request: StaffRequest) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            return redirect(link("receivables_dispute_open", form.cleaned_data["number"].pk))

        form = partial(forms.DisputedBillForm, among=visible(bills(), request.user))
        return self.form_page(request, form, act, title="Record a dispute", submit="Next")

    @page("bills/<int:bill_id>/", "add")
    def open(self, request: StaffRequest, bill_id: int) -> HttpResponseBase:
        bill = get_object_or_404(visible(bills(), request.user), pk=bill_id)
        return self.service_page(
            request,
            bill.account,
            partial(forms.DisputeForm, bill=bill),
            partial(disputes.dispute_open, bill=bill),
            then=lambda dispute: dispute,
            title=f"Dispute on {bill.reference}",
            lead=f"{bill.account}. The ledger shows whether the amount was paid or withheld. Late charges "
            "on it wait for the decision.",
            submit="Record dispute",
        )

    @page("<int:pk>/reply/", "add")
    def reply(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        return self._step(request, dispute, forms.ReplyForm, disputes.dispute_reply, "Record reply")

    @page("<int:pk>/extend/", "add")
    def extend(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        return self._step(request, dispute, forms.ExtensionForm, disputes.dispute_extend, "Agree another day")

    @page("<int:pk>/decide/", "decide", mends=True)
    def decide(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        service = partial(disputes.dispute_decide, user=request.user)
        return self._step(request, dispute, forms.DecisionForm, service, "Decide")

    @page("<int:pk>/reopen/", "decide", mends=True)
    def reopen(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        service = partial(disputes.dispute_reopen, user=request.user)
        return self._step(request, dispute, forms.ReasonForm, service, "Reopen")

    @page("<int:pk>/withdraw/", "decide", mends=True)
    def withdraw(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        return self.service_page(
            request,
            dispute.account,
            forms.ReasonForm,
            partial(disputes.dispute_withdraw, dispute=dispute, user=request.user),
            then=lambda _: dispute,
            title=f"Withdraw: {dispute}",
            lead="For a dispute entered in error. Late charges run as if it had never been, and what was "
            "granted is reversed. If the customer gave up a real claim, decide it instead, granting nothing.",
            submit="Withdraw",
        )

    def _step(
        self, request: StaffRequest, dispute: Dispute, form: Any, service: Callable[..., None], verb: str
    ) -> HttpResponseBase:
        return self.service_page(
            request,
            dispute.account,
            form,
            partial(service, dispute=dispute),
            then=lambda _: dispute,
            title=str(dispute),
            lead=f"{dispute.account.customer}: {dispute.grounds}",
            submit=verb,
        )

    @page("<int:pk>/letter/")
    def letter(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        """The latest on file. With none, it is written from the dispute as it stands."""
        if filed := dispute.letters.last():
            return self.filed_letter(request, dispute, filed.pk)
        letter = dispute_letter(dispute, dispute.decided_date or dispute.replied_date or timezone.localdate())
        return download(f"dispute-{dispute.bill.reference}.pdf", letter.pdf())

    @page("<int:pk>/letters/<int:letter_id>/")
    def filed_letter(self, request: StaffRequest, dispute: Dispute, letter_id: int) -> HttpResponseBase:
        letter = get_object_or_404(dispute.letters.all(), pk=letter_id).letter
        return download(f"dispute-{dispute.bill.reference}-{letter.dated}.pdf", letter.pdf())
