"""Lines and trunks, as the bill run reads them."""

from collections.abc import Sequence
from datetime import date

from accesstariff.core.db.grouping import grouped
from accesstariff.core.values.periods import DAY, Period
from billing.summaries.rules.trunks import Trunks
from carriers.accounts.models import Account
from carriers.orders.models import TrunkGroup


def trunks_of(accounts: Sequence[Account]) -> dict[int, list[Trunks]]:
    """By account id, oldest first. Closing an account ends its trunks."""
    groups = grouped(TrunkGroup.objects.filter(account__in=accounts).order_by("start_date", "pk"))
    return {
        account.pk: [
            _as_trunks(group, account.end_date)
            for group in groups[account.pk]
            if group.start_date <= (account.end_date or date.max)
        ]
        for account in accounts
    }


def _as_trunks(group: TrunkGroup, closes: date | None) -> Trunks:
    last = min(filter(None, (group.end_date, closes)), default=None)
    return Trunks(
        circuit=group.circuit,
        feature_group=group.feature_group_code,
        quantity=group.trunks or 0,
        routing=group.routing,
        office_id=group.office_id if group.routing == TrunkGroup.Routing.DIRECT else None,
        in_service=Period(group.start_date, last + DAY if last else date.max),
        use=group.use,
        names=tuple(group.names_in_calls),
        origin=("orders_trunkgroup_change", group.pk),
    )
