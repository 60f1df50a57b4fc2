from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html

from accesstariff.core.links import link
from accesstariff.core.output.downloads import download
from accesstariff.core.users import StaffRequest
from accesstariff.core.values import cells
from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import total
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.forms import DateField
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import Inline, page
from carriers.accounts.models import Account
from carriers.orders.admin.base import AccountRecordScreen, account_named, with_account
from carriers.orders.admin.reductions import ReductionCorrections
from carriers.orders.forms.circuits import (
    CertificateForm,
    ExemptionForm,
    MixedUseForm,
    ReadyForm,
    RenewalForm,
)
from carriers.orders.models import Construction, Contract, MonthlyCount, Reduction, Service, TrunkGroup
from carriers.orders.printing import renewal_letter, renewal_notices, service_record_download
from carriers.orders.rules.items import is_monthly
from carriers.orders.selectors.service_record import service_record
from carriers.orders.services import circuits


class DayForm(forms.Form):
    day = DateField(label="In service on", required=False)


class ReductionInline(Inline):
    model = Reduction
    fields = readonly_fields = ["reason", "last_day", "quantity", "channels", "exempt_date", "note", "mend"]
    can_delete = False

    @admin.display(description="if it is wrong")
    def mend(self, reduction: Reduction) -> str:
        if reduction.reason == Reduction.Reason.DISCONNECTED:
            return "Correct or reopen its order."
        ids = reduction.service_id, reduction.pk
        return format_html(
            '<a class="button" href="{}">Correct</a> <a class="button" href="{}">Take back</a>',
            link("orders_service_correct_reduction", *ids),
            link("orders_service_take_back_reduction", *ids),
        )

    def has_add_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return False


@admin.register(Service)
class ServiceAdmin(AccountRecordScreen, ReductionCorrections, WithAttachments):
    menu = Menu("Customers", 40, "cable")
    on_account = "Services"
    offers = is_monthly
    list_display = ["account", "circuit", "rate", "quantity", "start_date", "end_date"]
    is_searched = True
    search_fields = ["circuit", "rate_code", "account__number", "account__customer__name"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "account",
                    "circuit",
                    "rate_code",
                    "quantity",
                    "start_date",
                    "end_date",
                    "premises",
                ],
                "description": "This form records or corrects a service as it is. An order also brings "
                "its one-time charges.",
            },
        ),
        ("Transport", {"fields": ["miles", "ends", "billing_percent", "shared_channels"]}),
        ("Other companies", {"fields": ["is_joint", "ready_date"]}),
        (
            "Commitment",
            {"fields": ["term_months", "committed_date", "renewal_declined_date", "unrecovered_cost"]},
        ),
        ("Interstate", {"fields": ["is_certified_interstate", "interstate_rate_code"]}),
    ]

    def get_inlines(self, request: StaffRequest, obj: Service | None) -> list[type[Inline]]:
        return [ReductionInline] if obj and obj.reductions.exists() else []

    def buttons(self, request: StaffRequest, record: Service | None = None) -> list[tuple[str, str]]:
        if record:
            return [("Service record", _record_page(record.account)), *super().buttons(request, record)]
        others = self.links(request, account_named(request), TrunkGroup, MonthlyCount, Contract, Construction)
        return [*super().buttons(request), *others]

    @page("record/", button="Service record")
    @with_account("Customer service record")
    def record(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        day = _day(request)
        found = service_record(account, day)
        return self.render(
            request,
            "orders/service_record.html",
            f"Service record of {account}",
            account=account,
            day=day,
            form=DayForm(initial={"day": day}),
            circuits=found,
            monthly=total(circuit.monthly for circuit in found),
            unpriced=sum(circuit.unpriced for circuit in found),
            buttons=self.links(request, account, Contract, Construction),
        )

    @page("record.pdf")
    @with_account("Customer service record")
    def record_pdf(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        return service_record_download(account, _day(request))

    @page("exemption/", "change", mends=True)
    @with_account("Exemption certificate")
    def exemption(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        lead = "The surcharge stops on receipt. Earlier exempt days are credited, up to the tariff's limit."
        form = partial(ExemptionForm, account)
        service = circuits.exemption_record
        return self._on_circuit(request, account, form, service, "Exemption certificate", lead=lead)

    @page("interstate/", "change", mends=True)
    @with_account("Interstate certificate")
    def interstate(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        lead = "For special access that is over 10% interstate. Charges under this tariff stop on receipt."
        service = circuits.interstate_certify
        return self._on_circuit(
            request, account, CertificateForm, service, "Interstate certificate", lead=lead
        )

    @page("mixed-use/", "change", mends=True)
    @with_account("Mixed use")
    def mixed_use(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        lead = "Each channel that carries switched access takes its share off terminations and mileage."
        return self._on_circuit(
            request, account, MixedUseForm, circuits.mixed_use_record, "Mixed use", lead=lead
        )

    @page("ready/", "change", mends=True)
    @with_account("Every company is ready")
    def ready(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        lead = "The circuit's monthly charges begin on the day that the last company is ready."
        return self._on_circuit(request, account, ReadyForm, circuits.circuit_ready, "Readiness", lead=lead)

    @page("renewal/", "change")
    @with_account("Renewal notice")
    def renewal(self, request: StaffRequest, account: Account) -> HttpResponseBase:
        today = timezone.localdate()
        letter = renewal_letter(account, _circuit(request), today)
        if "pdf" in request.GET:
            return download("Renewal notice.pdf", letter.pdf())

        def service(*, day: date | None, **asked: Any) -> None:
            circuits.renewal_notice_send(day=day or today, **asked)

        on_file = renewal_notices(account, _circuit(request))
        context = {"lead": letter.paragraphs[0], "template": "orders/renewal.html", "attachments": on_file}
        return self._on_circuit(request, account, RenewalForm, service, "Renewal notice", **context)

    def _on_circuit(
        self,
        request: StaffRequest,
        account: Account,
        form_class: Callable[..., forms.Form],
        service: Callable[..., object],
        title: str,
        **context: Any,
    ) -> HttpResponseBase:
        circuit = _circuit(request)

        def act(form: Any) -> HttpResponseBase:
            service(account=account, circuit=circuit, **form.cleaned_data)
            messages.success(request, f"{title} recorded for circuit {circuit}.")
            return redirect(_record_page(account))

        return self.form_page(
            request, form_class, act, title=f"{title}: {circuit}", submit="Record", **context
        )


@admin.register(TrunkGroup)
class TrunkGroupAdmin(AccountRecordScreen):
    button = on_account = "Lines and trunks"
    list_display = ["account", "circuit", "feature_group", "trunks", "office", "start_date", "end_date"]
    list_select_related = ["account__customer", "office"]
    search_fields = ["circuit", "cics", "account__number", "account__customer__name"]
    fields = [
        *("account", "circuit", "feature_group", "trunks", "office", "routing", "direction"),
        *("cics", "options", "premises", "use", "recorded_as", "start_date", "end_date"),
    ]

    def buttons(self, request: StaffRequest, record: TrunkGroup | None = None) -> list[tuple[str, str]]:
        if not self.may(request, "orders.add_blockingreport"):
            return super().buttons(request, record)
        where = link("orders_blockingreport_add", group=record.pk) if record else None
        own = ("Record blocking", where) if where else ("Blocking", link("orders_blockingreport_changelist"))
        return [own, *super().buttons(request, record)]


def _record_page(account: Account) -> str:
    return link("orders_service_record", account=account.pk)


def _circuit(request: StaffRequest) -> str:
    return cells.code(request.GET.get("circuit", "").replace("\0", ""))


def _day(request: StaffRequest) -> date:
    form = DayForm(request.GET)
    if not form.is_valid():
        raise Refusal(str(form.errors["day"][0]))
    return form.cleaned_data["day"] or timezone.localdate()
