from carriers.jurisdiction.services.answers import (
    answer_accept,
    answer_reject,
    answer_submit,
    links_revoke,
    request_lock,
    request_open,
)
from carriers.jurisdiction.services.reports import (
    developed_piu_correct,
    developed_piu_freeze,
    report_add,
    report_correct,
    report_restore,
    report_withdraw,
)

__all__ = [
    "answer_accept",
    "answer_reject",
    "answer_submit",
    "developed_piu_correct",
    "developed_piu_freeze",
    "links_revoke",
    "report_add",
    "report_correct",
    "report_restore",
    "report_withdraw",
    "request_lock",
    "request_open",
]
