"""One-time charges, counts, contracts and special construction."""

from functools import partial
from typing import Any

from rest_framework import exceptions, serializers

from accesstariff.core.api.actions import action_calling
from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import cleaned, filled, serializer_of
from accesstariff.core.api.resources import (
    Editable,
    EditablePart,
    post_action,
)
from accesstariff.core.api.serializers import (
    OutcomeSerializer,
    Related,
    serializer_for,
)
from accesstariff.core.db.history import reason_give
from accesstariff.core.values.errors import Refusal
from carriers.accounts.models import Account
from carriers.orders.api.orders import ReasonSerializer
from carriers.orders.forms import circuits as circuit_forms
from carriers.orders.forms.choices import interstate_rate_choices
from carriers.orders.models import (
    Charge,
    Construction,
    Contract,
    MonthlyCount,
    ScheduleEntry,
)
from carriers.orders.rules.items import is_counted
from carriers.orders.selectors.charge_groups import as_entered, construction_of, is_labor, is_termination
from carriers.orders.selectors.charge_items import as_now
from carriers.orders.selectors.elements import price_lists
from carriers.orders.services import charging

LaborSerializer = serializer_of(
    "Labor",
    circuit_forms.LaborForm,
    account=Related(queryset=Account.objects.all()),
    people=serializers.IntegerField(min_value=1, max_value=999, default=1),
)
JobChangesSerializer = serializer_of(
    "JobChanges",
    circuit_forms.LaborForm,
    circuit_forms.TerminationForm,
    circuit_forms.UnderuseForm,
    is_partial=True,
    reason=serializers.CharField(max_length=400),
)


class InterstateRateSerializer(serializers.Serializer):
    interstate_rate_code = serializers.CharField(allow_blank=True)


class Charges(Editable, Deletable):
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

    @post_action(
        "add", takes=LaborSerializer, gives=ChargeSerializer, many=True, detail=False, status=201, mends=True
    )
    def labor(self, *, account: Account, **given: Any) -> list[Charge]:
        """Charge for labor. The tariff turns the minutes into half hours, with any minimum."""
        form = filled(partial(circuit_forms.LaborForm, account), given)
        return charging.labor_record(account=account, **cleaned(form))

    @post_action("change", takes=JobChangesSerializer, gives=ChargeSerializer, many=True, mends=True)
    def correct(self, charge: Charge, reason: str, **changes: Any) -> list[Charge]:
        """Work labor or a step of special construction out again, with these values changed."""
        _refuse_unless_job(charge)
        reason_give(self.request._request, reason)
        if is_labor(charge):
            labor = partial(circuit_forms.LaborForm, charge.account, initial=as_entered(charge))
            return charging.labor_correct(charge=charge, **cleaned(filled(labor, changes)))
        form = circuit_forms.TerminationForm if is_termination(charge) else circuit_forms.UnderuseForm
        step = cleaned(filled(partial(form, initial=as_entered(charge)), changes))
        return [charging.construction_charge_correct(charge=charge, **step)]

    @post_action("delete", takes=ReasonSerializer, gives=OutcomeSerializer, mends=True)
    def take_back(self, charge: Charge, reason: str) -> dict[str, Any]:
        """Take back labor or a step of special construction, with all its charges."""
        _refuse_unless_job(charge)
        reason_give(self.request._request, reason)
        charging.job_take_back(charge=charge)
        return {"detail": "It is taken back. The next bill adjusts any that carried it."}

    @post_action("change", takes=InterstateRateSerializer, mends=True)
    def interstate_rate(self, charge: Charge, *, interstate_rate_code: str) -> Charge:
        """Name the interstate rate of a charge that an order or a job made, which PATCH cannot change."""
        offered = {
            code for _, group in interstate_rate_choices(charge.account, is_counted) for code, _ in group
        }
        if interstate_rate_code not in {"", *offered}:
            raise exceptions.ValidationError(
                {"interstate_rate_code": ["The interstate tariff has no such one-time rate."]}
            )
        charge.interstate_rate_code = interstate_rate_code
        charge.save()
        return charge


def _refuse_unless_job(charge: Charge) -> None:
    if not is_labor(charge) and construction_of(charge) is None:
        raise Refusal(f"{charge} is not for labor or special construction. Change it, or correct its order.")


class MonthlyCounts(Editable, Deletable):
    route = "monthly-counts"
    model = MonthlyCount
    search = "rate_code account__number account__customer__name"
    fields = "account rate_code interstate_rate_code day quantity"
    fixed = "account"


class Contracts(Editable, Deletable):
    route = "contracts"
    model = Contract
    search = "reference circuit rate_code account__number account__customer__name"
    fields = (
        "account circuit rate_code reference amount start_date end_date minimum_months is_dedicated "
        "is_negotiated is_interstate incumbent_amount"
    )
    fixed = "account"


class Constructions(Editable, Deletable):
    route = "constructions"
    model = Construction
    search = "reference description circuit account__number account__customer__name"
    fields = (
        "account circuit reference description approved_date units yearly_unit_amount end_date is_intrastate"
    )
    fixed = "account"

    terminate = action_calling(
        charging.construction_terminate,
        "orders.add_charge",
        form=circuit_forms.TerminationForm,
        gives=Charges.serializer_class,
        name="terminate",
    )
    underuse = action_calling(
        charging.construction_underuse,
        "orders.add_charge",
        form=circuit_forms.UnderuseForm,
        gives=Charges.serializer_class,
        name="underuse",
    )


class ScheduleEntries(EditablePart, Deletable):
    """The charges and liabilities of special construction."""

    route = "schedule-entries"
    model = ScheduleEntry
    fields = "construction kind day amount months description"
    fixed = "construction"
