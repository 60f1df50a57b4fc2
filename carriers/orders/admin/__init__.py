from carriers.orders.admin import charges, contracts, in_service, orders, outages

__all__ = ["charges", "contracts", "in_service", "orders", "outages"]
