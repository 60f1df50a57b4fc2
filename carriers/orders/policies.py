"""Who may see and change orders, services, contracts and charges."""

from accesstariff.core.db.policies import Policy
from carriers.directory.models import User
from carriers.orders.models import (
    BlockingReport,
    Charge,
    Construction,
    Contract,
    MonthlyCount,
    Obligation,
    Order,
    OrderEvent,
    OrderItem,
    Outage,
    Reduction,
    ScheduleEntry,
    Service,
    TrunkGroup,
)
from carriers.orders.selectors.charge_groups import construction_of, is_labor


class ChargePolicy(Policy[Charge]):
    why_kept = "The tariff worked it out. Correct or take back the order, labor or construction behind it."

    def is_changeable(self, record: Charge, user: User) -> bool:
        """What the tariff worked out is not retyped. What it was worked out from is corrected."""
        return not (record.order_id or record.steps)

    def is_deletable(self, record: Charge, user: User) -> bool:
        return not is_labor(record) and construction_of(record) is None


class BlockingReportPolicy(Policy[BlockingReport]):
    def holders(self, record: BlockingReport) -> list[str]:
        return [f"Charge: {charge.reference}" for charge in record.charges()]


POLICIES = [
    Policy(Order, has_files=True, is_never_deleted=True),
    Policy(OrderItem, part_of=Order),
    Policy(OrderEvent, part_of=Order),
    Policy(Service, has_files=True),
    Policy(Reduction, part_of=Service),
    Policy(TrunkGroup),
    ChargePolicy(Charge),
    Policy(Contract, has_files=True),
    Policy(Construction, has_files=True),
    Policy(ScheduleEntry, part_of=Construction),
    Policy(Outage),
    Policy(MonthlyCount),
    Policy(Obligation, has_files=True),
    BlockingReportPolicy(BlockingReport, has_files=True),
]
