from carriers.orders.worklist.services import AHEAD, SOON, items

__all__ = ["AHEAD", "SOON", "items"]
