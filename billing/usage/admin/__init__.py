from billing.usage.admin import files, profiles, suspense  # noqa: F401
