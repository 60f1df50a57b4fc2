"""The changes on record that can alter the price of a billed period."""

from datetime import datetime
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db.models import Min, Q

from accesstariff.core.records import Tracked
from billing.invoices.models import Invoice
from billing.rating import line_outages
from billing.rating.lines import Line
from billing.summaries.models import LostRecords, MeetPoint, UsageSummary
from billing.summaries.selectors import OF_ACCOUNTS, OF_OFFICES
from billing.usage.models import AreaCode
from carriers.accounts.models import Account, AccountChange
from carriers.directory.models import Carrier, Office, OfficeChange
from carriers.jurisdiction.models import FactorReport
from carriers.tariffs.models import SheetRevision, Tariff

PRICED_FIELDS: dict[Any, list[str]] = {
    Account: ["tariff", "bills_interstate", "piu", "end_date", "is_federal_government"],
    Carrier: ["code", "issuer"],
    Tariff: ["federal"],
    Office: ["clli", "carrier", "state", "time_zone", "v", "h", "tandem", "billing_percent"],
}


class Causes:
    """What has been entered about one account after the moment `since`."""

    def __init__(self, account: Account, *, since: datetime) -> None:
        self.account, self.since = account, since

    def of(self, invoice: Invoice, line: Line | None = None) -> list[str]:
        """Those that can alter a line of the invoice's period, or any of its lines."""
        is_usage = line and line.key.startswith(("usage|", line_outages.KEY))
        found = {
            "a new or corrected rate": self._rates_from and self._rates_from <= invoice.bill_date,
            "an audit": self._audit,
            "a change to the account": self._arrangement,
            "a change to an office or a place": (is_usage or not line) and self._network,
            "a change to other usage": (is_usage or not line) and self._other_usage,
            "a change to a service or a charge": not is_usage and self._orders,
        }
        return [cause for cause, applies in found.items() if applies]

    @cached_property
    def _tariffs(self) -> Any:
        own = [self.account.tariff_id, *(change.tariff_id for change in self.account.changes.all())]
        own += MeetPoint.objects.filter(account=self.account).values_list("tariff", flat=True)
        return Tariff.objects.filter(Q(pk__in=own) | Q(referrers__in=own)).values("pk")

    @cached_property
    def _rates_from(self) -> Any:
        revisions = SheetRevision.objects.filter(sheet__tariff__in=self._tariffs, accepted_at__gt=self.since)
        days = revisions.aggregate(own=Min("effective_date"), corrected=Min("corrects__effective_date"))
        return min(filter(None, days.values()), default=None)

    @cached_property
    def _audit(self) -> bool:
        return self._changed(FactorReport, account=self.account.pk, source=FactorReport.Source.AUDIT)

    @cached_property
    def _arrangement(self) -> bool:
        return (
            self._changed(Account, id=self.account.pk)
            or self._changed(AccountChange, account=self.account.pk)
            or self._changed(Carrier, id=self.account.carrier_id)
            or self._changed(Tariff, id__in=self._tariffs)
        )

    @cached_property
    def _network(self) -> bool:
        own = self.account.carrier.offices.all()
        moves = OfficeChange.objects.filter(office__in=own)
        offices = Office.objects.filter(
            Q(pk__in=own) | Q(pk__in=own.values("tandem")) | Q(pk__in=moves.values("tandem"))
        )
        return (
            self._changed(Office, id__in=offices.values("pk"))
            or self._changed(OfficeChange, office__in=offices)
            or self._changed(AreaCode)
        )

    @cached_property
    def _other_usage(self) -> bool:
        offices = self.account.carrier.offices.all()
        estimated = LostRecords.objects.filter(office__in=offices).values("office")
        return (
            any(self._changed(model, account=self.account.pk) for model in OF_ACCOUNTS)
            or any(self._changed(model, office__in=offices) for model in OF_OFFICES)
            or self._changed(UsageSummary, office__in=estimated)  # any account's summary ends an estimate
        )

    @cached_property
    def _orders(self) -> bool:
        models = (model for model in apps.get_app_config("orders").get_models() if issubclass(model, Tracked))
        return any(self._changed(m, **{path: self.account.pk}) for m in models if (path := m.account_path()))

    def _changed(self, model: Any, **which: Any) -> bool:
        versions = model.history.filter(history_date__gt=self.since, **which)
        if model not in PRICED_FIELDS:
            return versions.exists()
        return any(
            version.diff_against(before, included_fields=PRICED_FIELDS[model]).changes
            for version in versions
            if (before := version.prev_record)
        )
