from typing import Any

from rest_framework.exceptions import PermissionDenied

from accesstariff.core.api.resources import Editable
from carriers.directory.models import Carrier, Customer, Office, OfficeChange


class Carriers(Editable):
    route, model = "carriers", Carrier
    fields = "code name state remit_to phone email pvu issuer"

    def perform_create(self, serializer: Any) -> None:
        if not self.screen.has_add_permission(self.request):
            raise PermissionDenied
        serializer.save()

    def save_changes(self, serializer: Any) -> None:
        serializer.instance.check_files_as_before(self.request.user, serializer.validated_data)
        serializer.save()


class Customers(Editable):
    route, model = "customers", Customer
    fields = "name address"


class Offices(Editable):
    route, model = "offices", Office
    fields = "clli name carrier state time_zone v h tandem billing_percent"


class OfficeChanges(Editable):
    route, model, viewed_with = "office-changes", OfficeChange, Office
    fields = "office effective_date backdated v h tandem billing_percent"


RESOURCES = [Carriers, Customers, Offices, OfficeChanges]
