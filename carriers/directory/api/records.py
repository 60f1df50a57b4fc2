from typing import Any

from accesstariff.core.api.deleting import Deletable, DeletableChange
from accesstariff.core.api.resources import Editable
from carriers.directory.models import (
    Carrier,
    CarrierChange,
    Contact,
    Customer,
    Note,
    Office,
    OfficeChange,
    Route,
    Segment,
)
from carriers.directory.policies import check_names_carrier


class Carriers(Editable, Deletable):
    route = "carriers"
    model = Carrier
    search = "code name ocn study_area frn"
    fields = "code name state ocn study_area frn remit_to phone email pvu issuer"

    def save_changes(self, serializer: Any) -> None:
        serializer.instance.check_files_as_before(self.request.user, serializer.validated_data)
        serializer.save()


class CarrierChanges(Editable, DeletableChange):
    route = "carrier-changes"
    model = CarrierChange
    fields = "carrier effective_date backdated pvu"


class Customers(Editable, Deletable):
    route = "customers"
    model = Customer
    search = "name acna address"
    fields = "name acna address"


class _OfOwnCarrier(Editable, Deletable):
    fixed = "customer"

    def perform_create(self, serializer: Any) -> None:
        check_names_carrier(self.request.user, serializer.validated_data.get("carrier"))
        serializer.save()

    def save_changes(self, serializer: Any) -> None:
        carrier = serializer.validated_data.get("carrier", serializer.instance.carrier)
        check_names_carrier(self.request.user, carrier)
        serializer.save()


class Contacts(_OfOwnCarrier):
    """A contact with no `carrier` deals with every carrier."""

    route = "contacts"
    model = Contact
    search = "name email customer__name"
    fields = (
        "customer carrier name job_title email phone address "
        "gets_bills gets_reports gets_disputes gets_notices"
    )


class Notes(_OfOwnCarrier):
    """A note with no `carrier` shows only to users who work for every carrier."""

    route = "notes"
    model = Note
    search = "text customer__name"
    fields = "customer carrier day text follow_up_date is_done"
    read_only = "author"

    def perform_create(self, serializer: Any) -> None:
        serializer.validated_data["author"] = self.request.user
        super().perform_create(serializer)


class Offices(Editable, Deletable):
    route = "offices"
    model = Office
    search = "clli name lata"
    fields = "clli name carrier state lata time_zone v h tandem billing_percent zone days_between_files"


class OfficeChanges(Editable, DeletableChange):
    route = "office-changes"
    model = OfficeChange
    fields = "office effective_date backdated v h tandem billing_percent zone"


class Routes(Editable, Deletable):
    route = "routes"
    model = Route
    search = "name office__clli trunk_groups"
    fields = "office name calls trunk_groups customer overflow_percent start_date end_date"


class Segments(Editable, Deletable):
    route = "route-segments"
    model = Segment
    fields = "route from_office to_office kind miles owner billing_percent"


RESOURCES = [
    Carriers,
    CarrierChanges,
    Customers,
    Contacts,
    Notes,
    Offices,
    OfficeChanges,
    Routes,
    Segments,
]
