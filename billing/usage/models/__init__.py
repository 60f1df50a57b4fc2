from billing.usage.models.calls import Batch, CallFile, DailyTotal, HeldOver, SetAside
from billing.usage.models.reference import AreaCode, Profile, Rule

__all__ = ["AreaCode", "Batch", "CallFile", "DailyTotal", "HeldOver", "Profile", "Rule", "SetAside"]
