"""The charge for calls that overflow a trunk group which its customer has not enlarged."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.db.dates import refuse_unless_happened
from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.services.reports import account_lock
from carriers.orders.models import BlockingReport, Charge
from carriers.orders.services.steps import validate_and_save


@transaction.atomic
def overflows_charge(*, report: BlockingReport, day: date, overflows: int) -> Charge:
    """Charge the `overflows` of the month that ends on `day`, as far as they exceed the tariff's allowance.

    Refuses a month in which no charge was owed, and one that is charged already.
    """
    refuse_unless_happened(day, "The month's last day")
    group = report.group
    account_lock(group.account_id)
    report.refresh_from_db()
    terms = report.terms
    deadline = report.order_by
    if not (terms and terms.rate and deadline):
        raise Refusal(
            "Overflows are charged only after notice of too much blocking, where the tariff says so."
        )
    if day <= deadline or (report.ordered_date or date.max) <= deadline:
        raise Refusal(f"Nothing is charged until after {deadline}, nor if trunks were ordered by then.")
    if not report.owes_overflows(day):
        raise Refusal(f"Enough trunks were ordered on {report.ordered_date}.")
    reference = f"{report.OVERFLOWS}{day:%Y-%m}"
    if group.account.charges.filter(circuit=group.circuit, reference=reference).exists():
        raise Refusal(f"{reference} are charged already. Correct or delete that charge.")
    trunks = group.trunks or 0
    each = terms.overflows_allowed(group.routing, trunks) or 0
    if overflows <= trunks * each:
        raise Refusal(f"The tariff allows {trunks} × {each} overflows a month, so nothing is owed.")
    charge = Charge(
        account=group.account,
        circuit=group.circuit,
        feature_group=group.feature_group_code,
        rate_code=terms.rate,
        quantity=Decimal(overflows - trunks * each),
        incurred_date=day,
        reference=reference,
        description=f"{overflows:,} overflows less {trunks:,} trunks × {each} allowed",
    )
    return validate_and_save(charge)
