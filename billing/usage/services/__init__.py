from billing.usage.services.corrections import back_out_preview, file_back_out, lots_retry, lots_write_off
from billing.usage.services.imports import Imported, files_import, usage_import
from billing.usage.services.owners import calls_reassign, held_over_release
from billing.usage.services.profiles import profile_export, profile_import, profile_start
from billing.usage.services.replacing import Replaced, Replacement, files_replace, replacement_preview
from billing.usage.services.striking import (
    bring_back_preview,
    call_bring_back,
    call_set_aside,
    set_aside_preview,
)
from billing.usage.services.totals import totals_are_current, totals_refresh, totals_suppose

__all__ = [
    "Imported",
    "Replaced",
    "Replacement",
    "back_out_preview",
    "bring_back_preview",
    "call_bring_back",
    "call_set_aside",
    "calls_reassign",
    "file_back_out",
    "files_import",
    "files_replace",
    "held_over_release",
    "lots_retry",
    "lots_write_off",
    "profile_export",
    "profile_import",
    "profile_start",
    "replacement_preview",
    "set_aside_preview",
    "totals_are_current",
    "totals_refresh",
    "totals_suppose",
    "usage_import",
]
