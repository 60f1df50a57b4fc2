"""What a study was made from, and whether that has changed."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime
from typing import Any

from django.db.models import Min, Q, QuerySet
from django.utils import timezone

from audits.impact.models import Study
from billing.corrections.selectors.priced import PRICED, Priced
from billing.usage.models import DailyTotal
from carriers.accounts.models import Account
from carriers.accounts.selectors.accounts import accounts_ever_under
from carriers.filings.models import Filing
from carriers.tariffs.models import SheetRevision, Tariff


def tariff_accounts(tariff: Tariff) -> QuerySet[Account]:
    """The accounts that are under the tariff at any time."""
    ever = Account.objects.filter(accounts_ever_under([tariff]))
    return Account.objects.filter(pk__in=ever).select_related("carrier", "tariff").prefetch_related("changes")


def study_basis(filing: Filing) -> str:
    """A text that changes when the filing's drafts do, and so tells whether a study is out of date."""
    drafts = filing.sheets.filter(is_check_sheet=False).order_by("pk").values_list("pk", "version")
    return f"{filing.effective_date} {list(drafts)}"


def staleness(study: Study, today: date) -> str:
    """What has happened since a study was made that can change its figures. Empty if nothing has."""
    causes = _changes_since(study, today) if study.filing.is_open else []
    if not causes:
        return ""
    priced_on = timezone.localdate(study.created_at)
    return f"These figures are out of date. What has changed since {priced_on}: {'; '.join(causes)}."


def _changes_since(study: Study, today: date) -> list[str]:
    filing = study.filing
    since = study.started_at or study.created_at
    accounts = list(tariff_accounts(filing.tariff))
    causes = []
    if study.basis != study_basis(filing):
        causes.append("the filing")
    priced_by = {tariff for account in accounts for tariff in account.tariff_ids} | {filing.tariff_id}
    tariffs = Tariff.objects.filter(Q(pk__in=priced_by) | Q(referrers__in=priced_by))
    if SheetRevision.objects.filter(sheet__tariff__in=tariffs, accepted_at__gt=since).exists():
        causes.append("the accepted sheets")
    if _has_new_calls(accounts, since):
        causes.append("the imported calls")
    causes += dict.fromkeys(_changed_records(accounts, since))
    priced_on = timezone.localdate(since)
    if any(_has_period_ending(account, priced_on, today) for account in accounts):
        causes.append("the billing periods, of which another has ended")
    return causes


def _has_new_calls(accounts: list[Account], since: datetime) -> bool:
    """In the periods that had ended. The calls of the month under way arrive daily, and are in no study."""
    is_new = Q(batch__created_at__gt=since) | Q(batch__withdrawn_by__created_at__gt=since)
    totals = DailyTotal.objects.filter(is_new, account__in=accounts)
    first_days = totals.order_by().values_list("account").annotate(Min("day"))
    by_id = {account.pk: account for account in accounts}
    priced_on = timezone.localdate(since)
    return any(_has_period_ending(by_id[pk], day, priced_on) for pk, day in first_days)


def _has_period_ending(account: Account, after: date, through: date) -> bool:
    period = account.period_from(account.start_date)
    while period.end <= after:
        period = account.period_from(period.end)
    return period.end <= through and period.start <= (account.end_date or period.start)


def _changed_records(accounts: list[Account], since: datetime) -> Iterator[str]:
    """The kinds of record that set these accounts' charges, and have been written since."""
    own = Account.objects.filter(pk__in=[account.pk for account in accounts])
    for priced in PRICED:
        model: Any = priced.model
        sets_charges = priced.alters & {"usage", "other charges"}
        if not (sets_charges and priced.is_previewed and hasattr(model, "history")):
            continue
        versions = model.history.filter(history_date__gt=since)
        for owner in set(versions.values_list(priced.reach.field, flat=True)):
            of_owner = versions.filter(**{priced.reach.field: owner})
            if own.filter(priced.reach.accounts(owner)).exists() and _alters_a_price(priced, of_owner):
                yield str(model._meta.verbose_name_plural)
                break


def _alters_a_price(priced: Priced, versions: Iterable[Any]) -> bool:
    for version in versions:
        earlier = version.prev_record
        if not (earlier and priced.is_same(earlier.instance, version.instance)):
            return True
    return False
