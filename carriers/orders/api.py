from typing import Any

from rest_framework import serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.resources import Editable, Resource, post_action
from accesstariff.core.api.serializers import RecordSerializer, serializer_for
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
from carriers.orders.selectors.charge_items import as_now
from carriers.orders.selectors.elements import price_lists
from carriers.orders.selectors.writes import assign
from carriers.orders.services import changing, completing, correcting, outages, receiving

TRUNKING = "feature_group trunks office routing direction cics options premises"


class AmendmentSerializer(RecordSerializer):
    reason = serializers.CharField(max_length=2000)

    class Meta:
        model = Order
        fields = f"reason number contacts piu received_date service_date term_months {TRUNKING}".split()

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name, field in fields.items():
            field.required = name == "reason"
        return fields

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return attrs  # The service checks the order, once it has taken back its steps.


class Orders(Editable):
    route = "orders"
    model = Order
    search = "number circuit account__number account__customer__name"
    fields = (
        "account number kind circuit contacts piu received_date service_date term_months "
        f"is_interstate {TRUNKING} free_change waiver busy_hour_minutes is_joint"
    )
    read_only = "status original_date confirmed_date closed_date"
    http_method_names = ["get", "post", "head", "options"]

    confirm = action_calling(receiving.order_confirm, "change", "day", name="confirm")
    reschedule = action_calling(changing.order_reschedule, "change", "day service_date", name="reschedule")
    complete = action_calling(completing.order_complete, "change", "day is_customer_late", name="complete")
    cancel = action_calling(
        changing.order_cancel, "change", "day cost is_company_late is_oral", name="cancel"
    )
    reopen = action_calling(correcting.order_reopen, "change", "reason", name="reopen")
    correct = action_calling(
        correcting.order_closing_correct,
        "change",
        "reason day cost is_customer_late is_company_late is_oral",
        name="correct",
    )

    @post_action("change", takes=AmendmentSerializer)
    def amend(self, order: Order, reason: str, **changes: Any) -> Order:
        """Correct the order as it was received, and take its steps again."""
        correcting.order_amend(order=order, changes=changes, reason=reason, user=self.request.user)
        return order

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = receiving.order_receive(
            order=Order(**serializer.validated_data), user=self.request.user
        )


class OrderItems(Editable):
    route = "order-items"
    model = OrderItem
    fields = "order code service quantity from_office to_office miles ends billing_percent days"
    http_method_names = Orders.http_method_names

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = receiving.order_item_save(item=OrderItem(**serializer.validated_data))


class OrderEvents(Resource):
    route = "order-events"
    model = OrderEvent
    read_only = "order day text user step takes_back"


class Services(Editable):
    route = "services"
    model = Service
    search = "circuit rate_code account__number account__customer__name"
    fields = (
        "account circuit rate_code quantity start_date end_date miles ends billing_percent premises "
        "interstate_rate_code shared_channels is_joint ready_date"
    )
    read_only = "order term_months is_certified_interstate"
    fixed = "account"


class Reductions(Resource):
    """Parts of a service that are no longer billed."""

    route = "reductions"
    model = Reduction
    read_only = "service reason last_day quantity channels exempt_date unrecovered_cost note"


class TrunkGroups(Resource):
    route = "trunk-groups"
    model = TrunkGroup
    search = "circuit cics account__number account__customer__name"
    read_only = f"account circuit start_date end_date {TRUNKING} use recorded_as"


class Charges(Editable):
    route = "charges"
    model = Charge
    search = "circuit rate_code description account__number account__customer__name"
    fields = (
        "account circuit rate_code quantity incurred_date description is_intrastate reference "
        "is_interstate interstate_rate_code"
    )
    read_only = "order percent amount"
    fixed = "account"

    class ChargeSerializer(serializer_for(Charge, fields.split(), read_only.split())):  # type: ignore[misc]
        def to_representation(self, charge: Charge) -> dict[str, Any]:
            return super().to_representation(
                as_now(charge, price_lists(charge.account)) if charge.formula else charge
            )

    serializer_class = ChargeSerializer


class MonthlyCounts(Editable):
    route = "monthly-counts"
    model = MonthlyCount
    search = "rate_code account__number account__customer__name"
    fields = "account rate_code interstate_rate_code day quantity"
    fixed = "account"


class Contracts(Editable):
    route = "contracts"
    model = Contract
    search = "reference circuit rate_code account__number account__customer__name"
    fields = (
        "account circuit rate_code reference amount start_date end_date minimum_months is_dedicated "
        "is_negotiated is_interstate incumbent_amount"
    )
    fixed = "account"


class Constructions(Resource):
    route = "constructions"
    model = Construction
    search = "reference description circuit account__number account__customer__name"
    read_only = "account circuit reference description approved_date units yearly_unit_amount end_date"


class ScheduleEntries(Resource):
    """The charges and liabilities of special construction."""

    route = "schedule-entries"
    model = ScheduleEntry
    read_only = "construction kind day amount months description"


class Outages(Editable):
    route = "outages"
    model = Outage
    search = "ticket services__circuit account__number account__customer__name"
    fields = "account services reported_at restored_at cause ticket"

    def perform_create(self, serializer: Any) -> None:
        services = serializer.validated_data.pop("services", [])
        serializer.instance = outages.outage_record(
            outage=Outage(**serializer.validated_data), services=services
        )

    def perform_update(self, serializer: Any) -> None:
        outage = serializer.instance
        changes = serializer.validated_data
        if changes.pop("account", outage.account) != outage.account:
            raise serializers.ValidationError({"account": ["This cannot change."]})
        services = changes.pop("services", outage.services.all())
        assign(outage, changes)
        outages.outage_record(outage=outage, services=services)


class Obligations(Editable):
    """Notices that the company owes its customers, and their requests."""

    route = "obligations"
    model = Obligation
    search = "subject tracking account__number account__customer__name"
    fields = "account kind subject received_date planned_date done_date tracking"
    read_only = "due_date"
    fixed = "account"


class BlockingReports(Editable):
    route = "blocking-reports"
    model = BlockingReport
    search = "group__circuit group__account__number"
    fields = "group day percent measurements notified_date ordered_date"
    fixed = "group"


RESOURCES = [
    Obligations,
    BlockingReports,
    Orders,
    OrderItems,
    OrderEvents,
    Services,
    Reductions,
    TrunkGroups,
    Charges,
    Contracts,
    MonthlyCounts,
    Constructions,
    ScheduleEntries,
    Outages,
]
