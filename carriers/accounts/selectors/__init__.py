from carriers.accounts.selectors.accounts import (
    account_book,
    accounts_matching,
    accounts_named,
    with_tariff_on,
)

__all__ = ["account_book", "accounts_matching", "accounts_named", "with_tariff_on"]
