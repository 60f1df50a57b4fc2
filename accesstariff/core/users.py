"""The user's type, for annotations in core. The model itself is in the directory, a layer above."""

from typing import TYPE_CHECKING, cast

from django.http import HttpRequest

if TYPE_CHECKING:
    from carriers.directory.models import User
else:
    from django.contrib.auth.models import AbstractUser as User

__all__ = ["StaffRequest", "User", "user_of"]


class StaffRequest(HttpRequest):
    """A request to a screen, which only those who have logged in can reach."""

    user: User


def user_of(request: HttpRequest) -> User:
    """For the hooks of Django's own classes, whose requests are plainly typed."""
    return cast(User, request.user)
