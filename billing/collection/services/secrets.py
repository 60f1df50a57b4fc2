"""A source's secret. It is encrypted with the installation's key, and good for one server and login."""

import json
from base64 import urlsafe_b64encode

from cryptography.fernet import Fernet, InvalidToken
from django.utils.crypto import salted_hmac
from django.views.decorators.debug import sensitive_variables

from accesstariff.core.values.errors import Refusal
from billing.collection.models import Secret, Source
from billing.collection.readers.sftp import Credentials

LONGEST_KEY = 20_000  # characters


@sensitive_variables()
def secret_set(*, source: Source, password: str = "", private_key: str = "") -> Source:
    """Keep a password, or a private key with any passphrase as `password`. Neither can be read back."""
    credentials_check(password, private_key)
    sealed = _cipher(source).encrypt(json.dumps([password, private_key]).encode()).decode()
    Secret.objects.update_or_create(source=source, defaults={"sealed": sealed})
    source._change_reason = "A new password or key was entered."  # type: ignore[attr-defined]
    source.save()
    return source


@sensitive_variables()
def credentials_check(password: str, private_key: str) -> None:
    if private_key:
        Credentials(password, private_key[:LONGEST_KEY]).key()
    elif not password:
        raise Refusal("Give a password or a private key.")


@sensitive_variables()
def credentials_of(source: Source) -> Credentials:
    """Refuses if the server or the login has changed since, so that an edit cannot send it elsewhere."""
    secret = Secret.objects.filter(source=source).first()
    try:
        return Credentials(*json.loads(_cipher(source).decrypt(secret.sealed if secret else "")))
    except InvalidToken:
        raise Refusal(f"{source} has no password or key for this server and login. Enter one.") from None


def _cipher(source: Source) -> Fernet:
    key = salted_hmac("file source", json.dumps(source.login), algorithm="sha256").digest()
    return Fernet(urlsafe_b64encode(key))
