from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from carriers.directory.services.tokens import token_create


def client_of(user, **options):
    return client_with(token_create(user=user, name="Test", **options))


def client_with(secret):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {secret}")
    return client


def post(client, route, data=None, *, status=None, **options):
    """The answer to a POST, which must succeed, or else have this status."""
    response = client.post(f"/api/v1/{route}/", data, **options)
    assert response.status_code == status if status else response.status_code < 300, (route, response.json())
    return response.json()


def patch(client, route, data, *, status=200):
    response = client.patch(f"/api/v1/{route}/", data)
    assert response.status_code == status, (route, response.json())
    return response.json()


def delete(client, route, *, status=204, **query):
    response = client.delete(f"/api/v1/{route}/?{urlencode(query)}")
    answer = response.json() if response.content else None
    assert response.status_code == status, (route, answer)
    return answer


def get(client, route, **query):
    response = client.get(f"/api/v1/{route}/", query)
    assert response.status_code == 200, response.json()
    return response.json()


def upload(client, route, name, content, *, status=None, **data):
    file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
    return post(client, route, {"file": file, **data}, format="multipart", status=status)
