from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from django.db.models import Q

from accesstariff.core.db.records import visible
from accesstariff.core.links import link
from accesstariff.core.values.errors import Missing
from accesstariff.core.values.periods import DAY, add_months
from accesstariff.core.values.words import counted
from accesstariff.core.web.worklist import Item
from carriers.accounts.selectors import account_book
from carriers.directory.models import User
from carriers.orders.models import Contract, Order, Outage, ScheduleEntry, Service
from carriers.orders.rules.leaving import renewal_deadline, term_on
from carriers.orders.rules.outages import CAUSES
from carriers.orders.selectors.elements import as_element, price_list
from carriers.orders.selectors.schedule import acceptance_date
from carriers.orders.worklist.deadlines import DEADLINES
from carriers.tariffs.models import Rate
from carriers.tariffs.rules.terms.services import ConstructionTerms
from carriers.tariffs.rules.words import Treatment

SOON = timedelta(7)
AHEAD = timedelta(45)


def items(user: User, today: date) -> Iterator[Item]:
    """An account whose tariff cannot be read is passed over. It is already on the list, as a held bill."""
    sources = (_orders, _outages, _renewals, _contracts, _liabilities, _waiting, _uncapped)
    for source in (*sources, *DEADLINES):
        yield from source(user, today)


def _orders(user: User, today: date) -> Iterator[Item]:
    wanted = Q(status=Order.Status.RECEIVED) | Q(
        status=Order.Status.CONFIRMED, service_date__lte=today + SOON
    )
    orders = visible(Order.objects.filter(wanted | Q(writing_due__isnull=False)), user)
    for order in orders.select_related("account__customer"):
        steps = []
        if order.writing_due:
            steps.append(("awaits its oral notice in writing", order.writing_due))
        if order.status == Order.Status.RECEIVED:
            steps.append(("is not confirmed", order.service_date))
        elif order.status == Order.Status.CONFIRMED and order.service_date <= today + SOON:
            steps.append(_completion_step(order, today))
        for what, due in steps:
            yield Item(
                f"{order} {what}",
                order.get_absolute_url(),
                "orders.change_order",
                str(order.account),
                due=due,
            )


def _completion_step(order: Order, today: date) -> tuple[str, date]:
    """What is to be done about a confirmed order, and by when."""
    if order.service_date < today:
        with suppress(Missing):
            if lapses := acceptance_date(order):
                return "is past its service date, and must be completed, billed or cancelled", lapses
    return "is to be completed", order.service_date


def _outages(user: User, today: date) -> Iterator[Item]:
    if count := visible(Outage.objects.filter(restored_at=None), user).count():
        where = link("orders_outage_changelist", restored_at__isempty=1)
        yield Item(f"{counted(count, 'outage')} not yet restored", where, "orders.change_outage", urgent=True)
    if count := visible(Outage.objects.exclude(cause__in=CAUSES), user).count():
        yield Item(
            f"{counted(count, 'outage')} with an unknown cause",
            link("orders_outage_changelist", causes="unknown"),
            "orders.change_outage",
            "Until one is chosen, it counts as a fault of the company's.",
        )


def _renewals(user: User, today: date) -> Iterator[Item]:
    by_rate = Q(rate_code__in=Rate.objects.filter(applies__regex=r"term-[0-9]").values("code"))
    services = Service.objects.filter(by_rate | Q(term_months__isnull=False), end_date=None)
    seen = set()
    for service in visible(services, user).filter(renewal_declined_date=None).select_related("account"):
        circuit = (service.account_id, service.circuit)
        if circuit in seen:
            continue
        seen.add(circuit)
        with suppress(Missing):
            yield from _renewal(service, today)


def _renewal(service: Service, today: date) -> Iterator[Item]:
    prices, element = as_element(service).under(price_list(service.account, today))
    if term := term_on(prices, element, today):
        due = renewal_deadline(prices, term.last) or term.last
        # An older notice was for an earlier term.
        is_notified = (service.renewal_notice_date or date.min) >= due - 2 * AHEAD
        if due - AHEAD <= today and not is_notified:
            where = link("orders_service_renewal", account=service.account_id, circuit=service.circuit)
            title = f"The term of circuit {service.circuit} ends on {term.last}"
            yield Item(title, where, "orders.change_service", str(service.account), "Send notice", due)


def _contracts(user: User, today: date) -> Iterator[Item]:
    for contract in visible(Contract.objects.filter(end_date__range=(today, today + AHEAD)), user):
        assert contract.end_date
        same = {"account": contract.account_id, "rate_code": contract.rate_code}
        next_day = contract.end_date + DAY
        successors = Contract.objects.filter(
            **same, circuit__in=[contract.circuit, ""], start_date__lte=next_day
        ).exclude(end_date__lt=next_day)
        services = Service.objects.filter(**same).exclude(end_date__lt=next_day)
        if contract.circuit:
            services = services.filter(circuit=contract.circuit)
        if services.exists() and not successors.exists():
            detail = f"{contract.account}. Without a new price, its bills are held."
            where = contract.get_absolute_url()
            yield Item(
                f"{contract} is ending", where, "orders.change_contract", detail, due=contract.end_date
            )


def _liabilities(user: User, today: date) -> Iterator[Item]:
    steps = ScheduleEntry.objects.filter(kind=ScheduleEntry.Kind.LIABILITY, day__gt=today)
    for step in visible(steps, user).select_related("construction__account"):
        contract = step.construction
        terms = None
        with suppress(Missing):
            terms = account_book(contract.account, today).terms(ConstructionTerms, today)
        if terms and terms.notice_months and contract.liability_on(step.day - DAY):
            due = add_months(step.day, -terms.notice_months)
            if due - AHEAD <= today <= due:
                title = f"{contract}: tell the customer that a liability period ends on {step.day - DAY}"
                yield Item(
                    title, step.get_absolute_url(), "orders.view_construction", str(contract.account), due=due
                )


def _waiting(user: User, today: date) -> Iterator[Item]:
    waiting = visible(Service.objects.filter(is_joint=True, ready_date=None, end_date=None), user)
    for account, number, circuit in (
        waiting.order_by().values_list("account", "account__number", "circuit").distinct()
    ):
        yield Item(
            f"Circuit {circuit} is not billed until every company is ready",
            link("orders_service_ready", account=account, circuit=circuit),
            "orders.change_service",
            number,
            "Record",
        )


def _uncapped(user: User, today: date) -> Iterator[Item]:
    capped = Rate.objects.filter(applies__contains=Treatment.CAPPED.text).values("code")
    unchecked = Contract.objects.filter(incumbent_amount=None, rate_code__in=capped).exclude(
        end_date__lt=today
    )
    for contract in visible(unchecked, user).select_related("account"):
        if warning := contract.cap_warning():
            title = f"{contract} is not checked against its cap"
            yield Item(title, contract.get_absolute_url(), "orders.change_contract", warning, "Enter")
