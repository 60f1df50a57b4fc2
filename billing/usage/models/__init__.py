from billing.usage.models.calls import Batch, CallFile, Conversion, DailyTotal, HeldOver, SetAside
from billing.usage.models.reference import AreaCode, Profile, Rule

__all__ = [
    "AreaCode",
    "Batch",
    "CallFile",
    "Conversion",
    "DailyTotal",
    "HeldOver",
    "Profile",
    "Rule",
    "SetAside",
]
