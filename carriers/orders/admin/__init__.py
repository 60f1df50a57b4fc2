from carriers.orders.admin import charges, contracts, counts, in_service, obligations, orders, outages

__all__ = ["charges", "contracts", "counts", "in_service", "obligations", "orders", "outages"]
