from typing import Any

from accesstariff.core.users import StaffRequest
from accesstariff.core.web.screens import ReadOnlyScreen


class TariffPartScreen(ReadOnlyScreen):
    """Whoever may read tariffs may read their sheets and rates."""

    def has_view_permission(self, request: StaffRequest, obj: Any = None) -> bool:
        return request.user.has_perm("tariffs.view_tariff") or super().has_view_permission(request, obj)
