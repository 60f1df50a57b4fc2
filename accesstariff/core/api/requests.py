from rest_framework.request import Request

from accesstariff.core.users import User


class ApiRequest(Request):
    """For annotations. A request reaches a resource only when it has a user."""

    user: User
