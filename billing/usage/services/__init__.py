from billing.usage.services.corrections import file_back_out, lots_retry, lots_write_off, totals_refresh
from billing.usage.services.imports import Imported, files_import, usage_import
from billing.usage.services.profiles import profile_start

__all__ = [
    "Imported",
    "file_back_out",
    "files_import",
    "lots_retry",
    "lots_write_off",
    "profile_start",
    "totals_refresh",
    "usage_import",
]
