from billing.usage.admin import calls, exchanges, files, profiles, suspense  # noqa: F401
