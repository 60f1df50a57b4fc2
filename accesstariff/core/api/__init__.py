"""The REST API's shared parts. Each app's `api.py` declares its resources, and docs/api.md names them."""
