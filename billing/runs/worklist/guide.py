"""The guide that a new office sees until it has issued a bill."""

from dataclasses import dataclass

from accesstariff.core.links import link
from billing.invoices.models import Invoice
from billing.usage.selectors import latest_batch
from carriers.accounts.models import Account
from carriers.directory.models import Carrier, Customer, Office
from carriers.tariffs.models import Tariff


@dataclass(frozen=True)
class FirstStep:
    title: str
    detail: str
    link: str
    is_done: bool


def steps_to_first_bill() -> list[FirstStep]:
    return [
        FirstStep(
            "Add your tariff",
            "Add your own, from its sheets or from a ZIP, or install a starter.",
            link("tariffs_tariff_changelist"),
            Tariff.objects.exists(),
        ),
        FirstStep(
            "Add your company",
            "Its name and remit-to address go on the bills. Under Setup, Load tables takes "
            "this step and the next three from a workbook.",
            link("directory_carrier_add"),
            Carrier.objects.exists(),
        ),
        FirstStep(
            "Add your offices",
            "Each needs its CLLI and time zone, and for transport its tandem and V&H coordinates.",
            link("directory_office_add"),
            Office.objects.exists(),
        ),
        FirstStep(
            "Add your customers",
            "The long-distance carriers that you bill, with their addresses.",
            link("directory_customer_add"),
            Customer.objects.exists(),
        ),
        FirstStep(
            "Open an account for each customer",
            "Give its CICs, tariff, bill day and PIU.",
            link("accounts_account_add"),
            Account.objects.exists(),
        ),
        FirstStep(
            "Import a month of calls",
            "Records that cannot be placed are set aside, never lost.",
            link("usage_callfile_upload"),
            bool(latest_batch()),
        ),
        FirstStep(
            "Run the bills",
            "A bill that lacks a rate or a factor is held, with a link to the place to enter it.",
            link("runs_draft_changelist"),
            Invoice.objects.exists(),
        ),
        FirstStep(
            "Review a draft and issue it",
            "Any line opens its arithmetic, its sheet and its calls.",
            link("runs_draft_changelist"),
            False,
        ),
    ]
