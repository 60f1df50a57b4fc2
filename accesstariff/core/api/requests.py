from typing import Any

from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request

from accesstariff.core.users import StaffRequest, User


class ApiRequest(Request):
    """For annotations. A request reaches a resource only when it has a user."""

    user: User
    auth: Any  # its token, or None if it comes from a browser's session
    _request: StaffRequest


def check_may_manage(request: Request) -> None:
    """Without the switch, a token that leaks can neither widen its powers nor outlive its revocation."""
    token: Any = request.auth
    if token and not token.may_manage:
        raise PermissionDenied(
            "This takes a token that “May manage users and tokens”. Make one under Setup, API tokens."
        )
