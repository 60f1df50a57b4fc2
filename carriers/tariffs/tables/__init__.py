from carriers.tariffs.tables.rates import Rates

__all__ = ["Rates"]
