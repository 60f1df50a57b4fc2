"""What a study was made from, and whether that has changed."""

from datetime import date, datetime
from typing import Any

from django.db.models import Min, Q, QuerySet
from django.utils import timezone
from django.utils.text import get_text_list

from audits.impact.models import Study
from billing.corrections.selectors.priced import PRICED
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
    changes = get_text_list(list(causes), "and")
    return f"These figures are out of date: {changes} since {priced_on}, when they were priced."


def _changes_since(study: Study, today: date) -> list[str]:
    filing = study.filing
    since = study.started_at or study.created_at
    accounts = list(tariff_accounts(filing.tariff))
    causes = []
    if study.basis != study_basis(filing):
        causes.append("the filing has changed")
    priced_by = {tariff for account in accounts for tariff in account.tariff_ids} | {filing.tariff_id}
    tariffs = Tariff.objects.filter(Q(pk__in=priced_by) | Q(referrers__in=priced_by))
    if SheetRevision.objects.filter(sheet__tariff__in=tariffs, accepted_at__gt=since).exists():
        causes.append("a revision has been accepted or corrected")
    if _has_new_calls(accounts, since):
        causes.append("calls have been imported or backed out")
    if _has_new_facts(accounts, since):
        causes.append("an account, or what it is billed for, has changed")
    priced_on = timezone.localdate(since)
    if any(_has_period_ending(account, priced_on, today) for account in accounts):
        causes.append("another billing period has ended")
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


def _has_new_facts(accounts: list[Account], since: datetime) -> bool:
    """Whether a record that sets these accounts' charges has been written since."""
    for priced in PRICED:
        model: Any = priced.model
        sets_charges = priced.alters & {"usage", "other charges"}
        if not (sets_charges and priced.is_previewed and hasattr(model, "history")):
            continue
        for version in model.history.filter(history_date__gt=since):
            earlier = version.prev_record
            is_same = earlier and priced.is_same(earlier.instance, version.instance)
            reached = priced.reach.accounts(getattr(version, priced.reach.field))
            if (
                not is_same
                and Account.objects.filter(reached, pk__in=[each.pk for each in accounts]).exists()
            ):
                return True
    return False
