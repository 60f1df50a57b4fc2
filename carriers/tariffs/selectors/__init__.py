from carriers.tariffs.selectors.books import (
    carrier_book,
    official_rates,
    rate_book,
    referring_rates,
    revision_order,
    revisions_in_force,
    revisions_stamp,
)

__all__ = [
    "carrier_book",
    "official_rates",
    "rate_book",
    "referring_rates",
    "revision_order",
    "revisions_in_force",
    "revisions_stamp",
]
