from billing.usage.admin import exchanges, files, profiles, suspense  # noqa: F401
