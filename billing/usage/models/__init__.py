from billing.usage.models.calls import Batch, CallFile, DailyTotal, SetAside
from billing.usage.models.reference import AreaCode, Profile, Rule

__all__ = ["AreaCode", "Batch", "CallFile", "DailyTotal", "Profile", "Rule", "SetAside"]
