from billing.usage.models.calls import Batch, CallFile, Conversion, DailyTotal, HeldOver, SetAside, StruckCall
from billing.usage.models.exchanges import Exchange, LocalCalling
from billing.usage.models.reference import AreaCode, Profile, Rule

__all__ = [
    "AreaCode",
    "Batch",
    "CallFile",
    "Conversion",
    "DailyTotal",
    "Exchange",
    "HeldOver",
    "LocalCalling",
    "Profile",
    "Rule",
    "SetAside",
    "StruckCall",
]
