from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from unfold.decorators import display

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.output.attachments import attachments_of
from accesstariff.core.users import StaffRequest
from accesstariff.core.values.money import dollars, total
from accesstariff.core.values.words import counted
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import VisibleFilter, money_column
from accesstariff.core.web.menu import Menu
from accesstariff.core.web.screens import page
from accesstariff.core.web.search import FoundByAmount
from billing.receivables import forms
from billing.receivables.admin.base import ACCOUNT_SEARCH, AccountScreen
from billing.receivables.admin.decisions import DecisionsForm
from billing.receivables.models import Dispute
from billing.receivables.models.disputes import ClaimSheet
from billing.receivables.printing.downloads import dispute_download, filed_letter_download
from billing.receivables.selectors.disputes import bills_adjusted, dispute_standing
from billing.receivables.selectors.ledger import bills
from billing.receivables.services import disputes

SHEETS_OFFERED = 10


class SheetFilter(admin.SimpleListFilter):
    title = "sheet of claims"
    parameter_name = "sheet"

    def lookups(self, request: Any, screen: Any) -> list[tuple[str, str]]:
        """The latest, and the one that is chosen."""
        sheets = visible(ClaimSheet.objects.only("name"), request.user)
        shown = dict.fromkeys([*sheets[:SHEETS_OFFERED], *sheets.filter(pk=self._chosen())])
        return [(str(sheet.pk), sheet.name) for sheet in shown]

    def has_output(self) -> bool:
        return bool(self.lookup_choices or self.value())  # or Django would not apply it

    def queryset(self, request: Any, rows: QuerySet[Dispute]) -> QuerySet[Dispute]:
        return rows.filter(sheet_rows__sheet=self._chosen()) if self.value() else rows

    def _chosen(self) -> int:
        value = self.value() or ""
        return int(value) if value.isdecimal() and len(value) < 10 else 0


@admin.register(Dispute)
class DisputeAdmin(FoundByAmount, WithAttachments, AccountScreen):
    menu = Menu("Receivables", 30, "gavel")
    list_display = [
        *("invoice", "reference", "account", "reason_code", "received_date"),
        *("claimed", "reply_date", "state", "granted_amount"),
    ]
    list_filter = [
        ("decided_date", admin.EmptyFieldListFilter),
        ("withdrawn_date", admin.EmptyFieldListFilter),
        ("account__carrier", VisibleFilter),
        "reason_code",
        SheetFilter,
    ]
    list_select_related = ["account__customer", "bill"]
    search_fields = [*ACCOUNT_SEARCH, "bill__reference", "reference", "grounds", "circuit"]
    claimed = money_column("amount", "claimed")
    granted_amount = money_column("granted")

    def buttons(self, request: StaffRequest, record: Any = None) -> list[tuple[str, str]]:
        found = super().buttons(request, record)
        if not record and self.may(request, "add"):
            found.insert(0, ("Load a sheet of claims", link("receivables_claimsheet_add")))
        return found

    @admin.display(ordering="bill__reference")
    def invoice(self, dispute: Dispute) -> str:
        return dispute.bill.reference

    @display(description="outcome", label={"open": "warning", "granted": "info", "granted in part": "info"})
    def state(self, dispute: Dispute) -> str:
        return dispute.outcome

    @page("<int:pk>/change/")
    def change(self, request: StaffRequest, dispute: Dispute) -> HttpResponseBase:
        return self.render(
            request,
            "receivables/dispute.html",
            str(dispute),
            dispute=dispute,
            standing=dispute_standing(dispute),
            adjusted=bills_adjusted([dispute.bill_id]).get(dispute.bill_id),
            entries=dispute.entries.order_by("pk"),
            sheets=visible(ClaimSheet.objects.filter(rows__dispute=dispute).only("name"), request.user),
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

    @page("decide/", "decide", button="Decide those listed", mends=True)
    def decide_many(self, request: StaffRequest) -> HttpResponseBase:
        """The open disputes of the list, as it is filtered."""
        listed = self.get_changelist_instance(request).queryset.undecided().order_by("pk")
        shown = list(listed[: disputes.AT_ONCE])
        adjusted = bills_adjusted({dispute.bill_id for dispute in shown})
        for dispute in shown:
            dispute.adjusted = adjusted.get(dispute.bill_id)

        def act(form: DecisionsForm) -> HttpResponseBase:
            given = {name: form.cleaned_data[name] for name in ("day", "refund")}
            granted = disputes.disputes_decide(decisions=form.decisions, user=request.user, **given)
            decided = counted(len(form.decisions), "dispute")
            messages.success(request, f"Decided {decided}, and granted {dollars(granted)}.")
            if sheet := request.GET.get("sheet"):
                return redirect(link("receivables_claimsheet_change", int(sheet)))
            return redirect(f"{link('receivables_dispute_changelist')}?{request.GET.urlencode()}")

        return self.form_page(
            request,
            partial(DecisionsForm, disputes=shown),
            act,
            title="Decide disputes",
            submit="Decide",
            template="receivables/decisions.html",
            count=listed.count(),
            claimed=total(dispute.amount for dispute in shown),
        )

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
        return dispute_download(dispute)

    @page("<int:pk>/letters/<int:letter_id>/")
    def filed_letter(self, request: StaffRequest, dispute: Dispute, letter_id: int) -> HttpResponseBase:
        return filed_letter_download(get_object_or_404(dispute.letters.all(), pk=letter_id))
