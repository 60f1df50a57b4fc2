"""Notices and requests, and blocking: what the tariff has the company follow up."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from unfold.decorators import display

from accesstariff.core.db.numbers import WholeNumberField
from accesstariff.core.links import link
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.words import counted
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import VisibleFilter
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import TrackedScreen, page
from carriers.accounts.selectors.books import terms_book
from carriers.orders.admin.base import AccountRecordScreen, account_named
from carriers.orders.forms.choices import happened_field
from carriers.orders.models import BlockingReport, Obligation
from carriers.orders.printing import notice_download
from carriers.orders.selectors.elements import price_list
from carriers.orders.services.blocking import overflows_charge
from carriers.orders.services.obligations import notice_extend
from carriers.tariffs.rules.terms.notices import NoticeRules

PASSED_OVER_SHOWN = 10


@admin.register(Obligation)
class ObligationAdmin(AccountRecordScreen, WithAttachments):
    menu = Menu("Customers", 50, "event_upcoming")
    on_account = "Notices and requests"
    list_display = ["kind", "account", "about", "planned_date", "due_date", "done_date"]
    list_filter = ["kind", ("done_date", admin.EmptyFieldListFilter), *AccountRecordScreen.list_filter]
    search_fields = ["subject", "tracking", "account__number", "account__customer__name"]
    fields = ["account", "kind", "subject", "received_date", "planned_date", "done_date", "tracking"]

    @admin.display(description="about")
    def about(self, obligation: Obligation) -> str:
        return obligation.subject.splitlines()[0][:60]

    def get_form(self, request: StaffRequest, obj: Any = None, **kwargs: Any) -> Any:
        """Offer what the account's tariff has, each with its time."""
        form = super().get_form(request, obj, **kwargs)
        account = obj.account if obj else account_named(request)
        if account and "kind" in form.base_fields:
            day = obj.day if obj else timezone.localdate()
            form.base_fields["kind"].choices = [
                (kind, f"{terms.title} ({terms.period or 'no set time'})")
                for kind, (terms, _) in sorted(terms_book(account, day).on(day).terms.items())
                if isinstance(terms, NoticeRules)
            ]
        return form

    def save_model(self, request: StaffRequest, obj: Obligation, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if obj.done_date is None:
            is_late = obj.due_date < timezone.localdate()
            words = f"This was due on {obj.due_date}." if is_late else f"This is due on {obj.due_date}."
            messages.add_message(request, messages.WARNING if is_late else messages.INFO, words)

    def buttons(self, request: StaffRequest, record: Obligation | None = None) -> list[tuple[str, str]]:
        own = []
        if record and record.is_notice:
            own.append(("Download the letter", link(self.url_name("letter"), record.pk)))
            if self.may(request, "add"):
                own.append(("Copy to all accounts", link(self.url_name("extend"), record.pk)))
        return [*own, *super().buttons(request, record)]

    @page("<int:pk>/letter/")
    def letter(self, request: StaffRequest, notice: Obligation) -> HttpResponseBase:
        return notice_download(notice)

    @page("<int:pk>/extend/", "add")
    def extend(self, request: StaffRequest, notice: Obligation) -> HttpResponseBase:
        def act(form: forms.Form) -> HttpResponseBase:
            copies, passed_over = notice_extend(notice=notice)
            messages.info(request, f"Copied to {counted(len(copies), 'account')}. Nothing has been mailed.")
            if passed_over:
                shown = " ".join(passed_over[:PASSED_OVER_SHOWN])
                messages.warning(request, f"Not copied to {counted(len(passed_over), 'account')}. {shown}")
            return redirect(link(self.url_name("changelist"), kind__exact=notice.kind))

        lead = f"Each other open account of {notice.account.carrier} gets a copy, with its own deadline."
        return self.form_page(request, forms.Form, act, title=str(notice), lead=lead, submit="Copy")


class OverflowsForm(forms.Form):
    day = happened_field("Last day of the month counted")
    overflows = WholeNumberField(
        min_value=0, max_value=10**9, help_text="Those after the time to order trunks, and before the order."
    )


@admin.register(BlockingReport)
class BlockingReportAdmin(TrackedScreen, WithAttachments):
    list_display = ["group", "day", "percent", "limit", "finding", "notified_date", "ordered_date"]
    list_filter = [("group__account__carrier", VisibleFilter)]
    list_select_related = ["group__office", "group__account__carrier", "group__account__tariff"]
    search_fields = ["group__circuit", "group__account__number"]
    autocomplete_fields = ["group"]

    @admin.display(description="threshold")
    def limit(self, report: BlockingReport) -> str:
        threshold = report.threshold
        return "" if threshold is None else f"{threshold:f}"

    @display(label={"too much": "danger", "within the objective": "success"})
    def finding(self, report: BlockingReport) -> str:
        return "too much" if report.is_excessive else "within the objective"

    def save_model(self, request: StaffRequest, obj: BlockingReport, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        messages.info(request, f"The threshold is {self.limit(obj)}%, so this is {self.finding(obj)}.")

    def buttons(self, request: StaffRequest, record: BlockingReport | None = None) -> list[tuple[str, str]]:
        may_charge = record and record.order_by and self.may(request, "orders.add_charge")
        own = (
            [("Charge overflows", link(self.url_name("charge"), record.pk))] if record and may_charge else []
        )
        return [*own, *super().buttons(request, record)]

    @page("<int:pk>/charge/", "orders.add_charge", mends=True)
    def charge(self, request: StaffRequest, report: BlockingReport) -> HttpResponseBase:
        def act(form: Any) -> HttpResponseBase:
            charge = overflows_charge(report=report, **form.cleaned_data)
            day = charge.incurred_date
            try:
                price_list(charge.account, day).price(charge.rate_code, charge.circuit, day)
            except Missing as missing:
                messages.warning(request, f"{missing} The next bill is held until it has a price.")
            return redirect(charge)

        lead = (
            "The tariff's allowance for each trunk is taken off. The price is that of the account's contract."
        )
        return self.form_page(request, OverflowsForm, act, title=str(report), lead=lead, submit="Charge")
