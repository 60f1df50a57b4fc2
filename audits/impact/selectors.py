from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import QuerySet, Sum
from django.db.models.functions import TruncMonth

from accesstariff.core.values.money import ZERO, half_up
from audits.impact.models import StudyLine
from carriers.accounts.models import Account
from carriers.accounts.selectors.accounts import accounts_ever_under
from carriers.filings.models import Filing
from carriers.tariffs.models import Tariff


def tariff_accounts(tariff: Tariff) -> QuerySet[Account]:
    """The accounts that are under the tariff at any time."""
    ever = Account.objects.filter(accounts_ever_under([tariff]))
    return Account.objects.filter(pk__in=ever).select_related("carrier", "tariff").prefetch_related("changes")


def study_basis(filing: Filing) -> str:
    """A text that changes when the filing's drafts do, and so tells whether a study is out of date."""
    drafts = filing.sheets.filter(is_check_sheet=False).order_by("pk").values_list("pk", "version")
    return f"{filing.effective_date} {list(drafts)}"


@dataclass(frozen=True)
class Effect:
    label: Any
    present: Decimal
    proposed: Decimal

    @property
    def change(self) -> Decimal:
        return self.proposed - self.present

    @property
    def percent(self) -> Decimal | None:
        if not self.present:
            return None
        return half_up(100 * Fraction(self.change) / Fraction(self.present), 1)


def effects(lines: QuerySet[StudyLine], by: str) -> list[Effect]:
    """The lines added up by a field of theirs, or by `month`."""
    groups = lines.annotate(month=TruncMonth("bill_date")).values_list(by).order_by(by)
    return [Effect(*row) for row in groups.annotate(Sum("present"), Sum("proposed"))]


def whole_effect(lines: QuerySet[StudyLine]) -> Effect:
    sums = lines.aggregate(Sum("present"), Sum("proposed"))
    return Effect("Total", *(amount or ZERO for amount in sums.values()))
