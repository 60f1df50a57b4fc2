from carriers.orders.models.blocking import BlockingReport
from carriers.orders.models.charges import Charge
from carriers.orders.models.contracts import Construction, Contract, ScheduleEntry
from carriers.orders.models.counts import MonthlyCount
from carriers.orders.models.events import OrderEvent
from carriers.orders.models.in_service import Outage, Reduction, Service, TrunkGroup
from carriers.orders.models.obligations import Obligation
from carriers.orders.models.orders import Order, OrderItem

__all__ = [
    "BlockingReport",
    "Charge",
    "Construction",
    "Contract",
    "MonthlyCount",
    "Obligation",
    "Order",
    "OrderEvent",
    "OrderItem",
    "Outage",
    "Reduction",
    "ScheduleEntry",
    "Service",
    "TrunkGroup",
]
