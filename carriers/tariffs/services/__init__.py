from carriers.tariffs.services.folders import folder_install, tariff_export
from carriers.tariffs.services.referenced import (
    companion_promote,
    concurred_rate_enter,
    referenced_rate_enter,
)
from carriers.tariffs.services.revisions import (
    past_revision_record,
    provisions_save,
    revision_correct,
    revision_record,
)

__all__ = [
    "companion_promote",
    "concurred_rate_enter",
    "folder_install",
    "past_revision_record",
    "provisions_save",
    "referenced_rate_enter",
    "revision_correct",
    "revision_record",
    "tariff_export",
]
