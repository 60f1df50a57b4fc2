from rest_framework.test import APIClient

from carriers.directory.services.tokens import token_create


def client_of(user):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {token_create(user=user, name='Test')}")
    return client
