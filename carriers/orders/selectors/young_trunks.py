"""Which of the trunks that an order disconnects are still in their minimum period."""

from collections import Counter
from datetime import date

from accesstariff.core.values.periods import DAY, add_months
from carriers.orders.models import Order, TrunkGroup
from carriers.orders.selectors.elements import order_book
from carriers.tariffs.rules.terms.billing import MonthlyTerms


def trunks_leaving_early(order: Order, group: TrunkGroup, leaving: int, day: date) -> dict[date, int]:
    """How many, by the day they began. The oldest leave first. Empty if the tariff estimates no usage."""
    terms = order_book(order, day).terms(MonthlyTerms, day)
    if not (terms and terms.estimates_usage):
        return {}
    additions = order.account.orders.filter(
        circuit=order.circuit,
        kind=Order.Kind.INSTALL,
        status=Order.Status.COMPLETED,
        closed_date__gt=group.start_date,
    )
    newest_first = [*additions.order_by("-closed_date").values_list("closed_date", "trunks")]
    staying = (group.trunks or 0) - leaving
    young: Counter[date] = Counter()
    for start, added in [*newest_first, (group.start_date, group.trunks)]:
        stay = min(staying, added or 0)
        leave = min((added or 0) - stay, leaving)
        staying -= stay
        leaving -= leave
        if start and leave and add_months(start, terms.minimum_months) > day + DAY:
            young[start] += leave
    return dict(young)
