from collections.abc import Iterable

from django.db import transaction
from django.utils.timezone import localdate

from accesstariff.core.values.errors import Refusal
from carriers.jurisdiction.services.reports import account_lock
from carriers.orders.models import Outage, Service
from carriers.orders.services.steps import checked


@transaction.atomic
def outage_record(*, outage: Outage, services: Iterable[Service]) -> Outage:
    """Record or correct an outage. Its credit is worked out on the bill.

    Refuses a service that was not in service then, or that another outage has out at that time.
    """
    account_lock(outage.account_id)
    account = checked(outage).account
    failed = list(services)
    day = localdate(outage.reported_at)
    if day < account.start_date:
        raise Refusal(f"The account starts on {account.start_date}.")
    if not failed:
        raise Refusal("Say what failed.")
    others = account.outages.exclude(pk=outage.pk).exclude(restored_at__lte=outage.reported_at)
    overlapping = others.filter(reported_at__lt=outage.restored_at) if outage.restored_at else others
    for service in failed:
        is_in_service = service.start_date <= day <= (service.end_date or day)
        if service.account_id != account.pk or not is_in_service:
            raise Refusal(f"{service} was not in service on {day}.")
        if other := overlapping.filter(services=service).first():
            raise Refusal(f"{other} already has {service} out at that time.")
    outage.save()
    outage.services.set(failed)
    return outage
