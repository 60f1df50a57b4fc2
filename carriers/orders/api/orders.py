from typing import Any

from django.core.validators import MinValueValidator
from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import exceptions, serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.forms import serializer_of
from accesstariff.core.api.resources import (
    PDF,
    Editable,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Figure,
    RecordSerializer,
    Related,
    changed,
    serializer_for,
)
from carriers.orders.forms import orders as order_forms
from carriers.orders.forms.correcting import ReasonForm
from carriers.orders.models import (
    Order,
    OrderEvent,
    OrderItem,
)
from carriers.orders.printing import confirmation_download, step_download
from carriers.orders.services import changing, completing, correcting, receiving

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


class ItemAmendmentSerializer(AmendmentSerializer):
    class Meta:
        model = OrderItem
        fields = [
            "reason",
            "code",
            "quantity",
            *order_forms.OFFICES,
            *order_forms.FROM_OFFICES,
            "days",
            "unrecovered_cost",
        ]


class WantedSerializer(serializers.Serializer):
    item = Related(queryset=OrderItem.objects.all())
    quantity = Figure(validators=[MinValueValidator(0)])


ReduceSerializer = serializer_of(
    "OrderReduce",
    order_forms.ReduceForm,
    trunks=serializers.IntegerField(min_value=0, max_value=10**9, required=False),
    items=WantedSerializer(many=True, default=list, help_text="Those of which fewer are wanted."),
)
LapseSerializer = serializer_of(
    "OrderLapse", order_forms.LapseForm, starts_billing=serializers.BooleanField()
)
StepChangesSerializer = serializer_of(
    "StepChanges",
    order_forms.RescheduleForm,
    order_forms.RedesignForm,
    order_forms.ReduceForm,
    order_forms.CompleteForm,
    order_forms.CancelForm,
    is_partial=True,
    starts_billing=serializers.BooleanField(required=False),
    reason=serializers.CharField(max_length=400),
)
ReasonSerializer = serializer_of("Reason", ReasonForm)


class Orders(Editable):
    route = "orders"
    model = Order
    search = "number circuit account__number account__customer__name"
    fields = (
        "account number kind circuit contacts piu received_date service_date term_months "
        f"is_interstate {TRUNKING} free_change waiver busy_hour_minutes is_joint "
        "standard_date available_date exemption"
    )
    read_only = "status original_date confirmed_date closed_date"
    fixed = "account kind is_interstate"

    class OrderSerializer(serializer_for(Order, fields.split(), read_only.split())):  # type: ignore[misc]
        is_oral = serializers.BooleanField(
            write_only=True, required=False, help_text="Of a notice to disconnect."
        )

        def get_field_names(self, *args: Any) -> list[str]:
            return [*self.Meta.fields, "is_oral"]

    serializer_class = OrderSerializer

    confirm = action_calling(receiving.order_confirm, "change", "day", name="confirm")
    reschedule = action_calling(
        changing.order_reschedule, "change", "day service_date standard_date", name="reschedule"
    )
    complete = action_calling(completing.order_complete, "change", "day is_customer_late", name="complete")
    cancel = action_calling(
        changing.order_cancel, "change", "day cost is_company_late is_oral", name="cancel"
    )
    redesign = action_calling(
        changing.order_redesign, "change", form=order_forms.RedesignForm, name="redesign"
    )
    writing = action_calling(changing.order_writing_receive, "change", "day", name="writing")
    reopen = action_calling(correcting.order_reopen, "change", "reason", name="reopen")
    correct = action_calling(
        correcting.order_closing_correct,
        "change",
        "reason day cost is_customer_late is_company_late is_oral",
        name="correct",
    )

    @post_action("change", takes=AmendmentSerializer, mends=True)
    def amend(self, order: Order, reason: str, **changes: Any) -> Order:
        """Correct the order as it was received, and take its steps again."""
        correcting.order_amend(order=order, changes=changes, reason=reason, user=self.request.user)
        return order

    @post_action("change", takes=ReduceSerializer, mends=True)
    def reduce(self, order: Order, *, items: list[dict[str, Any]], **given: Any) -> Order:
        """Say how many are still wanted. The rest is a partial cancellation."""
        if any(each["item"].order_id != order.pk for each in items):
            raise exceptions.ValidationError({"items": [f"These are not all items of {order}."]})
        quantities = {each["item"].pk: each["quantity"] for each in items}
        changing.order_reduce(order=order, quantities=quantities, user=self.request.user, **given)
        return Order.objects.get(pk=order.pk)

    @post_action("change", takes=LapseSerializer, mends=True)
    def lapse(self, order: Order, **given: Any) -> Order:
        """Record what a customer chose who was not ready: to start billing, or to cancel."""
        completing.order_lapse(order=order, today=timezone.localdate(), user=self.request.user, **given)
        return Order.objects.get(pk=order.pk)

    @download_action(PDF)
    def confirmation(self, order: Order) -> HttpResponseBase:
        return confirmation_download(order)

    def perform_create(self, serializer: Any) -> None:
        is_oral = serializer.validated_data.pop("is_oral", False)
        order = Order(**serializer.validated_data)
        serializer.instance = receiving.order_receive(order=order, is_oral=is_oral, user=self.request.user)

    def save_changes(self, serializer: Any) -> None:
        if serializer.validated_data.pop("is_oral", False):
            raise exceptions.ValidationError({"is_oral": ["This cannot change."]})
        receiving.order_correct(order=changed(serializer))


class OrderItems(Editable):
    route = "order-items"
    model = OrderItem
    fields = (
        "order code service quantity from_office to_office miles ends billing_percent days unrecovered_cost"
    )
    fixed = "order service"

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = receiving.order_item_save(item=OrderItem(**serializer.validated_data))

    def save_changes(self, serializer: Any) -> None:
        serializer.validated_data.update(_stale(serializer.instance, serializer.validated_data))
        receiving.order_item_save(item=changed(serializer))

    @post_action("change", gives=Orders.serializer_class)
    def remove(self, item: OrderItem) -> Order:
        """Take an item off an order that is not yet confirmed, and give the order."""
        receiving.order_item_remove(item=item)
        return item.order

    @post_action("change", takes=ItemAmendmentSerializer, gives=Orders.serializer_class, mends=True)
    def amend(self, item: OrderItem, reason: str, **changes: Any) -> Order:
        """Correct the item as it was first ordered, take the order's steps again, and give the order."""
        changes |= _stale(item, changes)
        correcting.order_item_amend(item=item, changes=changes, reason=reason, user=self.request.user)
        return Order.objects.get(pk=item.order_id)


def _stale(item: OrderItem, changes: dict[str, Any]) -> dict[str, None]:
    """If an office changes, what came from the old one is emptied, unless it is given too."""
    has_moved = any(name in changes and changes[name] != getattr(item, name) for name in order_forms.OFFICES)
    return {name: None for name in order_forms.FROM_OFFICES if has_moved and name not in changes}


class OrderEvents(Resource):
    route = "order-events"
    model = OrderEvent
    read_only = "order day text user step takes_back"

    @download_action(PDF)
    def confirmation(self, event: OrderEvent) -> HttpResponseBase:
        """The confirmation as it stood after this step."""
        return step_download(event)

    @post_action("change", takes=StepChangesSerializer, gives=Orders.serializer_class, mends=True)
    def correct(self, event: OrderEvent, reason: str, **changes: Any) -> Order:
        """Take a step again with these values, and then the steps after it. The answer is the order."""
        correcting.step_correct(event=event, changes=changes, reason=reason, user=self.request.user)
        return Order.objects.get(pk=event.order_id)

    @post_action("change", takes=ReasonSerializer, gives=Orders.serializer_class, mends=True)
    def take_back(self, event: OrderEvent, reason: str) -> Order:
        """Take a step back, with all that it made. The answer is the order."""
        correcting.step_take_back(event=event, reason=reason, user=self.request.user)
        return Order.objects.get(pk=event.order_id)
