from collections.abc import Iterator
from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import cleaned
from accesstariff.core.api.reports import GeneratedRows, Report
from accesstariff.core.api.resources import Editable, download_action
from accesstariff.core.api.serializers import Money
from billing.receivables.models import LedgerAccount
from billing.reports.forms import JournalForm
from billing.reports.models import AccountCode
from billing.reports.models.journal import Journal
from billing.reports.printing import iif_download, ledger_download, quickbooks_download
from billing.reports.selectors.journal import JournalRow, journal_rows


class JournalLineSerializer(serializers.Serializer):
    day = serializers.DateField()
    entry = serializers.CharField(help_text="The lines that share it balance.")
    carrier = serializers.CharField()
    description = serializers.CharField()
    code = serializers.CharField()
    ledger_account = serializers.ChoiceField(LedgerAccount.choices, source="account")
    debit = Money(allow_null=True)
    credit = Money(allow_null=True)
    month = serializers.CharField(help_text="In which it posts, such as 2026-03.")
    service = serializers.CharField(
        help_text="Of revenue: `switched`, `special` or `local`. Otherwise empty."
    )
    jurisdiction = serializers.CharField(
        help_text="Of revenue: `interstate` or `intrastate`. Otherwise empty."
    )


class JournalLines(Report):
    """By default last month's. With `itemized`, each ledger entry has a journal entry of its own.

    Revenue has a line for each code. With `parted`, it has one for each service and jurisdiction too.
    """

    route = "journal"
    shown_by = Journal
    filters = JournalForm
    serializer_class = JournalLineSerializer

    def page(self, **chosen: Any) -> Any:
        rows: Any = GeneratedRows(lambda: journal_rows(user=self.request.user, **chosen))
        shown = self.paginate_queryset(rows) or []
        return [{**row.line._asdict(), "month": row.month, **vars(row)} for row in shown]

    @download_action("text/csv", detail=False)
    def ledger(self) -> HttpResponseBase:
        """For a general ledger."""
        return ledger_download(self._rows())

    @download_action("text/csv", detail=False)
    def quickbooks(self) -> HttpResponseBase:
        """For QuickBooks Online."""
        return quickbooks_download(self._rows())

    @download_action("text/plain", detail=False)
    def iif(self) -> HttpResponseBase:
        """For QuickBooks Desktop."""
        return iif_download(self._rows())

    def _rows(self) -> Iterator[JournalRow]:
        return journal_rows(user=self.request.user, **cleaned(self.filter_form()))


class AccountCodes(Editable, Deletable):
    route = "account-codes"
    model = AccountCode
    search = "code ledger_account"
    fields = "ledger_account code carrier service jurisdiction name"
