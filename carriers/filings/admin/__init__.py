from carriers.filings.admin import desk, rules  # noqa: F401
