"""API tokens. Only a digest is stored, so a token is shown once."""

import secrets
from datetime import date
from hashlib import sha256

from django.core.exceptions import ValidationError
from drf_spectacular.authentication import TokenScheme
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from carriers.directory.models import ApiToken, User

UNKNOWN = "This token is unknown, or has been revoked."


def token_create(*, user: User, name: str, end_date: date | None = None, may_manage: bool = False) -> str:
    """Give the user a new token, and return its secret, which cannot be read again."""
    return _saved(ApiToken(user=user, name=name, end_date=end_date, may_manage=may_manage))


def token_issue(
    *, user: User, name: str, end_date: date | None, made_by: ApiToken | None
) -> tuple[ApiToken, str]:
    """A token that is asked for through the API, with its secret. It cannot outlast `made_by`."""
    last_day = made_by.end_date if made_by else None
    if last_day and end_date and end_date > last_day:
        raise ValidationError({"end_date": f"The token that makes it ends after {last_day}, so it must too."})
    token = ApiToken(user=user, name=name, end_date=end_date or last_day, made_by=made_by)
    token.clean()
    return token, _saved(token)


def check_not_revoked(token: ApiToken) -> None:
    if not ApiToken.objects.filter(pk=token.pk, user__is_active=True).exists():
        raise AuthenticationFailed(UNKNOWN)


def _saved(token: ApiToken) -> str:
    secret = secrets.token_urlsafe(32)
    token.digest = _digest(secret)
    token.save()
    return secret


def _digest(secret: str) -> str:
    return sha256(secret.encode()).hexdigest()


class Authentication(TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.filter(digest=_digest(key), user__is_active=True)
        token = tokens.select_related("user").first()
        if token is None:
            raise AuthenticationFailed(UNKNOWN)
        if token.has_expired:
            raise AuthenticationFailed(f"This token expired after {token.end_date}.")
        return token.user, token


class _Scheme(TokenScheme):
    target_class = "carriers.directory.services.tokens.Authentication"
    priority = 1
