from billing.usage.services.corrections import file_back_out, lots_retry, lots_write_off
from billing.usage.services.imports import Imported, files_import, usage_import
from billing.usage.services.owners import calls_reassign, held_over_release
from billing.usage.services.profiles import profile_start
from billing.usage.services.totals import totals_refresh, totals_suppose

__all__ = [
    "Imported",
    "calls_reassign",
    "file_back_out",
    "files_import",
    "held_over_release",
    "lots_retry",
    "lots_write_off",
    "profile_start",
    "totals_refresh",
    "totals_suppose",
    "usage_import",
]
