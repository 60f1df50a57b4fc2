from django.utils.crypto import salted_hmac


def first_user_key() -> str:
    """Part of the address that creates the administrator. Only whoever starts the server sees it."""
    return salted_hmac("first user", "", algorithm="sha256").hexdigest()[:32]
