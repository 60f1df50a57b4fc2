"""Orders at each stage, an outage, labor, a contract, special construction and the tariffs' deadlines."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils.timezone import make_aware

from accesstariff.core.values.periods import add_months
from accesstariff.demo.year import Demo
from billing.receivables.models import CoinRemittance, Guarantee
from carriers.directory.models import Office
from carriers.orders.models import (
    BlockingReport,
    Construction,
    Contract,
    Obligation,
    Order,
    OrderItem,
    Outage,
    ScheduleEntry,
    Service,
)
from carriers.orders.services.changing import order_cancel, order_reschedule
from carriers.orders.services.charging import labor_record
from carriers.orders.services.completing import order_complete
from carriers.orders.services.outages import outage_record
from carriers.orders.services.receiving import order_confirm, order_item_save, order_receive
from carriers.orders.services.steps import validate_and_save

CONTACTS = "Access provisioning, orders@juniper.example"


def begin(demo: Demo) -> None:
    special = demo.account("C-100")
    united = demo.account("U-200")
    Contract.objects.create(
        account=special,
        reference="ICB-17",
        rate_code="ct-ds1-monthly",
        amount=Decimal("240.00"),
        start_date=special.start_date,
        end_date=demo.today + timedelta(40),
    )
    # Its one-year term renews unless the customer writes within the month.
    began = add_months(demo.today + timedelta(110), -24)
    Service.objects.create(account=united, circuit="OC3-202", rate_code="node-oc3-1y", start_date=began)
    built = Construction.objects.create(
        account=united, reference="SC-4", description="Cable to the customer", approved_date=united.start_date
    )
    built.schedule.create(day=united.start_date, amount=Decimal(85), months=60)
    built.schedule.create(day=united.start_date, amount=Decimal(4000), kind=ScheduleEntry.Kind.LIABILITY)


def month(demo: Demo, day: date) -> None:
    if day == add_months(demo.today, -4):
        order = _trunks(demo, "JLD-4410", "TG-110", day - timedelta(26), day - timedelta(12))
        order_confirm(order=order, day=order.received_date, user=demo.user)
        order_complete(order=order, day=order.service_date, user=demo.user)
        order = _order(demo, "C-100", "JLD-4422", "DS1-310", day - timedelta(26), day - timedelta(12))
        order_item_save(item=OrderItem(order=order, code="ct-ds1-monthly", quantity=Decimal(2)))
        order_confirm(order=order, day=order.received_date, user=demo.user)
        order_complete(order=order, day=order.service_date, user=demo.user)
    if day == demo.today:
        account = demo.account("U-100")
        when = day - timedelta(15)
        reported = make_aware(datetime.combine(when, time(9, 10)))
        outage = Outage(
            account=account, reported_at=reported, restored_at=reported + timedelta(hours=38), ticket="T-2291"
        )
        outage_record(outage=outage, services=account.services.filter(circuit="TG-110"))
        labor_record(account=account, day=when, work="maintenance", people=2, minutes={"basic-time": 70})
        order = _trunks(demo, "JLD-4587", "TG-111", day - timedelta(20), day - timedelta(1))
        order_confirm(order=order, day=order.received_date, user=demo.user)
        order_cancel(order=order, day=day - timedelta(16), user=demo.user)


def end(demo: Demo) -> None:
    today = demo.today
    order = _trunks(demo, "JLD-4630", "TG-112", today - timedelta(12), today + timedelta(1))
    order_confirm(order=order, day=order.received_date, user=demo.user)
    order_reschedule(order=order, day=today, service_date=today + timedelta(5), user=demo.user)
    _order(demo, "C-100", "JLD-4655", "VG-301", today, today + timedelta(14), kind=Order.Kind.DISCONNECT)
    _deadlines(demo)


def _order(
    demo: Demo, account: str, number: str, circuit: str, received: date, due: date, **more: Any
) -> Order:
    order = Order(
        account=demo.account(account),
        number=number,
        circuit=circuit,
        contacts=CONTACTS,
        received_date=received,
        service_date=due,
        **more,
    )
    return order_receive(order=order, user=demo.user)


def _trunks(demo: Demo, number: str, circuit: str, received: date, due: date) -> Order:
    office = Office.objects.get(clli="PRSRWAAADS0")
    trunking = {"feature_group": "D", "trunks": 24, "office": office, "routing": "direct", "options": "SS7"}
    order = _order(
        demo, "U-100", number, circuit, received, due, premises="12 Depot Road, Sunnyside", **trunking
    )
    order_item_save(item=OrderItem(order=order, code="ef-ds1"))
    order_item_save(item=OrderItem(order=order, code="dtt-ds1", from_office=office))
    order_item_save(item=OrderItem(order=order, code="eo-port-ds1"))
    return order


def _deadlines(demo: Demo) -> None:
    today = demo.today
    account = demo.account("C-100")
    group = demo.account("U-100").trunkgroups.get(circuit="TG-110")
    numbers = "The numbers of your Feature Group A lines move to the 257 prefix, with the new switch."
    for record in (
        Obligation(account=account, kind="number-change", subject=numbers, planned_date=add_months(today, 7)),
        BlockingReport(group=group, day=today - timedelta(9), percent=Decimal("1.2"), measurements=18),
        CoinRemittance(
            account=account,
            record_date=today - timedelta(20),
            revenue=Decimal("412.75"),
            yearly_shortage=Decimal(380),
            yearly_revenue=Decimal(19_000),
        ),
        Guarantee(
            account=demo.account("L-100"),
            guarantor="Tamarack Lumber",
            served_since=add_months(today, -90),
            has_paid_well=True,
            amount=Decimal(500),
            signed_date=add_months(today, -10),
        ),
    ):
        validate_and_save(record)
