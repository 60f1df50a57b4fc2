"""Sending invoices and notices."""

from datetime import date
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from unfold.decorators import display

from accesstariff.core.db.records import visible
from accesstariff.core.jobs import job_start
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.output.mail import KEPT
from accesstariff.core.users import StaffRequest
from accesstariff.core.values import cells
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.long_lists import LongList
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from billing.invoices.selectors import issued_invoices
from billing.receivables import forms
from billing.receivables.admin.base import ACCOUNT_SEARCH, AccountScreen
from billing.receivables.models import Delivery, Notice
from billing.receivables.printing.downloads import notice_download, run_download
from billing.receivables.selectors.collection import Mailings, mailing_dates
from billing.receivables.selectors.sending import ONCE_THERE_IS_ONE
from billing.receivables.services import notices
from billing.receivables.services.delivery import AlreadySent, invoice_send
from billing.receivables.tasks import send_run

RUNS_SHOWN = 3
RUNS_PER_PAGE = 12


@admin.register(Delivery)
class DeliveryAdmin(LongList):
    menu = Menu("Billing", 35, "send", "Send invoices")
    list_before_template = "receivables/runs.html"
    list_display = ["invoice", "recipient", "sent_at", "result", "error", "sent_by"]
    list_filter = [("error", admin.EmptyFieldListFilter), ("invoice__account__carrier", VisibleFilter)]
    list_select_related = ["invoice", "sent_by"]
    search_fields = ["invoice__number", "invoice__account__number", "recipient"]

    @display(
        label={"sent": "success", "unfinished": "warning", "kept, not sent": "warning", "failed": "danger"}
    )
    def result(self, delivery: Delivery) -> str:
        if delivery.error == Delivery.UNFINISHED:
            return "unfinished"
        if delivery.error == KEPT:
            return "kept, not sent"
        return "failed" if delivery.error else "sent"

    def changelist_view(self, request: StaffRequest, extra_context: Any = None) -> HttpResponse:
        latest = Mailings(request.user, list(mailing_dates(request.user)[:RUNS_SHOWN]))
        return super().changelist_view(request, {"runs": list(latest)})

    @page("runs/")
    def runs(self, request: StaffRequest) -> HttpResponseBase:
        return self.list_page(
            request,
            forms.RunsForm,
            lambda **chosen: Mailings(request.user, list(mailing_dates(request.user, **chosen))),
            title="Runs",
            template="receivables/all_runs.html",
            columns={
                "Mailing date": "mailed_date",
                "Invoices": "invoices",
                "New charges": "charges",
                "Not sent": "unsent",
            },
            per_page=RUNS_PER_PAGE,
        )

    @page("runs/<str:mailed>/send/", "add", post_only=True)
    def send_run(self, request: StaffRequest, mailed: str) -> HttpResponseBase:
        day = _day(mailed)
        return redirect(
            job_start(send_run, f"Send the invoices of {day}", user=request.user, mailed=str(day))
        )

    @page("runs/<str:mailed>/zip/", "invoices.view_invoice")
    def zip(self, request: StaffRequest, mailed: str) -> HttpResponseBase:
        return run_download(_day(mailed), request.user)

    @page("invoices/<int:invoice_id>/send/", "add", post_only=True)
    def send(self, request: StaffRequest, invoice_id: int) -> HttpResponseBase:
        invoice = get_object_or_404(visible(issued_invoices(), request.user), pk=invoice_id)
        form = forms.SendForm(request.POST)
        again_after = form.cleaned_data["again_after"] if form.is_valid() else None
        try:
            delivery = invoice_send(invoice=invoice, again_after=again_after, user=request.user)
        except AlreadySent as refusal:
            messages.warning(request, str(refusal))
            return redirect(invoice)
        if delivery.error == KEPT:
            messages.warning(request, f"{KEPT} {ONCE_THERE_IS_ONE}")
        elif delivery.error:
            messages.error(request, delivery.error)
        else:
            messages.success(request, f"Sent {delivery}.")
        return redirect(invoice)


def _day(text: str) -> date:
    try:
        return cells.day(text)
    except ValueError:
        raise Http404 from None


@admin.register(Notice)
class NoticeAdmin(WithAttachments, AccountScreen):
    menu = Menu("Receivables", 40, "outgoing_mail")
    list_display = ["kind", "account", "mailed_date", "last_date", "asked", "tracking", "closed_date"]
    list_filter = ["kind", ("closed_date", admin.EmptyFieldListFilter), ("account__carrier", VisibleFilter)]
    list_select_related = ["account__customer"]
    search_fields = [*ACCOUNT_SEARCH, "tracking"]
    asked = money_column("amount")

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, notice: Notice) -> HttpResponseBase:
        files = attachments_of(notice)
        return self.render(request, "receivables/notice.html", str(notice), notice=notice, attachments=files)

    @page("<int:pk>/letter/")
    def letter(self, request: StaffRequest, notice: Notice) -> HttpResponseBase:
        return notice_download(notice)

    @page("<int:pk>/withdraw/", "add")
    def withdraw(self, request: StaffRequest, notice: Notice) -> HttpResponseBase:
        service = partial(notices.notice_withdraw, notice=notice, day=timezone.localdate())
        return self.service_page(
            request, notice.account, forms.ReasonForm, service, title=f"Withdraw: {notice}", submit="Withdraw"
        )

    @page("accounts/<int:account_id>/non-payment/", "add")
    def non_payment(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        lead = "It lists what is overdue and undisputed. If its days run out unpaid, orders are refused."
        return self._write(request, account_id, forms.NonPaymentForm, notices.non_payment_notify, lead)

    @page("accounts/<int:account_id>/deposit/", "add")
    def deposit(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        lead = "It demands a deposit, up to the tariff's cap."
        return self._write(request, account_id, forms.DemandForm, notices.deposit_demand, lead)

    @page("accounts/<int:account_id>/netting/", "add")
    def netting(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        lead = "Once its days have run, bills may be set off against purchased receivables."
        return self._write(request, account_id, forms.MailedForm, notices.netting_notify, lead)

    @page("accounts/<int:account_id>/advance/", "add")
    def advance(self, request: StaffRequest, account_id: int) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            partial(forms.AdvanceForm, account=account),
            notices.advance_request,
            then=lambda notice: notice,
            title=f"Advance payment from {account}",
            lead="It asks for an open order's one-time charges and first month. If that is not paid in time, "
            "orders are refused.",
            submit="Write the letter",
        )

    def _write(
        self, request: StaffRequest, account_id: int, form: Any, service: Any, lead: str
    ) -> HttpResponseBase:
        account = self.find_account(request, account_id)
        return self.service_page(
            request,
            account,
            form,
            partial(service, account=account),
            then=lambda notice: notice,
            title=f"Notice to {account}",
            lead=lead,
            submit="Write the letter",
        )
