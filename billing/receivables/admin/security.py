"""Guarantees, and the coin revenue that is paid to customers."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet

from accesstariff.core.users import StaffRequest
from accesstariff.core.values.money import dollars
from accesstariff.core.web.attachments import WithAttachments
from accesstariff.core.web.list_parts import money_column
from billing.receivables.admin.base import ACCOUNT_SEARCH
from billing.receivables.models import CoinRemittance, Guarantee
from billing.receivables.services.notices import guarantees_follow
from carriers.orders.admin.base import AccountRecordScreen


@admin.register(Guarantee)
class GuaranteeAdmin(AccountRecordScreen, WithAttachments):
    list_display = ["guarantor", "account", "guaranteed", "signed_date", "end_date"]
    search_fields = ["guarantor", *ACCOUNT_SEARCH]
    guaranteed = money_column("amount")

    def save_model(self, request: StaffRequest, obj: Guarantee, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        guarantees_follow(account=obj.account)

    def delete_model(self, request: StaffRequest, obj: Guarantee) -> None:
        super().delete_model(request, obj)
        guarantees_follow(account=obj.account)

    def delete_queryset(self, request: StaffRequest, queryset: QuerySet[Guarantee]) -> None:
        for guarantee in queryset:
            self.delete_model(request, guarantee)


@admin.register(CoinRemittance)
class CoinRemittanceAdmin(AccountRecordScreen, WithAttachments):
    list_display = ["record_date", "account", "collected", "shortage", "to_pay", "due_date", "paid_date"]
    search_fields = ACCOUNT_SEARCH
    collected = money_column("revenue")

    def shortage(self, remittance: CoinRemittance) -> str:
        return dollars(remittance.shortage)

    def to_pay(self, remittance: CoinRemittance) -> str:
        return dollars(remittance.net)

    def save_model(self, request: StaffRequest, obj: CoinRemittance, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        less = f"{dollars(obj.revenue)} less a shortage of {dollars(obj.shortage)}"
        messages.info(request, f"{less} is {dollars(obj.net)}, due to the customer on {obj.due_date}.")
