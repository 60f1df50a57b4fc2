from billing.usage.tables.area_codes import AreaCodes
from billing.usage.tables.exchanges import Exchanges, LocalCallingAreas

__all__ = ["AreaCodes", "Exchanges", "LocalCallingAreas"]
