"""Taking an order down, and confirming it."""

from datetime import date
from decimal import Decimal

from django.db import transaction

from accesstariff.core.values.errors import Refusal
from accesstariff.core.values.money import figure
from carriers.accounts.models import AccountCic
from carriers.accounts.selectors import account_book
from carriers.directory.models import User
from carriers.directory.rules.mileage import airline_miles
from carriers.jurisdiction.services.reports import account_lock
from carriers.orders.models import Order, OrderEvent, OrderItem
from carriers.orders.models.events import Given
from carriers.orders.rules import deadlines
from carriers.orders.rules.elements import waits_for_all
from carriers.orders.rules.items import order_items
from carriers.orders.selectors.elements import current_services, current_trunks, order_book
from carriers.orders.selectors.quotes import order_quote
from carriers.orders.services.steps import Step, checked, lock_for_step, refuse_if_blocked, validate_and_save
from carriers.tariffs.rules.book import RateBook
from carriers.tariffs.rules.terms.orders import DisconnectTerms, FreeChangeTerms, OrderTerms, RestorationTerms

Kind = Order.Kind
Status = Order.Status
WHOLE_CIRCUIT = (Kind.MOVE_INSIDE, Kind.MOVE_AWAY, Kind.DISCONNECT)


@transaction.atomic
def order_receive(*, order: Order, is_oral: bool = False, user: User | None = None) -> Order:
    """Record a new order. One to move or disconnect starts with its whole circuit, or with some trunks.

    Refuses an account whose orders are blocked, dates that the tariff does not allow, and a circuit that does
    not suit the kind of order.
    """
    account_lock(order.account_id)
    checked(order)
    _follow_circuit(order)
    book = order_book(order, order.received_date)
    if order.kind == Kind.INSTALL:
        order.standard_date = order.standard_date or deadlines.standard_date(book, order.received_date)
    group = current_trunks(order.account, order.circuit)
    takes_all_trunks = not order.trunks or (group is not None and order.trunks == group.trunks)
    is_whole = order.kind in WHOLE_CIRCUIT and takes_all_trunks
    if is_whole and group and order.trunks is None:
        order.trunks = group.trunks
    if is_oral:
        terms = book.terms(DisconnectTerms, order.received_date)
        order.writing_due = deadlines.writing_due(terms, order.received_date)
    _check(order, book)
    validate_and_save(order)
    text = "Received, orally." if is_oral else "Received."
    order.events.create(step=OrderEvent.Kind.RECEIVE, day=order.received_date, text=text, user=user)
    if is_whole:
        for service in current_services(order.account, order.circuit):
            order_item_save(item=OrderItem(order=order, service=service, quantity=service.remaining))
    return order


@transaction.atomic
def order_correct(*, order: Order) -> None:
    """Save changes to an order that is not yet confirmed. Refuses what `order_receive` refuses."""
    stored = Order.objects.get(pk=order.pk)
    lock_for_step(stored, Status.RECEIVED)
    book = order_book(checked(order), order.received_date)
    order.writing_due = stored.writing_due
    if order.received_date != stored.received_date:
        _follow_receipt(order, stored.received_date, book)
    _check(order, book)
    validate_and_save(order)


@transaction.atomic
def order_item_save(*, item: OrderItem) -> OrderItem:
    """Add or change an item of an order that is not yet confirmed.

    Refuses what the tariff does not offer, and more of a service than the circuit has.
    """
    order = item.order
    lock_for_step(order, Status.RECEIVED)
    if item.service:
        _check_existing(item)
    else:
        _check_new(item)
    return validate_and_save(item)


@transaction.atomic
def order_item_remove(*, item: OrderItem) -> None:
    """Remove an item from an order. Refused once the order is confirmed."""
    lock_for_step(item.order, Status.RECEIVED)
    item.delete()


@transaction.atomic
def order_confirm(*, order: Order, day: date, user: User | None = None) -> None:
    """Confirm a received order, which fixes its original service date.

    Refuses an empty order, a service date before `day`, a blocked account, and what cannot be priced.
    """
    lock_for_step(order, Status.RECEIVED, day=day)
    refuse_if_blocked(order, day)
    if not (order.trunks or order.items.exists() or order.kind in (Kind.ADD_CICS, Kind.FREE_CHANGE)):
        raise Refusal(f"{order} has no lines, trunks or items yet.")
    if order.service_date < day:
        raise Refusal(f"The service date, {order.service_date}, is before the confirmation.")
    if order.kind != Kind.DISCONNECT:
        gaps = order_quote(order).gaps
        if gaps:
            raise Refusal("\n".join(gaps))
    order.status = Status.CONFIRMED
    order.confirmed_date = day
    order.original_date = order.service_date
    Step(order, OrderEvent.Kind.CONFIRM, Given(day), user).finish(day, f"Confirmed for {order.service_date}.")


def refuse_short_notice(order: Order, last_day: date) -> None:
    """Refuses a disconnection that would end service sooner than the tariff's notice allows."""
    book = order_book(order, order.received_date)
    earliest = deadlines.earliest_disconnect(book, order.received_date)
    if order.kind == Kind.DISCONNECT and earliest and last_day < earliest:
        citation = book.cite(DisconnectTerms, order.received_date)
        raise Refusal(f"After this notice, service can end on {earliest} at the earliest ({citation}).")


def new_cics(order: Order, day: date) -> list[AccountCic]:
    """Unsaved records for those of the order's CICs that its account does not have on `day`."""
    held = order.account.cics.exclude(end_date__lt=day).values_list("cic", flat=True)
    return [
        AccountCic(account=order.account, cic=cic, start_date=day)
        for cic in order.cic_list
        if cic not in held
    ]


def _follow_circuit(order: Order) -> None:
    """An order for a circuit in service comes under the tariff that bills the circuit."""
    services = current_services(order.account, order.circuit)
    if services and account_book(order.account, order.received_date).interstate_book:
        order.is_interstate = all(service.is_certified_interstate for service in services)


def _follow_receipt(order: Order, was: date, book: RateBook) -> None:
    """Move the dates that the tariff counts from the day of receipt."""
    day = order.received_date
    if order.kind == Kind.INSTALL and order.standard_date in (None, deadlines.standard_date(book, was)):
        order.standard_date = deadlines.standard_date(book, day)
    if order.writing_due:
        order.writing_due = deadlines.writing_due(book.terms(DisconnectTerms, day), day)


def _check(order: Order, book: RateBook) -> None:
    account = order.account
    day = order.received_date
    refuse_if_blocked(order, day)
    refuse_short_notice(order, order.service_date)
    if not account.start_date <= order.service_date <= (account.end_date or date.max):
        raise Refusal(f"Account {account.number} is not open on {order.service_date}.")
    latest = order.standard_date and deadlines.latest_first_date(book, order.standard_date)
    if latest and order.service_date > latest:
        raise Refusal(f"The service date can be {latest} at the latest ({book.cite(OrderTerms, day)}).")
    for cic in new_cics(order, order.service_date):
        cic.clean()  # another account may have it
    if order.available_date and not _had_circuit(order):
        citation = book.cite(RestorationTerms, day)
        raise Refusal(f"Only a circuit that the customer had before is restored for free ({citation}).")
    if order.is_joint and not waits_for_all(book, day):
        raise Refusal(f"Tariff {book.code} bills without waiting for other companies.")
    if order.kind == Kind.FREE_CHANGE:
        _check_free(order, book)
    elif not order.circuit:
        raise Refusal("Give the circuit ID.")
    else:
        _check_circuit(order)


def _check_free(order: Order, book: RateBook) -> None:
    terms = book.required(FreeChangeTerms, order.received_date)
    citation = book.cite(FreeChangeTerms, order.received_date)
    if order.free_change not in (*terms.changes, *terms.waivable):
        raise Refusal(f"That change is not free ({citation}).")
    if order.free_change not in terms.changes and not order.waiver.strip():
        raise Refusal(
            f"That change is charged unless the company waives it ({citation}). Say why it is waived, or "
            "order it as a rearrangement."
        )
    if order.free_change in terms.reroutes:
        group = current_trunks(order.account, order.circuit)
        if group is None:
            raise Refusal("Give the circuit whose trunks are rerouted.")
        if order.routing in ("", group.routing):
            raise Refusal(f"Choose the new routing of {order.circuit}.")


def _had_circuit(order: Order) -> bool:
    services = order.account.services.filter(circuit=order.circuit)
    trunk_groups = order.account.trunkgroups.filter(circuit=order.circuit)
    return services.exists() or trunk_groups.exists()


def _check_circuit(order: Order) -> None:
    group = current_trunks(order.account, order.circuit)
    if order.kind == Kind.INSTALL:
        if group and order.trunks and order.feature_group != group.feature_group:
            raise Refusal(f"{order.circuit} has {group.trunking}. Give the new ones another circuit ID.")
        return
    if not (group or current_services(order.account, order.circuit)):
        raise Refusal(f"Nothing is in service on {order.circuit}.")
    had = group.trunks if group and group.trunks else 0
    if order.trunks and order.trunks > had:
        raise Refusal(f"{order.circuit} has {had} lines or trunks.")
    if order.kind == Kind.ADD_CICS:
        if not (group and order.cic_list):
            raise Refusal("Give the CICs, and a circuit that has trunks.")
        if known := set(order.cic_list) & set(group.cic_list):
            raise Refusal(f"{order.circuit} already has CIC {min(known)}.")
    order.feature_group = group.feature_group if group else ""


def _check_existing(item: OrderItem) -> None:
    order = item.order
    service = item.service
    assert service
    if order.kind == Kind.INSTALL or service not in current_services(order.account, order.circuit):
        raise Refusal(f"{service} is not among the services that {order} can change.")
    if order.items.filter(service=service).exclude(pk=item.pk).exists():
        raise Refusal(f"{service} is already on the order.")
    if item.quantity > service.remaining:
        raise Refusal(f"{service} has only {figure(service.remaining)} in service.")
    item.code = service.rate_code
    item.miles = service.miles


def _check_new(line: OrderItem) -> None:
    order = line.order
    if order.is_free:
        raise Refusal("Anything new needs an order to install it.")
    item = order_items(order_book(order, order.service_date), order.service_date).get(line.code)
    if item is None:
        raise Refusal(f"The tariff does not offer {line.code} on {order.service_date}.")
    if not item.needs_miles:
        line.from_office = line.to_office = line.miles = line.ends = line.billing_percent = None
    elif line.from_office or not item.is_only_shared:
        _fill_in_route(line)
    if line.days and not item.daily(line.miles):
        raise Refusal(f"{item.name} has no daily rate ({item.rates[0].citation}).")
    if not (item.monthly(line.miles) or item.one_time(line.miles) or line.days):
        raise Refusal(f"{item.name} has no rate for {line.miles} miles ({item.rates[0].citation}).")


def _fill_in_route(line: OrderItem) -> None:
    """Fill in what the two offices tell: the miles, the ends owned and the billing percentage."""
    day = line.order.service_date
    carrier_id = line.order.account.carrier_id
    one = line.from_office
    if one and not line.to_office:
        line.to_office = one.homing_on(day).tandem
    other = line.to_office
    if not (one and other):
        if line.miles is None:
            raise Refusal("Choose the two offices, or give the miles.")
        if line.ends is None:
            line.ends = 2
        return
    if line.miles is None:
        here = one.homing_on(day).coordinates
        there = other.homing_on(day).coordinates
        if not (here and there):
            raise Refusal(f"{other if here else one} has no V&H coordinates. Enter them, or give the miles.")
        line.miles = airline_miles(here, there)
    own = [office for office in (one, other) if office.carrier_id == carrier_id]
    if line.ends is None:
        line.ends = len(own)
    if line.billing_percent is None:
        if not own:
            raise Refusal("The carrier owns neither office. Give its billing percentage.")
        line.billing_percent = Decimal(100) if len(own) == 2 else own[0].homing_on(day).billing_percent
