from carriers.orders.admin import charges, contracts, counts, in_service, orders, outages

__all__ = ["charges", "contracts", "counts", "in_service", "orders", "outages"]
