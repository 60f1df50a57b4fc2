from typing import Any

from django.http import HttpRequest

from accesstariff.core.web.screens import ReadOnlyScreen


class TariffPartScreen(ReadOnlyScreen):
    """Whoever may read tariffs may read their sheets and rates."""

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("tariffs.view_tariff") or super().has_view_permission(request, obj)
