from billing.usage.api.files import CallFiles
from billing.usage.api.reference import AreaCodes, Exchanges, LocalCallingAreas, Profiles, Rules
from billing.usage.api.set_aside import SetAsideRecords, StruckCalls

RESOURCES = [
    CallFiles,
    SetAsideRecords,
    StruckCalls,
    Profiles,
    Rules,
    AreaCodes,
    Exchanges,
    LocalCallingAreas,
]
