"""Notices and requests, and blocking: what the tariff has the company follow up."""

from typing import Any

from django.http import HttpResponseBase

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.resources import PDF, Editable, download_action, post_action
from accesstariff.core.api.serializers import OutcomeSerializer
from accesstariff.core.values.words import counted
from carriers.orders.api.charges import Charges
from carriers.orders.models import (
    BlockingReport,
    Obligation,
)
from carriers.orders.printing import notice_download
from carriers.orders.services.blocking import overflows_charge
from carriers.orders.services.obligations import notice_extend


class Obligations(Editable, Deletable):
    """Notices that the company owes its customers, and their requests."""

    route = "obligations"
    model = Obligation
    search = "subject tracking account__number account__customer__name"
    fields = "account kind subject received_date planned_date done_date tracking"
    read_only = "due_date"
    fixed = "account"

    @post_action("add", gives=OutcomeSerializer)
    def extend(self, notice: Obligation) -> dict[str, Any]:
        """Copy a notice to each other open account of its carrier. The warnings name those passed over."""
        copies, passed_over = notice_extend(notice=notice)
        return {"detail": f"Copied to {counted(len(copies), 'account')}.", "warnings": passed_over}

    @download_action(PDF)
    def letter(self, notice: Obligation) -> HttpResponseBase:
        return notice_download(notice)


class BlockingReports(Editable, Deletable):
    route = "blocking-reports"
    model = BlockingReport
    search = "group__circuit group__account__number"
    fields = "group day percent measurements notified_date ordered_date"
    fixed = "group"

    charge = action_calling(
        overflows_charge, "orders.add_charge", "day overflows", gives=Charges.serializer_class, name="charge"
    )
