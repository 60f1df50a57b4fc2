"""Sending invoices and notices."""

from datetime import date
from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.actions import adding_action
from accesstariff.core.api.forms import serializer_of
from accesstariff.core.api.jobs import Jobs
from accesstariff.core.api.resources import (
    PDF,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    Related,
)
from accesstariff.core.jobs import job_start
from accesstariff.core.models import Job
from billing.invoices.models import Invoice
from billing.receivables import forms, tasks
from billing.receivables.models import Delivery, Notice
from billing.receivables.printing.downloads import notice_download, run_download
from billing.receivables.services import notices
from billing.receivables.services.delivery import invoice_send
from carriers.orders.models import Order

AdvanceSerializer = serializer_of(
    "Advance", forms.AdvanceForm, order=Related(queryset=Order.objects.filter(status__in=Order.OPEN))
)


class SendSerializer(serializers.Serializer):
    invoice = Related(queryset=Invoice.objects.all())
    again_after = serializers.IntegerField(
        default=None,
        min_value=1,
        max_value=10**17,
        help_text="To send another copy: the id of its latest delivery.",
    )


class SendRunSerializer(serializers.Serializer):
    mailed = Day(help_text="The mailing date of the run's invoices.")


class Notices(Resource):
    route = "notices"
    model = Notice
    search = "account__number account__customer__name tracking"
    read_only = (
        "account kind mailed_date last_date amount tracking closed_date closed_reason reopened_date "
        "installments first_date grounds"
    )

    non_payment = adding_action(
        notices.non_payment_notify, "add", "account", form=forms.NonPaymentForm, name="non_payment"
    )
    deposit = adding_action(notices.deposit_demand, "add", "account", form=forms.DemandForm, name="deposit")
    netting = adding_action(notices.netting_notify, "add", "account", form=forms.MailedForm, name="netting")

    @post_action("add", takes=AdvanceSerializer, detail=False, status=201)
    def advance(self, **given: Any) -> Notice:
        """Ask for an open order's one-time charges and first month."""
        return notices.advance_request(**given)

    @post_action("add", takes=serializer_of("NoticeWithdraw", forms.ReasonForm))
    def withdraw(self, notice: Notice, *, reason: str) -> Notice:
        notices.notice_withdraw(notice=notice, day=timezone.localdate(), reason=reason)
        return Notice.objects.get(pk=notice.pk)

    @download_action(PDF)
    def letter(self, notice: Notice) -> HttpResponseBase:
        return notice_download(notice)


class Deliveries(Resource):
    route = "deliveries"
    model = Delivery
    search = "invoice__number invoice__account__number recipient"
    read_only = "invoice recipient error sent_at"

    @post_action("add", takes=SendSerializer, detail=False, status=201, mails=True)
    def send(self, **given: Any) -> Delivery:
        """Mail an invoice, unless it may have gone out. If the delivery has an `error`, it was not sent."""
        return invoice_send(user=self.request.user, **given)

    @download_action(
        "application/zip", takes=SendRunSerializer, detail=False, permission="invoices.view_invoice"
    )
    def zip(self, *, mailed: date) -> HttpResponseBase:
        """The PDFs and workbooks of a run's invoices."""
        return run_download(mailed, self.request.user)

    @post_action("add", takes=SendRunSerializer, gives=Jobs.serializer_class, detail=False, status=202)
    def send_run(self, *, mailed: date) -> Job:
        """Mail each invoice of a run that has not gone out."""
        return job_start(
            tasks.send_run, f"Send the invoices of {mailed}", user=self.request.user, mailed=str(mailed)
        )
