"""What is in service, and what happens to it without an order."""

from datetime import date
from functools import partial
from typing import Any

from django.http import HttpResponseBase
from django.utils import timezone
from rest_framework import serializers

from accesstariff.core.api.deleting import Deletable
from accesstariff.core.api.forms import cleaned, filled, serializer_of
from accesstariff.core.api.resources import (
    PDF,
    Editable,
    Resource,
    download_action,
    post_action,
)
from accesstariff.core.api.serializers import (
    Day,
    OutcomeSerializer,
    Related,
)
from accesstariff.core.db.history import reason_give
from accesstariff.core.values import cells
from accesstariff.core.values.words import counted
from carriers.accounts.models import Account
from carriers.orders.api.orders import TRUNKING, ReasonSerializer
from carriers.orders.forms import circuits as circuit_forms
from carriers.orders.models import (
    Outage,
    Reduction,
    Service,
    TrunkGroup,
)
from carriers.orders.printing import service_record_download
from carriers.orders.selectors.certificates import as_entered
from carriers.orders.selectors.writes import assign
from carriers.orders.services import circuits, outages


class CircuitField(serializers.CharField):
    def to_internal_value(self, data: Any) -> str:
        return cells.code(super().to_internal_value(data))


def _on_circuit(title: str, form: Any) -> Any:
    account = Related(queryset=Account.objects.all())
    return serializer_of(title, form, account=account, circuit=CircuitField(max_length=200))


CertificateChangesSerializer = serializer_of(
    "CertificateChanges",
    circuit_forms.ExemptionForm,
    circuit_forms.MixedUseForm,
    is_partial=True,
    reason=serializers.CharField(max_length=400),
)


class ServiceRecordSerializer(serializers.Serializer):
    account = Related(queryset=Account.objects.all())
    day = Day(default=timezone.localdate)


class Reductions(Resource):
    """Parts of a service that are no longer billed."""

    route = "reductions"
    model = Reduction
    read_only = "service reason last_day quantity channels exempt_date unrecovered_cost note"

    @post_action("change", takes=CertificateChangesSerializer, gives=OutcomeSerializer, mends=True)
    def correct(self, reduction: Reduction, reason: str, **changes: Any) -> dict[str, Any]:
        """Enter a certificate or mixed use again, for the whole circuit, with these values changed."""
        circuits.refuse_disconnection(reduction)
        forms: dict[str, Any] = {
            Reduction.Reason.EXEMPT: partial(circuit_forms.ExemptionForm, reduction.service.account),
            Reduction.Reason.INTERSTATE: circuit_forms.CertificateForm,
            Reduction.Reason.MIXED_USE: circuit_forms.MixedUseForm,
        }
        form = filled(partial(forms[reduction.reason], initial=as_entered(reduction)), changes)
        reason_give(self.request._request, reason)
        circuits.certificate_correct(reduction=reduction, **cleaned(form))
        return {"detail": f"It is entered again for circuit {reduction.service.circuit}."}

    @post_action("change", takes=ReasonSerializer, gives=OutcomeSerializer, mends=True)
    def take_back(self, reduction: Reduction, reason: str) -> dict[str, Any]:
        """Take a certificate or mixed use back, on every service of the circuit."""
        circuits.refuse_disconnection(reduction)
        reason_give(self.request._request, reason)
        circuits.certificate_take_back(reduction=reduction)
        return {"detail": f"It is taken back for circuit {reduction.service.circuit}."}


_reducing = partial(
    post_action, "change", gives=Reductions.serializer_class, many=True, detail=False, mends=True
)


class Services(Editable, Deletable):
    route = "services"
    model = Service
    search = "circuit rate_code account__number account__customer__name"
    fields = (
        "account circuit rate_code quantity start_date end_date miles ends billing_percent premises "
        "interstate_rate_code shared_channels is_joint ready_date term_months committed_date "
        "renewal_declined_date unrecovered_cost is_certified_interstate"
    )
    read_only = "order"
    fixed = "account"

    @download_action(PDF, takes=ServiceRecordSerializer, detail=False)
    def record(self, *, account: Account, day: date) -> HttpResponseBase:
        """An account's customer service record."""
        return service_record_download(account, day)

    @_reducing(takes=_on_circuit("Exemption", circuit_forms.ExemptionForm))
    def exemption(self, *, account: Account, circuit: str, **given: Any) -> list[Reduction]:
        """Record a certificate that exempts a circuit from the surcharge."""
        form = filled(partial(circuit_forms.ExemptionForm, account), given)
        return circuits.exemption_record(account=account, circuit=circuit, **cleaned(form))

    @_reducing(takes=_on_circuit("InterstateCertificate", circuit_forms.CertificateForm))
    def interstate(self, **given: Any) -> list[Reduction]:
        """Record a certificate that a circuit is over 10% interstate."""
        return circuits.interstate_certify(**given)

    @_reducing(takes=_on_circuit("MixedUse", circuit_forms.MixedUseForm))
    def mixed_use(self, **given: Any) -> list[Reduction]:
        """Record how many of a circuit's channels carry switched access."""
        return circuits.mixed_use_record(**given)

    @post_action(
        "change",
        takes=_on_circuit("Ready", circuit_forms.ReadyForm),
        gives=OutcomeSerializer,
        detail=False,
        mends=True,
    )
    def ready(self, **given: Any) -> dict[str, Any]:
        """Record the day on which every company was ready, when a joint circuit's charges begin."""
        return {"detail": f"Ready: {counted(len(circuits.circuit_ready(**given)), 'service')}."}

    @post_action(
        "change",
        takes=_on_circuit("Renewal", circuit_forms.RenewalForm),
        gives=OutcomeSerializer,
        detail=False,
    )
    def renewal(self, *, day: date | None = None, by_email: bool = False, **which: Any) -> dict[str, Any]:
        """Keep a circuit's renewal notice on file and, with `by_email`, mail it."""
        circuits.renewal_notice_send(day=day or timezone.localdate(), by_email=by_email, **which)
        return {"detail": f"Renewal notice recorded for circuit {which['circuit']}."}


class TrunkGroups(Editable, Deletable):
    route = "trunk-groups"
    model = TrunkGroup
    search = "circuit cics account__number account__customer__name"
    fields = f"account circuit start_date end_date {TRUNKING} use recorded_as"


class Outages(Editable, Deletable):
    route = "outages"
    model = Outage
    search = "ticket services__circuit account__number account__customer__name"
    fields = "account services reported_at restored_at cause ticket"
    fixed = "account"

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
